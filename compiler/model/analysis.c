/* The analyses, and their arguments. */
#include "model/solving.h"
#include "model/units.h"

#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-10, DEFAULT_RHO = 0.9, DEFAULT_MODES = 6;

static const char SCHEMES[] = "euler, bdf2, crank_nicolson, newmark or alpha(rho)";

/* Where a step can be cut, that is better done soon. */
static const double MAX_ITERATIONS = 100, MAX_ITERATIONS_OF_STEP = 30;

static bool coupling_reads(Arena *arena, const Coupling *coupling, const FieldDecl *field) {
    bool found = coupling->system && system_reads(arena, coupling->system, field);
    for (int i = 0; i < coupling->members.count; i++)
        found |= coupling_reads(arena, coupling->members.items[i], field);
    return found;
}

/* In the block of `harmonic` or `modes`, another solve may read the amplitudes as data. Its own
 * unknowns are themselves. */
static const Coupling *find_coupling(Checker *checker, const Call *call, Joining joining) {
    const Amplitudes *outside = checker->amplitudes;
    const Span span = call->syntax[0]->span;
    checker->amplitudes = NULL;
    const Coupling *coupling = coupling_of(checker, call->values[0], span, joining);
    FieldDecls data = {0};
    for (int i = 0; outside && i < outside->fields.count; i++) {
        const FieldDecl *field = outside->fields.items[i];
        if (!has_field(coupling->unknowns, field) &&
            coupling_reads(checker->arena, coupling, field))
            PUSH(checker->arena, data, field);
    }
    if (data.count > 0) {
        checker->amplitudes = new_amplitudes(checker, data);
        coupling = coupling_of(checker, call->values[0], span, joining);
    }
    checker->amplitudes = outside;
    return coupling;
}

#define SOLVERS "direct or iterative"

static SimSolverWish check_solver(Checker *checker, const Call *call, AnalysisKind kind) {
    const Expr *solver = argument_named(call, "solver");
    const char *name = solver && solver->type == TYPE_SYMBOL ? solver->name : "";
    if (!solver)
        return SIM_SOLVER_AUTOMATIC;
    if (strcmp(name, "direct") == 0)
        return SIM_SOLVER_DIRECT;
    const Span span = syntax_named(call, "solver")->span;
    if (strcmp(name, "iterative") != 0)
        fail(checker, span, "the solver is " SOLVERS "; without one, the program chooses");
    else if (kind >= ANALYSIS_HARMONIC)
        fail(checker, span, "'%s' has only the direct solver", call->builtin->name);
    return SIM_SOLVER_ITERATIVE;
}

static Analysis *start_analysis(Checker *checker, const Call *call, AnalysisKind kind) {
    const bool steps = kind == ANALYSIS_LOAD_STEPS || kind == ANALYSIS_TRANSIENT;
    Analysis *analysis = NEW(checker->arena, Analysis);
    analysis->kind = kind;
    analysis->solver = check_solver(checker, call, kind);
    analysis->coupling = find_coupling(checker, call,
                                       kind == ANALYSIS_ASSEMBLY   ? JOIN_PLAINLY
                                       : kind >= ANALYSIS_HARMONIC ? JOIN_ALL
                                                                   : JOIN_AS_WRITTEN);
    analysis->arguments[SIM_ANALYSIS_TOLERANCE] =
        scalar_argument(checker, call, "tolerance", NO_UNIT, DEFAULT_TOLERANCE);
    analysis->arguments[SIM_ANALYSIS_MAX_ITERATIONS] = scalar_argument(
        checker, call, "max_iterations", NO_UNIT, steps ? MAX_ITERATIONS_OF_STEP : MAX_ITERATIONS);
    return analysis;
}

static const Expr *finish_analysis(Checker *checker, const Call *call, const Analysis *analysis) {
    Expr *value = new_object(checker, TYPE_ANALYSIS, call->span, analysis);
    value->depends = ON_RUN; /* so that a `let` of it follows the materials */
    return value;
}

static void check_load(Checker *checker, const Syntax *syntax, Analysis *analysis) {
    const Expr *value = check_on(checker, syntax, NULL);
    analysis->load_value = value;
    if (is_excused(value))
        return;
    const Expr *whole = value->kind == EXPR_INDEX ? value->operands.items[0] : value;
    if (!whole->variable || value->type != TYPE_TENSOR || value->shape.rank > 0 ||
        value->is_complex)
        fail_with_hint(checker, syntax->span,
                       "declare one, and multiply the loads by it: param factor = 1",
                       "the load must be a param or a var that holds one number");
    else
        check_destination(checker, syntax, &analysis->load);
}

