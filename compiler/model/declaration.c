/* The statements that give something a name. */
#include "model/checker.h"
#include "model/geometry.h"
#include "model/units.h"
#include "syntax/parse.h"

#include <math.h>
#include <string.h>

static Variable *new_variable(Checker *checker, const char *name, const Expr *like) {
    Variable *variable = NEW(checker->arena, Variable);
    *variable = (Variable){.name = name,
                           .shape = like->shape,
                           .unit = unit_of(like),
                           .is_text = like->type == TYPE_TEXT,
                           .is_complex = like->is_complex,
                           .slot = checker->model->slot_count,
                           .declaration = name ? checker->at.statement->keyword : (Span){0}};
    checker->model->slot_count += 2 * shape_size(like->shape); /* a var may become complex */
    return variable;
}

Action *add_assignment(Checker *checker, const Variable *variable, const Expr *value, Span span) {
    Action *action = add_action(checker, ACTION_SET, span);
    action->destination = (Destination){.variable = variable, .shape = variable->shape};
    action->value = value;
    return action;
}

Expr *store(Checker *checker, const char *name, const Expr *value, Span span) {
    if (is_unknown(value))
        return EXPR_OF(checker, EXPR_OTHER, SCALAR_SHAPE, span, value);
    const Variable *variable = new_variable(checker, name, value);
    add_assignment(checker, variable, value, span);
    return variable_expr(checker, variable, span);
}

/* The name by which the command line knows a const or a param. */
static const char *full_name(Checker *checker, const char *name) {
    const Module *module = checker->at.module;
    return module ? arena_format(checker->arena, "%s.%s", module->name, name) : name;
}

/* The value of the last "name=value" that has this name, or null. */
static const char *find_setting(Texts settings, const char *name, bool *used) {
    const size_t length = strlen(name);
    const char *value = NULL;
    for (int i = 0; i < settings.count; i++) {
        if (strncmp(settings.items[i], name, length) != 0 || settings.items[i][length] != '=')
            continue;
        value = settings.items[i] + length + 1;
        if (used)
            used[i] = true;
    }
    return value;
}

static const Expr *check_definition(Checker *checker, const char *name, const char *text,
                                    const Syntax *declaration, const Expr *declared) {
    const Span span = declaration->span;
    if (declared->type == TYPE_TEXT && text[0] != '"')
        return text_expr(checker, text, span);
    const Source *source =
        source_from_text(checker->arena, arena_format(checker->arena, "-D %s", name), text);
    const Syntax *syntax = parse_expression(checker->diagnostics, source);
    return syntax ? check_override(checker, syntax, declaration, declared)
                  : unknown_expr(checker, span, ON_ERROR);
}

static const Expr *check_const(Checker *checker, const Statement *statement) {
    const Span span = statement->value->span;
    const Expr *value = check_expr(checker, statement->value);
    if (checker->at.blocks == 0) {
        const char *name = full_name(checker, statement->name);
        const char *text =
            find_setting(checker->options->definitions, name, checker->definition_used);
        PUSH(checker->arena, checker->const_names, name);
        if (text)
            value = check_definition(checker, name, text, statement->value, value);
    }
    if (!(value->depends & ON_ERROR) && (value->depends & (ON_RUN | ON_PLACE)))
        return fail_with_hint(checker, span, "a formula is named with 'let'",
                              "a const must be known at compile time");
    double number = 0;
    if (value->type == TYPE_TENSOR && known_number(checker, value, &number) && isfinite(number))
        return quantity_expr(checker, number, unit_of(value), span);
    return value;
}

/* A param whose default can change follows it until it is given a value. */
static const Expr *make_parameter(Checker *checker, const Statement *statement,
                                  Variable *variable) {
    variable->name = full_name(checker, statement->name);
    variable->documentation = statement->documentation;
    variable->initial_span = statement->value->span;
    variable->written_unit = written_unit(checker, statement->value, variable->initial);
    PUSH(checker->arena, checker->model->parameters, variable);
    const Span span = statement->name_span;
    const Expr *own = variable_expr(checker, variable, span), *yes = number_expr(checker, 1, span);
    Variable *given =
        new_variable(checker, arena_format(checker->arena, "(given %s)", variable->name), yes);
    given->initial = yes;
    variable->given = given;
    if (!variable->initial->depends)
        return own;
    variable->followed = variable->initial;
    Expr *value = APPLY(checker, OP_SELECT, span, variable_expr(checker, given, span), own,
                        variable->followed);
    value->type = is_unknown(value) ? TYPE_UNKNOWN : own->type;
    value->variable = variable;
    return value;
}

const char *initial_text(Checker *checker, const Expr *text) {
    const ModelOptions *options = checker->options;
    Model *model = checker->model;
    const int own_texts = model->texts.count;
    for (int i = 0; i < model->parameters.count; i++) {
        Variable *parameter = model->parameters.items[i];
        const char *given = find_setting(options->parameters, parameter->name, NULL);
        if (given && parameter->is_text)
            parameter->initial = text_expr(checker, given, text->span);
    }
    double number = 0;
    const bool known = options->fold(options->fold_memory, text, true, &number);
    model->texts.count = own_texts; /* the executable must not differ by what one run is given */
    return known ? model->texts.items[(int)number] : NULL;
}

