/* Declares the built-ins, and checks a call of one against its table entry. */
#include "model/builtin.h"
#include "model/units.h"

#include <string.h>

static const Expr *check_unsupported(Checker *checker, const Call *call) {
    return fail_for_certain(checker, call->span, NULL, "this version of simc does not support '%s'",
                            call->builtin->name);
}

/* Names that the language reserves a meaning for, which is better said than called unknown. */
static const char *const UNSUPPORTED[] = {"hermite", "bspline"};

static void declare_builtin(Checker *checker, const Builtin *builtin) {
    bind_name(checker, BINDING_VALUE, builtin->name, (Span){0}, "built-in")->value =
        new_object(checker, TYPE_BUILTIN, (Span){0}, builtin);
}

static void declare_reserved_slot(Checker *checker, const char *name, int slot, Unit unit) {
    Variable *variable = NEW(checker->arena, Variable);
    *variable = (Variable){.name = name, .slot = slot, .unit = unit};
    Expr *value = variable_expr(checker, variable, (Span){0});
    value->depends |= slot == SIM_SLOT_TIME_STEP ? ON_HISTORY : 0;
    bind_name(checker, BINDING_VALUE, name, (Span){0}, "built-in")->value = value;
}

void declare_builtins(Checker *checker) {
    const Builtin *const tables[] = {
        SCALAR_BUILTINS,    UNIT_BUILTINS,         COMPLEX_BUILTINS,  ALGEBRA_BUILTINS,
        CALCULUS_BUILTINS,  REDUCTION_BUILTINS,    REGION_BUILTINS,   DOMAIN_BUILTINS,
        PRIMITIVE_BUILTINS, FIGURE_BUILTINS,       GEOMETRY_BUILTINS, FIELD_BUILTINS,
        TABLE_BUILTINS,     AXISYMMETRIC_BUILTINS, COUPLING_BUILTINS, ANALYSIS_BUILTINS};
    for (size_t i = 0; i < SIM_COUNT_OF(UNSUPPORTED); i++) {
        Builtin *builtin = NEW(checker->arena, Builtin);
        *builtin = (Builtin){.name = UNSUPPORTED[i], .check = check_unsupported};
        declare_builtin(checker, builtin);
    }
    for (size_t i = 0; i < SIM_COUNT_OF(tables); i++)
        for (const Builtin *builtin = tables[i]; builtin->name; builtin++)
            declare_builtin(checker, builtin);
    declare_reserved_slot(checker, "t", SIM_SLOT_TIME, SECONDS);
    declare_reserved_slot(checker, "time_step", SIM_SLOT_TIME_STEP, SECONDS);
    declare_reserved_slot(checker, "frequency", SIM_SLOT_FREQUENCY, HERTZ);
    declare_reserved_slot(checker, "iterations", SIM_SLOT_ITERATIONS, NO_UNIT);
    declare_reserved_slot(checker, "jacobian_seconds", SIM_SLOT_JACOBIAN_SECONDS, NO_UNIT);
    declare_reserved_slot(checker, "residual_seconds", SIM_SLOT_RESIDUAL_SECONDS, NO_UNIT);
    checker->builtins = checker->at.scope;
    checker->at.scope = NULL;
}

int parameter_place(const Call *call, const char *name) {
    const Parameter *parameters = call->builtin->parameters;
    int place = 0;
    while (parameters[place].name && strcmp(parameters[place].name, name) != 0)
        place++;
    return place;
}

const Expr *scalar_argument(Checker *checker, const Call *call, const char *name, Unit unit,
                            double otherwise) {
    const Syntax *syntax = syntax_named(call, name);
    if (!syntax)
        return number_expr(checker, otherwise, call->span);
    return as_unit(checker, as_scalar(checker, argument_named(call, name), syntax->span), unit,
                   syntax->span);
}

Expr *new_symbol(Checker *checker, const Call *call) {
    Expr *symbol = new_object(checker, TYPE_SYMBOL, call->span, call->builtin);
    symbol->name = call->builtin->name;
    return symbol;
}

const Expr *check_symbol(Checker *checker, const Call *call) {
    return new_symbol(checker, call);
}

static const Expr *as_square(Checker *checker, const Expr *value, Span span) {
    value = as_tensor(checker, value, span);
    if (is_unknown(value) || shape_is_square(value->shape))
        return value;
    if (value->is_zero && value->shape.rank == 0)
        return fit(checker, value, UNSIZED_SHAPE);
    return fail(checker, span, "expected a square matrix, but this is %s",
                describe(checker, value));
}

