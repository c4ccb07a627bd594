/* An interface as a header for C and C++. */
#include "export/interface.h"
#include "support/text.h"

#include <string.h>

enum { WIDTH = 100 };

/* Parts what would open or close a comment, or start a trigraph. */
static const char *defused(Arena *arena, const char *words) {
    Text text = {.arena = arena};
    for (; *words; words++) {
        const bool joins = strncmp(words, "*/", 2) == 0 || strncmp(words, "/*", 2) == 0 ||
                           strncmp(words, "??", 2) == 0;
        text_add(&text, joins ? "%c " : "%c", *words);
    }
    return text_of(&text);
}

const char *c_comment(Arena *arena, const char *indent, const char *words) {
    Text lines = {.arena = arena};
    text_add_wrapped(&lines, arena_format(arena, "%s * ", indent), WIDTH - (int)strlen(" */"),
                     defused(arena, words));
    const int opening = (int)strlen(indent) + 1;
    return arena_format(arena, "%s/%.*s */\n", indent, lines.bytes.count - opening - 1,
                        text_of(&lines) + opening);
}

static const char *extents_of(Arena *arena, Shape shape) {
    Text text = {.arena = arena};
    for (int i = 0; i < shape.rank; i++)
        text_add(&text, "[%d]", shape.extents[i]);
    return text_of(&text);
}

static void add_constant(Text *text, const Constant *constant) {
    Arena *arena = text->arena;
    const char *numbers = nested_numbers(arena, constant, "{}");
    if (constant->comment)
        text_add(text, "%s", c_comment(arena, "", constant->comment));
    if (constant->shape.rank == 0) {
        text_add(text, "enum { %s = %s };\n", constant->name, numbers);
        return;
    }
    text_add(text, "static const %s %s%s =\n", constant->is_whole ? "int" : "double",
             constant->name, extents_of(arena, constant->shape));
    text_add_wrapped(text, "    ", WIDTH, arena_format(arena, "%s;", numbers));
}

static void add_record(Text *text, const Record *record) {
    Arena *arena = text->arena;
    text_add(text, "typedef struct %s {\n", record->name);
    for (int i = 0; i < record->components.count; i++) {
        const Component *component = &record->components.items[i];
        const char *line =
            arena_format(arena, "    %s %s%s;", component->is_whole ? "int64_t" : "double",
                         component->name, extents_of(arena, component->shape));
        if (!component->comment) {
            text_add(text, "%s\n", line);
            continue;
        }
        const char *beside = c_comment(arena, " ", component->comment);
        if (strlen(line) + strlen(beside) <= WIDTH && !strchr(beside, '\n')[1])
            text_add(text, "%s%s", line, beside);
        else
            text_add(text, "%s%s\n", c_comment(arena, "    ", component->comment), line);
    }
    text_add(text, "} %s;\n", record->name);
}

/* A matrix is passed flat, since C converts no other pointer to one of its rows. */
static const char *declaration_of(Arena *arena, const Operand *operand) {
    const char *qualifier = operand->passing == PASS_READ ? "const " : "";
    const Shape shape = operand->shape;
    if (operand->passing == PASS_COUNT)
        return arena_format(arena, "size_t %s", operand->name);
    if (operand->record || operand->in_batch)
        return arena_format(arena, "%s%s *%s", qualifier,
                            operand->record ? operand->record->name : "double", operand->name);
    if (shape.rank == 1)
        return arena_format(arena, "%sdouble %s[%d]", qualifier, operand->name, shape.extents[0]);
    return arena_format(arena, "%sdouble %s[%d * %d]", qualifier, operand->name, shape.extents[0],
                        shape.extents[1]);
}

static void add_function(Text *text, const Function *function) {
    static const char *const TYPES[] = {
        [YIELD_NOTHING] = "void ", [YIELD_INTEGER] = "int ", [YIELD_TEXT] = "const char *"};
    int line_start = text->bytes.count;
    text_add(text, "%s%s(%s", TYPES[function->yield], function->name,
             function->operands.count > 0 ? "" : "void");
    for (int i = 0; i < function->operands.count; i++) {
        const char *declaration = declaration_of(text->arena, &function->operands.items[i]);
        text_add(text, "%s", i > 0 ? "," : "");
        const bool fits = text->bytes.count - line_start + (int)strlen(declaration) + 3 <= WIDTH;
        line_start = fits ? line_start : text->bytes.count + 1;
        text_add(text, "%s%s", !fits ? "\n    " : i > 0 ? " " : "", declaration);
    }
    text_add(text, ");\n");
}

static void add_section(Text *text, const Section *section) {
    text_add(text, "\n%s", c_comment(text->arena, "", section->comment));
    for (int i = 0; i < section->constants.count; i++) {
        text_add(text, "%s", i == 0 || section->constants.items[i].comment ? "\n" : "");
        add_constant(text, &section->constants.items[i]);
    }
    for (int i = 0; i < section->records.count; i++) {
        text_add(text, "\n");
        add_record(text, section->records.items[i]);
    }
    for (int i = 0; i < section->functions.count; i++) {
        text_add(text, "%s", i == 0 ? "\n" : "");
        add_function(text, &section->functions.items[i]);
    }
}

const char *c_header(Arena *arena, const Interface *interface) {
    Text text = {.arena = arena};
    const char *name = interface->name;
    text_add(&text,
             "%s#ifndef %s_KERNELS_H\n#define %s_KERNELS_H\n\n"
             "#include <stddef.h>\n#include <stdint.h>\n\n"
             "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n"
             "#define %s_HEADER_VERSION %d\n",
             c_comment(arena, "", interface->comment), name, name, name, interface->version);
    for (int i = 0; i < interface->sections.count; i++)
        add_section(&text, interface->sections.items[i]);
    text_add(&text, "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return text_of(&text);
}
