#include "export/interface.h"
#include "export/identifier.h"
#include "support/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool is_ascii(const char *text) {
    while (*text && isascii(*text))
        text++;
    return !*text;
}

int add_component(Arena *arena, Record *record, const char *name, Shape shape,
                  const char *comment) {
    const char *own = fresh_name(arena, &record->names, identifier_of(arena, name), true);
    if (!is_ascii(name) || strcmp(own, words_of(arena, name, NULL)) != 0)
        comment = arena_format(arena, "the program's '%.*s'%s%s", (int)strcspn(name, " "), name,
                               comment ? "; " : "", comment ? comment : "");
    PUSH(arena, record->components, (Component){own, comment, shape, false, record->size});
    record->size += shape_size(shape);
    return record->size - shape_size(shape);
}

const char *exact_number(Arena *arena, double number) {
    const char *text = arena_format(arena, "%.15g", number + 0.0);
    for (int digits = 16; digits <= 17 && strtod(text, NULL) != number; digits++)
        text = arena_format(arena, "%.*g", digits, number);
    return text;
}

static void add_nested(Text *text, Shape shape, const double *values, const char brackets[2]) {
    if (shape.rank == 0) {
        text_add(text, "%s", exact_number(text->arena, *values));
        return;
    }
    const Shape item = shape_slice(shape, 1, shape.rank);
    for (ptrdiff_t i = 0; i < shape.extents[0]; i++) {
        text_add(text, i == 0 ? "%c" : ", ", brackets[0]);
        add_nested(text, item, values + i * shape_size(item), brackets);
    }
    text_add(text, "%c", brackets[1]);
}

const char *nested_numbers(Arena *arena, const Constant *constant, const char brackets[2]) {
    Text text = {.arena = arena};
    add_nested(&text, constant->shape, constant->values, brackets);
    return text_of(&text);
}
