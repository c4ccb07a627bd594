/* Puts into words what a name stands for. */
#include "model/geometry.h"
#include "model/mention.h"
#include "model/units.h"
#include "syntax/unicode.h"

#include <string.h>

enum { LONGEST_QUOTATION = 240, MOST_COMPONENTS_SHOWN = 16 };

static const char *joined(Arena *arena, Texts texts, const char *separator) {
    const char *whole = "";
    for (int i = 0; i < texts.count; i++)
        whole = arena_format(arena, "%s%s%s", whole, i > 0 ? separator : "", texts.items[i]);
    return whole;
}

static const char *quotation(Arena *arena, Span from, Span to) {
    const char *text = span_text(arena, (Span){from.source, from.start, to.end});
    int length = 0;
    while (text[length] && length < LONGEST_QUOTATION)
        length += character_at(text + length).length;
    return arena_format(arena, "%.*s%s", length, text, text[length] ? " ..." : "");
}

static const char *argument_text(Arena *arena, const Argument *argument) {
    return quotation(arena, argument->name_span,
                     argument->value ? argument->value->span : argument->name_span);
}

static void add_builtin_parameters(Arena *arena, const Builtin *builtin, Description *about) {
    for (int i = 0; i < MAX_BUILTIN_PARAMETERS && builtin->parameters[i].name; i++) {
        const Parameter *parameter = &builtin->parameters[i];
        const bool repeats = parameter->wanted == WANT_SEVERAL;
        const char *suffix = repeats ? "..." : parameter->optional ? " = ..." : "";
        const char *text = arena_format(arena, "%s%s", parameter->name, suffix);
        PUSH(arena, about->parameters, (NamedParameter){parameter->name, text, repeats});
    }
}

static void add_declared_parameters(Arena *arena, Arguments parameters, Description *about) {
    for (int i = 0; i < parameters.count; i++) {
        const Argument *parameter = &parameters.items[i];
        PUSH(arena, about->parameters,
             (NamedParameter){parameter->name, argument_text(arena, parameter), false});
    }
}

static const char *with_parameters(Arena *arena, const Description *about) {
    Texts texts = {0};
    for (int i = 0; i < about->parameters.count; i++)
        PUSH(arena, texts, about->parameters.items[i].text);
    return arena_format(arena, "%s(%s)", about->signature, joined(arena, texts, ", "));
}

/* Without its block. */
static const char *heading(Arena *arena, const Statement *statement) {
    const Syntax *last = statement->value ? statement->value : statement->region;
    return quotation(arena, statement->keyword, last ? last->span : statement->name_span);
}

static const char *numbers_text(Arena *arena, const double *numbers, Shape shape) {
    if (shape.rank == 0)
        return arena_format(arena, "%.10g", numbers[0]);
    const Shape item = shape_slice(shape, 1, shape.rank);
    Texts items = {0};
    for (int i = 0; i < shape.extents[0]; i++)
        PUSH(arena, items, numbers_text(arena, numbers + i * shape_size(item), item));
    return arena_format(arena, "(%s)", joined(arena, items, ", "));
}

static const char *constant_text(Checker *checker, const Expr *value) {
    const ModelOptions *options = checker->options;
    double numbers[MOST_COMPONENTS_SHOWN];
    if (value->depends || value->is_complex || shape_is_unsized(value->shape) ||
        shape_size(value->shape) > MOST_COMPONENTS_SHOWN ||
        !options->fold(options->fold_memory, value, false, numbers))
        return "";
    const char *unit = unit_label(checker, unit_of(value));
    return arena_format(checker->arena, ", equal to %s%s%s",
                        numbers_text(checker->arena, numbers, value->shape), unit ? " " : "",
                        unit ? unit : "");
}

static const char *field_text(Arena *arena, const FieldDecl *field) {
    if (!field_mesh(field))
        return ", global";
    return arena_format(arena, ", %s of degree %d on '%s'", sim_family(field->family)->name,
                        field_element(field).degree, field->region->label);
}