static const Expr *check_steady(Checker *checker, const Call *call) {
    const Syntax *load = syntax_named(call, "load");
    const Syntax *stray =
        syntax_named(call, "steps") ? syntax_named(call, "steps") : syntax_named(call, "from");
    if (stray && !load)
        return fail(checker, stray->span, "this needs a param to raise: steady(E, load = P, ...)");
    Analysis *analysis = start_analysis(
        checker, call, load ? ANALYSIS_LOAD_STEPS : (AnalysisKind)call->builtin->variant);
    if (load) {
        check_load(checker, load, analysis);
        analysis->arguments[SIM_ANALYSIS_START] =
            scalar_argument(checker, call, "from", unit_of(analysis->load_value), 0);
        analysis->arguments[SIM_ANALYSIS_END] = analysis->load_value;
        analysis->arguments[SIM_ANALYSIS_COUNT] =
            scalar_argument(checker, call, "steps", NO_UNIT, 1);
    }
    return finish_analysis(checker, call, analysis);
}

static const Expr *check_alpha(Checker *checker, const Call *call) {
    Expr *scheme = new_symbol(checker, call);
    PUSH(checker->arena, scheme->operands,
         scalar_argument(checker, call, "rho", NO_UNIT, DEFAULT_RHO));
    scheme->depends = scheme->operands.items[0]->depends;
    return scheme;
}

static void check_scheme(Checker *checker, const Expr *scheme, Analysis *analysis) {
    static const char *const NAMES[] = {[SIM_EULER] = "euler",
                                        [SIM_BDF2] = "bdf2",
                                        [SIM_CRANK_NICOLSON] = "crank_nicolson",
                                        [SIM_NEWMARK] = "newmark",
                                        [SIM_ALPHA] = "alpha"};
    const bool named = scheme->type == TYPE_SYMBOL || scheme->type == TYPE_BUILTIN;
    for (SimScheme known = SIM_EULER; named && known <= SIM_ALPHA; known++)
        if (strcmp(((const Builtin *)scheme->object)->name, NAMES[known]) == 0) {
            analysis->has_scheme = true;
            analysis->scheme = known;
        }
    if (!analysis->has_scheme)
        fail(checker, analysis->scheme_span, "the scheme is %s, not %s", SCHEMES,
             describe(checker, scheme));
    else if (scheme->operands.count > 0)
        analysis->arguments[SIM_ANALYSIS_RHO] = scheme->operands.items[0];
}

static const Expr *check_transient(Checker *checker, const Call *call) {
    const bool adapts = argument_named(call, "accuracy"), has_step = argument_named(call, "step");
    if (!adapts && !has_step)
        return fail(checker, call->span,
                    "'transient' needs a 'step', or an 'accuracy' to choose steps by");
    if (!adapts && argument_named(call, "max_step"))
        return fail(checker, syntax_named(call, "max_step")->span,
                    "'max_step' bounds steps that adapt, so it needs an 'accuracy'");
    Analysis *analysis = start_analysis(checker, call, ANALYSIS_TRANSIENT);
    const Expr **arguments = analysis->arguments;
    arguments[SIM_ANALYSIS_END] = scalar_argument(checker, call, "until", SECONDS, 0);
    arguments[SIM_ANALYSIS_STEP] =
        has_step ? scalar_argument(checker, call, "step", SECONDS, 0) : NULL;
    arguments[SIM_ANALYSIS_MAX_STEP] = argument_named(call, "max_step")
                                           ? scalar_argument(checker, call, "max_step", SECONDS, 0)
                                           : NULL;
    arguments[SIM_ANALYSIS_ACCURACY] =
        adapts ? scalar_argument(checker, call, "accuracy", NO_UNIT, 0) : NULL;
    arguments[SIM_ANALYSIS_RHO] = number_expr(checker, DEFAULT_RHO, call->span);
    const Syntax *scheme = syntax_named(call, "scheme");
    analysis->scheme_span = scheme ? scheme->span : call->span;
    if (scheme)
        check_scheme(checker, argument_named(call, "scheme"), analysis);
    return finish_analysis(checker, call, analysis);
}