static const Expr *as_field(Checker *checker, const Expr *value, Span span) {
    value = origin_of(checker, value);
    if (value->kind == EXPR_FIELD || is_excused(value))
        return value;
    const bool component = value->kind == EXPR_INDEX;
    return fail_with_hint(checker, span,
                          component ? "pick the component afterwards, as in test(u)[0]" : NULL,
                          "'%s' is not a field", span_text(checker->arena, span));
}

static const Expr *check_argument(Checker *checker, const Syntax *syntax,
                                  const Parameter *parameter) {
    const Span span = syntax->span;
    switch (parameter->wanted) {
    case WANT_SYNTAX:
        return NULL;
    case WANT_ANY:
        return parameter->words ? check_word(checker, syntax, parameter->name, parameter->words)
                                : check_on(checker, syntax, NULL);
    case WANT_TENSOR:
        return as_tensor(checker, check_expr(checker, syntax), span);
    case WANT_SIZED:
        return as_sized(checker, check_expr(checker, syntax), span);
    case WANT_SCALAR:
        return as_scalar(checker, check_expr(checker, syntax), span);
    case WANT_SQUARE:
        return as_square(checker, check_expr(checker, syntax), span);
    case WANT_UNIFORM:
        return as_uniform(checker, check_on(checker, syntax, NULL), span);
    case WANT_REGION:
        return as_region(checker, check_on(checker, syntax, NULL), span);
    case WANT_FIELD:
        return as_field(checker, check_expr(checker, syntax), span);
    case WANT_ANY_FIELD:
        return as_field(checker, check_on(checker, syntax, NULL), span);
    default:
        return as_equations(checker, check_on(checker, syntax, NULL), span);
    }
}

/* Moves the arguments that a WANT_SEVERAL parameter takes into the call, and gives the others. */
static Arguments take_several(Checker *checker, Arguments arguments, Call *call) {
    Arguments others = {0};
    for (int i = 0; i < arguments.count; i++) {
        const Argument *argument = &arguments.items[i];
        if (argument->name && strcmp(argument->name, call->builtin->parameters[0].name) != 0) {
            PUSH(checker->arena, others, *argument);
            continue;
        }
        const Expr *value = check_on(checker, argument->value, NULL);
        PUSH(checker->arena, call->several_spans, argument->value->span);
        PUSH(checker->arena, call->several,
             is_unknown(value) ? as_uniform(checker, value, argument->value->span) : value);
    }
    return others;
}

/* A result that the call has only passed on, or has found elsewhere, keeps what it has. */
static const Expr *with_call(Checker *checker, const Call *call, const Expr *result) {
    const Span own = result->span;
    if (result->type != TYPE_TENSOR || result->operands.count == 0 || result->written ||
        own.source != call->span.source || own.start != call->span.start)
        return result;
    WrittenCall *written = NEW(checker->arena, WrittenCall);
    *written = (WrittenCall){call->builtin->name, call->span, call->syntax[0], {0}};
    for (int i = 0; i < MAX_BUILTIN_PARAMETERS; i++)
        if (call->values[i])
            PUSH(checker->arena, written->arguments, call->values[i]);
    ((Expr *)result)->written = written;
    return result;
}

const Expr *call_builtin(Checker *checker, const Builtin *builtin, Span span, Arguments arguments) {
    Call call = {.builtin = builtin, .span = span};
    const char *names[MAX_BUILTIN_PARAMETERS];
    int count = 0;
    for (; count < MAX_BUILTIN_PARAMETERS && builtin->parameters[count].name; count++)
        names[count] = builtin->parameters[count].name;
    if (count > 0 && builtin->parameters[0].wanted == WANT_SEVERAL)
        arguments = take_several(checker, arguments, &call);
    if (!match_arguments(checker, builtin->name, arguments, count, names, call.syntax))
        return unknown_expr(checker, span, ON_ERROR);
    for (int i = 0; i < count; i++) {
        if (call.syntax[i])
            call.values[i] = check_argument(checker, call.syntax[i], &builtin->parameters[i]);
        else if (!builtin->parameters[i].optional)
            return missing_argument(checker, builtin->name, names[i], span);
    }
    for (int i = 0; i < count; i++) /* an option that varies in space will never become known */
        if (call.syntax[i] && builtin->parameters[i].wanted == WANT_ANY &&
            is_unknown(call.values[i]))
            call.values[i] = as_uniform(checker, call.values[i], call.syntax[i]->span);
    const Expr *unknown = unknown_among(checker, span, count, call.values);
    if (!unknown)
        unknown = unknown_among(checker, span, call.several.count, call.several.items);
    return unknown ? unknown : with_call(checker, &call, builtin->check(checker, &call));
}