static const char *tensor_text(Checker *checker, const Expr *value, bool is_constant) {
    Arena *arena = checker->arena;
    const Unit unit = unit_of(value);
    const char *label = unit_label(checker, unit);
    const char *unit_text = label ? arena_format(arena, " in %s", label)
                            : checker->checks_units && !unit.is_free ? " without a unit"
                                                                     : "";
    const Expr *origin = origin_of(checker, value);
    const FieldDecl *field = origin->kind == EXPR_FIELD ? origin->field : NULL;
    return arena_format(
        arena, "%s%s%s%s%s%s", describe(checker, value), unit_text,
        value->is_complex ? ", complex" : "", field && field->symmetric ? ", symmetric" : "",
        field ? field_text(arena, field) : "", is_constant ? constant_text(checker, value) : "");
}

static const char *mesh_text(Arena *arena, const MeshDecl *mesh) {
    Texts shapes = {0};
    for (SimShape shape = SIM_POINT; shape < SIM_SHAPE_COUNT; shape++)
        if (mesh->shapes >> shape & 1 && sim_cell(shape)->dimension == mesh->cell_dimension)
            PUSH(arena, shapes, sim_cell(shape)->name);
    return arena_format(arena, "%s mesh in %dD, of %s cells of order %d\nIts regions: %s",
                        mesh->axisymmetric ? "an axisymmetric" : "a", mesh->dimension,
                        joined(arena, shapes, " and "), mesh->degree,
                        joined(arena, region_names(arena, mesh), ", "));
}

static const char *region_text(Arena *arena, const RegionDecl *region) {
    static const char *const MEMBERS[] = {"cells", "facets", "edges", "points"}; /* by depth */
    const MeshDecl *mesh = region->mesh;
    if (region->kind == SIM_REGION_CELLS)
        return mesh_text(arena, mesh);
    if (region->is_mixed)
        return arena_format(arena, "regions of different dimensions in the mesh '%s'", mesh->name);
    return arena_format(arena, "%s of dimension %d in the mesh '%s'",
                        region->is_points ? "points"
                                          : MEMBERS[mesh->cell_dimension - region->dimension],
                        region->dimension, mesh->name);
}

static const char *value_text(Checker *checker, const Expr *value, bool is_constant) {
    if (value->type == TYPE_TENSOR)
        return tensor_text(checker, value, is_constant);
    if (value->type == TYPE_REGION)
        return region_text(checker->arena, value->region);
    const char *text = value->type == TYPE_TEXT && is_constant ? known_text(checker, value) : NULL;
    return text ? arena_format(checker->arena, "a text, equal to \"%s\"", text)
                : describe(checker, value);
}

static const char *summary_of(Checker *checker, const char *role, Exprs values, bool is_constant) {
    Texts texts = {0};
    for (int i = 0; i < values.count; i++) {
        const char *text = value_text(checker, values.items[i], is_constant);
        bool is_new = true;
        for (int j = 0; j < texts.count; j++)
            is_new &= strcmp(texts.items[j], text) != 0;
        if (is_new)
            PUSH(checker->arena, texts, text);
    }
    return arena_format(checker->arena, "%s: %s", role, joined(checker->arena, texts, "; or "));
}

/* The comment that a module opens with. */
static const char *opening_comment(Arena *arena, const Source *source) {
    Texts lines = {0};
    for (const char *line = source->text; *line == '#'; line += *line == '\n') {
        line += strspn(line, "#");
        line += *line == ' ';
        const size_t length = strcspn(line, "\n");
        PUSH(arena, lines, arena_text(arena, line, length));
        line += length;
    }
    return joined(arena, lines, "\n");
}

