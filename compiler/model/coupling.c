/* `sequence` and `staggered`. */
#include "model/solving.h"
#include "model/units.h"

#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-8, DEFAULT_ROUNDS = 100, FIRST_FACTOR = 0.5;

/* A coupling as it is written. Its lines are checked when it is solved. */
typedef struct Recipe {
    Coupling coupling;
    Exprs members;
    LIST(Span) spans;
} Recipe;

static Recipe *start_recipe(Checker *checker, const Call *call) {
    Recipe *recipe = NEW(checker->arena, Recipe);
    recipe->coupling =
        (Coupling){.kind = (SimCouplingKind)call->builtin->variant, .span = call->span};
    recipe->members = call->several;
    for (int i = 0; i < call->several.count; i++) {
        const Span span = call->several_spans.items[i];
        PUSH(checker->arena, recipe->spans, span);
        if (is_unknown(as_equations(checker, call->several.items[i], span)))
            return NULL;
    }
    if (recipe->members.count >= 2)
        return recipe;
    fail(checker, call->span, "'%s' couples two or more equations", call->builtin->name);
    return NULL;
}

static const Expr *finish_recipe(Checker *checker, const Recipe *recipe, Span span) {
    if (!recipe)
        return unknown_expr(checker, span, ON_ERROR);
    Expr *value = new_object(checker, TYPE_COUPLING, span, recipe);
    value->depends = ON_RUN;
    return value;
}

static const Expr *check_sequence(Checker *checker, const Call *call) {
    return finish_recipe(checker, start_recipe(checker, call), call->span);
}

static const char RELAXATIONS[] = "aitken, quasi_newton or a number";

static const Expr *check_staggered(Checker *checker, const Call *call) {
    Recipe *recipe = start_recipe(checker, call);
    if (!recipe)
        return finish_recipe(checker, NULL, call->span);
    Coupling *coupling = &recipe->coupling;
    const Expr *relaxation = argument_named(call, "relaxation");
    const char *symbol = !relaxation                       ? "aitken"
                         : relaxation->type == TYPE_SYMBOL ? relaxation->name
                                                           : NULL;
    coupling->arguments[SIM_STAGGERED_TOLERANCE] =
        scalar_argument(checker, call, "tolerance", NO_UNIT, DEFAULT_TOLERANCE);
    coupling->arguments[SIM_STAGGERED_ITERATIONS] =
        scalar_argument(checker, call, "max_iterations", NO_UNIT, DEFAULT_ROUNDS);
    coupling->arguments[SIM_STAGGERED_FACTOR] =
        symbol ? number_expr(checker, FIRST_FACTOR, call->span)
               : scalar_argument(checker, call, "relaxation", NO_UNIT, 1);
    if (symbol && strcmp(symbol, "aitken") != 0 && strcmp(symbol, "quasi_newton") != 0)
        return fail(checker, relaxation->span, "the relaxation is %s, not '%s'", RELAXATIONS,
                    symbol);
    coupling->relaxation = !symbol                         ? SIM_RELAX_CONSTANT
                           : strcmp(symbol, "aitken") == 0 ? SIM_RELAX_AITKEN
                                                           : SIM_RELAX_QUASI_NEWTON;
    return finish_recipe(checker, recipe, call->span);
}

const Expr *as_equations(Checker *checker, const Expr *value, Span span) {
    return value->type == TYPE_COUPLING ? value : as_type(checker, value, TYPE_EQUATION, span);
}

static const Expr *sum_of_members(Checker *checker, const Expr *value) {
    if (value->type != TYPE_COUPLING)
        return value;
    const Exprs members = ((const Recipe *)value->object)->members;
    const Expr *sum = sum_of_members(checker, members.items[0]);
    for (int i = 1; i < members.count; i++)
        sum = make_binary(checker, OPERATOR_ADD, sum, sum_of_members(checker, members.items[i]),
                          value->span, value->span);
    return sum;
}

const Coupling *coupling_of(Checker *checker, const Expr *equations, Span span, Joining joining) {
    Arena *arena = checker->arena;
    Coupling *coupling = NEW(arena, Coupling);
    if (equations->type != TYPE_COUPLING || joining != JOIN_AS_WRITTEN) {
        const System *system =
            system_of(checker, sum_of_members(checker, equations), span, joining != JOIN_PLAINLY);
        *coupling = (Coupling){.name = span_text(arena, span),
                               .span = span,
                               .system = system,
                               .unknowns = system->unknowns};
        return coupling;
    }
    const Recipe *recipe = equations->object;
    *coupling = recipe->coupling;
    coupling->name = span_text(arena, span);
    for (int i = 0; i < recipe->members.count; i++) {
        const Coupling *member =
            coupling_of(checker, recipe->members.items[i], recipe->spans.items[i], joining);
        PUSH(arena, coupling->members, member);
        insert_fields(arena, &coupling->unknowns, member->unknowns);
    }
    return coupling;
}

const Builtin COUPLING_BUILTINS[] = {
    {"sequence", check_sequence, SIM_COUPLING_SEQUENCE, {OPTIONAL("equations", WANT_SEVERAL)}},
    {"staggered",
     check_staggered,
     SIM_COUPLING_STAGGERED,
     {OPTIONAL("equations", WANT_SEVERAL), OPTIONAL("tolerance", WANT_UNIFORM),
      ONE_OF("relaxation", RELAXATIONS), OPTIONAL("max_iterations", WANT_UNIFORM)}},
    {"aitken", check_symbol, 0, {{0}}},
    {"quasi_newton", check_symbol, 0, {{0}}},
    {0}};