static bool turns_complex(const Checker *checker, Span own) {
    for (int i = 0; i < checker->complex_vars->count; i++) {
        const Span known = checker->complex_vars->items[i];
        if (known.start == own.start && strcmp(known.source->path, own.source->path) == 0)
            return true;
    }
    return false;
}

static const Expr *check_variable(Checker *checker, const Statement *statement) {
    const bool is_param = statement->kind == STATEMENT_PARAM;
    const Span span = statement->value->span;
    if (is_param && checker->at.blocks > 0)
        return fail(checker, statement->keyword, "a param must be declared outside any block");
    const Expr *value = as_uniform(checker, check_expr(checker, statement->value), span);
    if (is_unknown(value))
        return value;
    Variable *variable = new_variable(checker, statement->name, value);
    variable->is_complex |= turns_complex(checker, statement->keyword);
    variable->initial = as_assigned(checker, value, (Destination){.variable = variable}, span);
    add_assignment(checker, variable, value, span)->kind = is_param ? ACTION_DEFAULT : ACTION_SET;
    return is_param ? make_parameter(checker, statement, variable)
                    : variable_expr(checker, variable, statement->name_span);
}

static const Expr *check_field(Checker *checker, const Statement *statement) {
    const Expr *value =
        instantiate_field(checker, check_expr(checker, statement->value), statement);
    if (value->field && checker->at.mode == MODE_PROGRAM && checker->at.loops > 0) {
        Action *clear = add_action(checker, ACTION_SET, statement->span); /* anew in each round */
        clear->destination = (Destination){.field = value->field, .shape = value->shape};
        clear->value = fit(checker, number_expr(checker, 0, statement->span), value->shape);
    }
    return value;
}

static void declare_formula(Checker *checker, const Statement *statement) {
    Binding *binding = declare(checker, BINDING_FORMULA, statement);
    binding->formula = statement->value;
    first_value_of(checker, binding, statement->name_span);
}

static void declare_closure(Checker *checker, const Statement *statement) {
    const bool is_function = statement->kind == STATEMENT_FUNCTION;
    Closure *closure = NEW(checker->arena, Closure);
    Binding *binding = declare(checker, BINDING_VALUE, statement);
    *closure = (Closure){.statement = statement,
                         .scope = is_function ? binding : binding->previous,
                         .module = checker->at.module};
    binding->value = new_object(checker, is_function ? TYPE_FUNCTION : TYPE_EQUATION,
                                statement->name_span, closure);
    check_ahead(checker, closure);
    if (!is_function && statement->arguments.count == 0 && checker->at.loops == 0)
        PUSH(checker->arena, checker->equations, binding->value);
}

static const Expr *check_region(Checker *checker, const Statement *statement) {
    const Syntax *value = statement->value;
    const Expr *region = as_type(checker, check_on(checker, value, NULL), TYPE_REGION, value->span);
    RegionDecl *own = (RegionDecl *)region->region;
    if (own && own != own->cells && !own->declared_name && !checker->at.module)
        own->declared_name = statement->name;
    return region;
}

/* A sum is an equation too, which may be wanted by its name. */
static const Expr *check_coupling(Checker *checker, const Statement *statement) {
    const Syntax *value = statement->value;
    const Expr *coupling = as_equations(checker, check_expr(checker, value), value->span);
    if (coupling->type == TYPE_EQUATION && checker->at.loops == 0) {
        Expr *named = arena_copy(checker->arena, coupling, 1, sizeof *coupling);
        named->span = statement->name_span;
        PUSH(checker->arena, checker->sums, named);
    }
    return coupling;
}

static const Expr *declared_value(Checker *checker, const Statement *statement) {
    const Syntax *value = statement->value;
    switch (statement->kind) {
    case STATEMENT_CONST:
        return check_const(checker, statement);
    case STATEMENT_FIELD:
        return check_field(checker, statement);
    case STATEMENT_MESH:
        return instantiate_mesh(checker, check_expr(checker, value), statement);
    case STATEMENT_REGION:
        return check_region(checker, statement);
    case STATEMENT_COUPLING:
        return check_coupling(checker, statement);
    case STATEMENT_GEOMETRY:
        return check_geometry_block(checker, statement);
    default:
        return check_variable(checker, statement);
    }
}

void check_declaration(Checker *checker, const Statement *statement) {
    if (statement->kind == STATEMENT_FUNCTION || statement->kind == STATEMENT_EQUATION) {
        declare_closure(checker, statement);
    } else if (statement->kind == STATEMENT_LET ||
               (statement->kind == STATEMENT_VAR && checker->at.mode != MODE_PROGRAM)) {
        declare_formula(checker, statement);
    } else {
        const Expr *value = declared_value(checker, statement);
        declare(checker, BINDING_VALUE, statement)->value = value;
    }
}