static NameKind kind_of(const Expr *value) {
    static const NameKind KINDS[TYPE_ASSEMBLED + 1] = {
        [TYPE_SYMBOL] = NAME_WORD,       [TYPE_REGION] = NAME_REGION,
        [TYPE_FIGURE] = NAME_REGION,     [TYPE_GEOMETRY] = NAME_REGION,
        [TYPE_FUNCTION] = NAME_FUNCTION, [TYPE_BUILTIN] = NAME_FUNCTION,
        [TYPE_MODULE] = NAME_MODULE,     [TYPE_EQUATION] = NAME_EQUATION,
        [TYPE_COUPLING] = NAME_EQUATION};
    return value->kind == EXPR_FIELD ? NAME_FIELD : KINDS[value->type];
}

/* These three fill in what the name's origin tells, and give the word for its role. */

static const char *describe_builtin(Arena *arena, const Binding *binding, Description *about) {
    const Builtin *builtin = binding->value->type == TYPE_BUILTIN ? binding->value->object : NULL;
    const Builtin *maker = builtin ? figure_named(builtin->name) : NULL;
    about->documentation = builtin_help(binding->name);
    if (builtin)
        add_builtin_parameters(arena, maker ? maker : builtin, about);
    if (about->parameters.count > 0)
        about->signature = with_parameters(arena, about);
    else if (builtin)
        about->kind = builtin->check == check_symbol ? NAME_WORD : NAME_VARIABLE;
    return "built-in";
}

/* Where it has no `##` lines of its own, those of its statement may speak of it. */
static const char *describe_argument(Arena *arena, const Mention *declared, Description *about) {
    const Statement *statement = declared->statement;
    const char *own = declared->argument->documentation;
    const bool is_property = statement->kind == STATEMENT_MATERIAL;
    about->signature = argument_text(arena, declared->argument);
    about->documentation = own ? own : statement->documentation;
    about->kind = is_property ? NAME_PROPERTY : about->kind;
    if (is_property)
        return "material property";
    return arena_format(arena, "%s of '%s'",
                        statement->kind == STATEMENT_GEOMETRY ? "part" : "parameter",
                        statement->name);
}

static const char *describe_statement(Arena *arena, const Statement *statement,
                                      Description *about) {
    about->signature = heading(arena, statement);
    about->documentation = statement->documentation;
    about->kind = statement->kind == STATEMENT_CONST ? NAME_CONSTANT : about->kind;
    if (statement->kind == STATEMENT_FUNCTION || statement->kind == STATEMENT_EQUATION)
        add_declared_parameters(arena, statement->arguments, about);
    if (about->parameters.count > 0 || statement->kind == STATEMENT_FUNCTION)
        about->signature = with_parameters(arena, about);
    return statement->kind == STATEMENT_IMPORT ? "module"
           : statement->kind == STATEMENT_FOR  ? "loop variable"
                                               : span_text(arena, statement->keyword);
}

/* Whether a value says more than the role does, as it would not in "function: a function". */
static bool is_telling(const Mention *declared, const Expr *value) {
    if (declared && declared->statement)
        return declared->argument || declared->statement->value;
    return value->type != TYPE_BUILTIN && value->type != TYPE_SYMBOL;
}

Description description_of(const NameIndex *names, const Mention *mention) {
    Checker *checker = names->checker;
    Arena *arena = checker->arena;
    const Exprs values = values_of_mention(names, mention);
    const Mention *declared =
        mention->statement ? mention : mention_from(names, mention->declaration);
    Description about = {.name = mention->name,
                         .kind = values.count > 0 ? kind_of(values.items[0]) : NAME_VARIABLE,
                         .signature = mention->name};
    const char *role = "region";
    if (declared && declared->argument)
        role = describe_argument(arena, declared, &about);
    else if (declared && declared->statement)
        role = describe_statement(arena, declared->statement, &about);
    else if (mention->binding && mention->binding->value)
        role = describe_builtin(arena, mention->binding, &about);
    if (about.kind == NAME_MODULE && !about.documentation)
        about.documentation =
            opening_comment(arena, ((const Module *)values.items[0]->object)->source);
    about.documentation = about.documentation ? about.documentation : "";
    about.summary = values.count > 0 && is_telling(declared, values.items[0])
                        ? summary_of(checker, role, values, about.kind == NAME_CONSTANT)
                        : role;
    return about;
}
