/* An interface as a module of Fortran 2003. The arrays are the same in memory as those of C, so
 * their indices stand in the opposite order. */
#include "export/identifier.h"
#include "export/interface.h"
#include "support/map.h"
#include "support/text.h"

#include <string.h>

enum { WIDTH = 100, MAX_NAME = 63, ROOM_FOR_NUMBER = 4 };

typedef struct Writer {
    Text text;
    Texts names;
    Map types; /* from a Record to its name here */
} Writer;

/* Fortran limits the length of a name, and ignores its case. */
static const char *fortran_name(Arena *arena, Texts *taken, const char *name) {
    if (strlen(name) > MAX_NAME - ROOM_FOR_NUMBER)
        name = arena_text(arena, name, MAX_NAME - ROOM_FOR_NUMBER);
    return fresh_name(arena, taken, name, false);
}

static void add_comment(Writer *writer, int indent, const char *words) {
    if (words)
        text_add_wrapped(&writer->text, arena_format(writer->text.arena, "%*s! ", indent, ""),
                         WIDTH, words);
}

static void add_statement(Writer *writer, int indent, const char *words) {
    Text lines = {.arena = writer->text.arena};
    text_add_wrapped(&lines, "", WIDTH - indent - (int)strlen("     &"), words);
    for (const char *line = text_of(&lines); *line; line += strcspn(line, "\n") + 1) {
        const int length = (int)strcspn(line, "\n");
        text_add(&writer->text, "%*s%.*s%s\n", indent + (line > text_of(&lines) ? 4 : 0), "",
                 length, line, line[length + 1] ? " &" : "");
    }
}

#define STATEMENT(writer, indent, ...)                                                             \
    add_statement(writer, indent, arena_format((writer)->text.arena, __VA_ARGS__))

static const char *extent_list(Arena *arena, Shape shape, bool in_batch) {
    Text text = {.arena = arena};
    for (int i = shape.rank - 1; i >= 0; i--)
        text_join(&text, ", ", "%d", shape.extents[i]);
    if (in_batch)
        text_join(&text, ", ", "*");
    return text_of(&text);
}

static const char *extents_of(Arena *arena, Shape shape, bool in_batch) {
    const char *list = extent_list(arena, shape, in_batch);
    return *list ? arena_format(arena, "(%s)", list) : "";
}

static void add_constant(Writer *writer, const Constant *constant) {
    Arena *arena = writer->text.arena;
    Text numbers = {.arena = arena};
    for (int i = 0; i < shape_size(constant->shape); i++) {
        const char *number = exact_number(arena, constant->values[i]);
        text_join(&numbers, ", ", "%s%s%s", number,
                  constant->is_whole || strpbrk(number, ".e") ? "" : ".0",
                  constant->is_whole ? "" : "_c_double");
    }
    const char *value = constant->shape.rank == 0
                            ? text_of(&numbers)
                            : arena_format(arena, "reshape([%s], [%s])", text_of(&numbers),
                                           extent_list(arena, constant->shape, false));
    add_comment(writer, 2, constant->comment);
    STATEMENT(writer, 2, "%s, parameter :: %s%s = %s",
              constant->is_whole ? "integer(c_int)" : "real(c_double)",
              fortran_name(arena, &writer->names, constant->name),
              extents_of(arena, constant->shape, false), value);
}

static void add_type(Writer *writer, const Record *record) {
    Arena *arena = writer->text.arena;
    const char *name = fortran_name(arena, &writer->names, record->name);
    map_put(arena, &writer->types, record, name);
    STATEMENT(writer, 2, "type, bind(c) :: %s", name);
    Texts taken = {0};
    for (int i = 0; i < record->components.count; i++) {
        const Component *component = &record->components.items[i];
        add_comment(writer, 4, component->comment);
        STATEMENT(writer, 4, "%s :: %s%s",
                  component->is_whole ? "integer(c_int64_t)" : "real(c_double)",
                  fortran_name(arena, &taken, component->name),
                  extents_of(arena, component->shape, false));
    }
    STATEMENT(writer, 2, "end type");
}

static void add_operand(Writer *writer, const Operand *operand) {
    static const char *const INTENTS[] = {
        [PASS_READ] = "in", [PASS_WRITTEN] = "out", [PASS_CHANGED] = "inout"};
    Arena *arena = writer->text.arena;
    if (operand->passing == PASS_COUNT) {
        STATEMENT(writer, 6, "integer(c_size_t), value :: %s", operand->name);
        return;
    }
    const char *type =
        operand->record
            ? arena_format(arena, "type(%s)", (char *)map_get(&writer->types, operand->record))
            : "real(c_double)";
    STATEMENT(writer, 6, "%s, intent(%s) :: %s%s", type, INTENTS[operand->passing], operand->name,
              extents_of(arena, operand->shape, operand->in_batch));
}

static void add_function(Writer *writer, const Function *function) {
    Arena *arena = writer->text.arena;
    const char *name = fortran_name(arena, &writer->names, function->name);
    const char *kind = function->yield == YIELD_NOTHING ? "subroutine" : "function";
    Text operands = {.arena = arena};
    for (int i = 0; i < function->operands.count; i++)
        text_join(&operands, ", ", "%s", function->operands.items[i].name);
    STATEMENT(writer, 4, "%s %s(%s) bind(c, name='%s')", kind, name, text_of(&operands),
              function->name);
    STATEMENT(writer, 6, "import");
    if (function->yield != YIELD_NOTHING)
        STATEMENT(writer, 6, "%s :: %s",
                  function->yield == YIELD_TEXT ? "type(c_ptr)" : "integer(c_int)", name);
    for (int i = 0; i < function->operands.count; i++)
        add_operand(writer, &function->operands.items[i]);
    STATEMENT(writer, 4, "end %s", kind);
}

static void add_section(Writer *writer, const Section *section) {
    text_add(&writer->text, "\n");
    add_comment(writer, 2, section->comment);
    for (int i = 0; i < section->constants.count; i++)
        add_constant(writer, &section->constants.items[i]);
    for (int i = 0; i < section->records.count; i++)
        add_type(writer, section->records.items[i]);
    if (section->functions.count == 0)
        return;
    STATEMENT(writer, 2, "interface");
    for (int i = 0; i < section->functions.count; i++)
        add_function(writer, &section->functions.items[i]);
    STATEMENT(writer, 2, "end interface");
}

const char *fortran_module(Arena *arena, const Interface *interface) {
    Writer writer = {.text.arena = arena};
    add_comment(&writer, 0, interface->comment);
    add_comment(&writer, 0,
                "\nIn Fortran every array has its indices in the opposite order, and they count "
                "from 1: coordinates(axis, node), and jacobian(column, row), which is the "
                "transpose of the usual matrix. The numbers of facets, of vertices and of first "
                "rows count from 0 here too. Names that differ only in case have a number added.");
    STATEMENT(
        &writer, 0, "module %s",
        fortran_name(arena, &writer.names, arena_format(arena, "%s_kernels", interface->name)));
    STATEMENT(&writer, 2, "use, intrinsic :: iso_c_binding");
    STATEMENT(&writer, 2, "implicit none");
    add_constant(&writer, &(Constant){arena_format(arena, "%s_HEADER_VERSION", interface->name),
                                      .is_whole = true, .values = &(double){interface->version}});
    for (int i = 0; i < interface->sections.count; i++)
        add_section(&writer, interface->sections.items[i]);
    STATEMENT(&writer, 0, "end module");
    return text_of(&writer.text);
}