static const Expr *check_harmonic(Checker *checker, const Call *call) {
    const Span span = syntax_named(call, "frequency")->span;
    const Expr *frequencies =
        as_unit(checker, as_tensor(checker, argument_named(call, "frequency"), span), HERTZ, span);
    if (frequencies->shape.rank > 1)
        return fail(checker, span, "expected one frequency or a tuple of them, but this is %s",
                    describe(checker, frequencies));
    Analysis *analysis = start_analysis(checker, call, ANALYSIS_HARMONIC);
    analysis->frequencies = frequencies;
    analysis->arguments[SIM_ANALYSIS_COUNT] =
        number_expr(checker, shape_size(frequencies->shape), span);
    return finish_analysis(checker, call, analysis);
}

static const Expr *check_modes(Checker *checker, const Call *call) {
    const bool buckles = call->builtin->variant == ANALYSIS_BUCKLING;
    Analysis *analysis = start_analysis(checker, call, (AnalysisKind)call->builtin->variant);
    analysis->arguments[SIM_ANALYSIS_COUNT] =
        scalar_argument(checker, call, "count", NO_UNIT, buckles ? 1 : DEFAULT_MODES);
    analysis->has_count = argument_named(call, "count") != NULL;
    analysis->arguments[SIM_ANALYSIS_NEAR] = scalar_argument(checker, call, "near", HERTZ, 0);
    if (buckles)
        check_load(checker, syntax_named(call, "load"), analysis);
    return finish_analysis(checker, call, analysis);
}

const Analysis *analysis_of(Checker *checker, const Syntax *syntax) {
    const Expr *value = check_expr(checker, syntax);
    if (value->type != TYPE_ANALYSIS && !(value->depends & ON_ERROR))
        value = call_builtin(checker, &ANALYSIS_BUILTINS[0], syntax->span,
                             (Arguments){.items = &(Argument){.value = syntax}, .count = 1});
    return is_unknown(value) ? NULL : value->object;
}

const char *analysis_name(const Analysis *analysis) {
    static const char *const NAMES[] = {
        [ANALYSIS_STEADY] = "steady",     [ANALYSIS_ASSEMBLY] = "assembly",
        [ANALYSIS_LOAD_STEPS] = "steady", [ANALYSIS_TRANSIENT] = "transient",
        [ANALYSIS_HARMONIC] = "harmonic", [ANALYSIS_MODES] = "modes",
        [ANALYSIS_BUCKLING] = "buckling"};
    return NAMES[analysis->kind];
}

#define EQUATION REQUIRED("equation", WANT_EQUATION)
#define COMMON                                                                                     \
    OPTIONAL("tolerance", WANT_UNIFORM), OPTIONAL("max_iterations", WANT_UNIFORM),                 \
        ONE_OF("solver", SOLVERS)

const Builtin ANALYSIS_BUILTINS[] = {
    {"steady",
     check_steady,
     ANALYSIS_STEADY,
     {EQUATION, COMMON, OPTIONAL("load", WANT_SYNTAX), OPTIONAL("from", WANT_UNIFORM),
      OPTIONAL("steps", WANT_UNIFORM)}},
    {"assembly", check_steady, ANALYSIS_ASSEMBLY, {EQUATION, COMMON}},
    {"transient",
     check_transient,
     0,
     {EQUATION, REQUIRED("until", WANT_UNIFORM), OPTIONAL("step", WANT_UNIFORM),
      ONE_OF("scheme", SCHEMES), OPTIONAL("accuracy", WANT_UNIFORM),
      OPTIONAL("max_step", WANT_UNIFORM), COMMON}},
    {"harmonic", check_harmonic, 0, {EQUATION, REQUIRED("frequency", WANT_UNIFORM), COMMON}},
    {"modes",
     check_modes,
     ANALYSIS_MODES,
     {EQUATION, OPTIONAL("count", WANT_UNIFORM), OPTIONAL("near", WANT_UNIFORM), COMMON}},
    {"buckling",
     check_modes,
     ANALYSIS_BUCKLING,
     {EQUATION, REQUIRED("load", WANT_SYNTAX), OPTIONAL("count", WANT_UNIFORM), COMMON}},
    {"direct", check_symbol, 0, {{0}}},
    {"iterative", check_symbol, 0, {{0}}},
    {"euler", check_symbol, 0, {{0}}},
    {"bdf2", check_symbol, 0, {{0}}},
    {"crank_nicolson", check_symbol, 0, {{0}}},
    {"newmark", check_symbol, 0, {{0}}},
    {"alpha", check_alpha, 0, {OPTIONAL("rho", WANT_UNIFORM)}},
    {0}};
