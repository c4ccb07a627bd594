#include "server/wire.h"

#include "base/input_file.h"
#include "syntax/unicode.h"

#include <string.h>

json_t *wire_text(Arena *arena, const char *text) {
    SIM_SCRATCH(scratch, &arena->context);
    char *mended = (char *)text;
    size_t size = strlen(text);
    arena_require(arena, sim_input_mend(&scratch, &mended, &size));
    return json_stringn(mended, size);
}

const char *wire_string(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static int utf16_units(Character character) {
    return character.code > 0xFFFF ? 2 : 1;
}

static bool ends_line(const char *text) {
    return text[0] == '\n' || (text[0] == '\r' && text[1] != '\n');
}

int wire_offset(const json_t *position, const char *text, int length) {
    json_int_t line = 0, units = 0;
    if (json_unpack((json_t *)position, "{sIsI}", "line", &line, "character", &units) != 0 ||
        line < 0 || units < 0)
        return -1;
    int offset = 0;
    for (; offset < length && line > 0; offset++)
        line -= ends_line(text + offset);
    while (offset < length && text[offset] != '\n' && text[offset] != '\r') {
        const Character character = character_at(text + offset);
        units -= utf16_units(character);
        if (units < 0)
            break;
        offset += character.length;
    }
    return offset;
}

int wire_column(const Source *source, int offset) {
    const int line = span_line((Span){source, offset, offset}) - 1;
    int units = 0;
    for (int at = source->line_starts.items[line]; at < offset;) {
        const Character character = character_at(source->text + at);
        units += utf16_units(character);
        at += character.length;
    }
    return units;
}

static json_t *wire_position(const Source *source, int offset) {
    return json_pack("{sisi}", "line", span_line((Span){source, offset, offset}) - 1, "character",
                     wire_column(source, offset));
}

json_t *wire_range(Span span) {
    return json_pack("{soso}", "start", wire_position(span.source, span.start), "end",
                     wire_position(span.source, SIM_MAX(span.start, span.end)));
}
