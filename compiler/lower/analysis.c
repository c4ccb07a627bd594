/* The `solve` statement: which use of each system its analysis needs. */
#include "form/time.h"
#include "lower/system.h"

/* How the equations of an analysis depend on time. */
typedef struct Survey {
    Arena *arena;
    FieldDecls unknowns;
    Rates rates;
    FieldDecls data; /* the other fields under a `dt` or an `old`, in reductions too */
    bool moves_boundary;
    Map seen[2];
} Survey;

static void find_data(Survey *survey, const Expr *expr, bool in_time) {
    if (!(in_time || (expr->depends & ON_HISTORY)) ||
        !map_add(survey->arena, &survey->seen[in_time], expr))
        return;
    if (expr->kind == EXPR_FIELD && !expr->is_complex && !has_field(survey->unknowns, expr->field))
        insert_field(survey->arena, &survey->data, expr->field);
    for (int i = 0; i < expr->operands.count; i++)
        find_data(survey, expr->operands.items[i],
                  in_time || expr->kind == EXPR_RATE || expr->kind == EXPR_OLD);
}

/* Whether a value reads `t`; or, with `or_fields`, anything that may follow it. */
static bool reads_time(Arena *arena, const Expr *expr, bool or_fields) {
    const Exprs nodes = exprs_under(arena, expr, ON_ANYTHING);
    for (int i = 0; i < nodes.count; i++) {
        const Expr *node = nodes.items[i];
        if (node->variable ? node->variable->slot == SIM_SLOT_TIME
                           : or_fields && node->kind == EXPR_FIELD)
            return true;
    }
    return false;
}

static void warn_of_time(Lowering *lowering, const System *system, Span span) {
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (!reads_time(lowering->arena, line->value, false))
            continue;
        Diagnostic *entry = report(lowering->diagnostics, SEVERITY_WARNING, line->span,
                                   "this line reads 't', which stands still under 'harmonic'");
        add_hint(
            lowering->diagnostics, entry,
            "loads and fixed values are amplitudes there: write F for F*cos(2*pi*frequency*t)");
        add_note(lowering->diagnostics, entry, span, "solved here");
        return;
    }
}

static void survey_time(Survey *survey, const Coupling *coupling) {
    Arena *arena = survey->arena;
    Rates *rates = &survey->rates;
    for (int i = 0; i < coupling->members.count; i++)
        survey_time(survey, coupling->members.items[i]);
    for (int i = 0; coupling->system && i < coupling->system->lines.count; i++) {
        const Line *line = coupling->system->lines.items[i];
        survey->moves_boundary |=
            line->kind == LINE_FIX &&
            (reads_time(arena, line->value, true) || reads_time(arena, line->projection, true));
        if (line->projection)
            find_data(survey, line->projection, false);
        if (!line->value || !(line->value->depends & ON_HISTORY))
            continue;
        find_data(survey, line->value, false);
        Expansion expansion = {.dag = dag_create(arena),
                               .mesh = line->region->mesh,
                               .stand_ins = &coupling->system->stand_in_of};
        for (int k = 0; k < shape_size(line->value->shape); k++) {
            const Rates own = find_rates(arena, expand(&expansion, line->value)[k]);
            rates->any |= own.any;
            rates->order = SIM_MAX(rates->order, own.order);
            insert_fields(arena, &rates->fields, own.fields);
        }
    }
}

/* Returns whether two members of a sequence share an unknown. */
static bool describe_coupling(Lowering *lowering, const Coupling *coupling, SystemUse use,
                              SimCoupling *description, LoweredSolve *solve, Steps *steps) {
    Arena *arena = lowering->arena;
    describe_place(lowering, &description->place, coupling->span);
    image_link_text(lowering->image, &description->name, coupling->name);
    describe_fields(lowering, &description->unknowns, coupling->unknowns);
    description->kind = coupling->kind;
    use.system = coupling->system;
    description->system = use.system ? number_of_system(lowering, use) : -1;
    if (use.system)
        PUSH(arena, solve->systems, description->system);
    description->member_count = coupling->members.count;
    SimCoupling *members = IMAGE_NEW(lowering->image, SimCoupling, coupling->members.count);
    image_link(lowering->image, &description->members, members);
    FieldDecls earlier = {0}, iterated = {0};
    bool splits = false;
    for (int i = 0; i < coupling->members.count; i++) {
        const Coupling *member = coupling->members.items[i];
        const FieldDecls inherited = common_fields(arena, member->unknowns, earlier);
        splits |= describe_coupling(lowering, member, use, &members[i], solve, steps) ||
                  inherited.count > 0;
        describe_fields(lowering, &members[i].inherited, inherited);
        if (inherited.count > 0 && coupling->kind == SIM_COUPLING_STAGGERED)
            report(lowering->diagnostics, SEVERITY_ERROR, member->span,
                   "'%s' is an unknown of two members of 'staggered', so each would undo the other",
                   inherited.items[0]->name);
        insert_fields(arena, &earlier, member->unknowns);
        if (i > 0)
            insert_fields(arena, &iterated, member->unknowns);
    }
    if (coupling->kind != SIM_COUPLING_STAGGERED)
        return splits;
    describe_fields(lowering, &description->iterated, iterated);
    description->relaxation = coupling->relaxation;
    description->slot = take_slots(lowering, SIM_STAGGERED_ARGUMENTS);
    for (int i = 0; i < SIM_STAGGERED_ARGUMENTS; i++)
        store_value(lowering, coupling->arguments[i], coupling->span, description->slot + i, steps);
    return splits;
}

/* Without a rate, every scheme is a series of steady solves. */
static SimScheme scheme_for(const Analysis *analysis, const Rates *rates) {
    if (!rates->any)
        return SIM_EULER;
    return analysis->has_scheme ? analysis->scheme : rates->order > 1 ? SIM_ALPHA : SIM_BDF2;
}

static SystemUse use_for(const Analysis *analysis, const SimAnalysis *description) {
    static const Timing TIMINGS[] = {[SIM_EULER] = TIMING_ONE_STEP,
                                     [SIM_BDF2] = TIMING_TWO_STEPS,
                                     [SIM_CRANK_NICOLSON] = TIMING_TRAPEZOID,
                                     [SIM_NEWMARK] = TIMING_CHAIN,
                                     [SIM_ALPHA] = TIMING_CHAIN};
    switch (analysis->kind) {
    case ANALYSIS_ASSEMBLY:
        return (SystemUse){.timing = TIMING_STEADY, .purpose = PURPOSE_MATRIX};
    case ANALYSIS_TRANSIENT:
        return (SystemUse){.timing = TIMINGS[description->scheme]};
    case ANALYSIS_HARMONIC:
        return (SystemUse){.timing = TIMING_HARMONIC, .purpose = PURPOSE_AMPLITUDE};
    case ANALYSIS_MODES:
        return (SystemUse){.timing = TIMING_CHAIN, .purpose = PURPOSE_AMPLITUDE};
    case ANALYSIS_BUCKLING:
        return (SystemUse){.timing = TIMING_STEADY,
                           .purpose = PURPOSE_BUCKLING,
                           .load_slot = description->load_slot};
    default:
        return (SystemUse){.timing = TIMING_STEADY};
    }
}

int number_of_assembled(Lowering *lowering, const System *system) {
    return number_of_system(
        lowering,
        (SystemUse){.system = system, .timing = TIMING_STEADY, .purpose = PURPOSE_MATRIX});
}

static void describe_time(Lowering *lowering, const Analysis *analysis, Span span,
                          SimAnalysis *description) {
    Survey survey = {.arena = lowering->arena, .unknowns = analysis->coupling->unknowns};
    survey_time(&survey, analysis->coupling);
    describe_fields(lowering, &description->data, survey.data);
    const Rates rates = survey.rates;
    const FieldDecls differential =
        common_fields(lowering->arena, analysis->coupling->unknowns, rates.fields);
    describe_fields(lowering, &description->differential, differential);
    description->order = SIM_MIN(rates.order, SIM_MAX_ORDER);
    description->scheme = scheme_for(analysis, &rates);
    description->has_step = analysis->arguments[SIM_ANALYSIS_STEP] != NULL;
    description->has_max_step = analysis->arguments[SIM_ANALYSIS_MAX_STEP] != NULL;
    description->moves_boundary = survey.moves_boundary;
    description->adapts = analysis->arguments[SIM_ANALYSIS_ACCURACY] != NULL;
    if (rates.order > SIM_MAX_ORDER) {
        Diagnostic *entry = report(lowering->diagnostics, SEVERITY_ERROR, span,
                                   "'%s' has a third derivative in time", analysis->coupling->name);
        add_hint(lowering->diagnostics, entry,
                 "give the rate a field of its own: pointwise v: v = dt(u)");
    } else if (analysis->kind == ANALYSIS_MODES && differential.count == 0) {
        Diagnostic *entry = report(lowering->diagnostics, SEVERITY_ERROR, span,
                                   "'%s' has no modes, because no unknown stands under a 'dt'",
                                   analysis->coupling->name);
        add_hint(lowering->diagnostics, entry,
                 "add its inertia or capacity, such as rho*dt(dt(u))*test(u)");
    }
}

void lower_solve(Lowering *lowering, const Action *action, Steps *steps) {
    static const char *const FUNCTIONS[] = {
        [ANALYSIS_STEADY] = "sim_solve_steady",        [ANALYSIS_ASSEMBLY] = "sim_solve_assembly",
        [ANALYSIS_LOAD_STEPS] = "sim_solve_load_step", [ANALYSIS_TRANSIENT] = "sim_solve_transient",
        [ANALYSIS_HARMONIC] = "sim_solve_harmonic",    [ANALYSIS_MODES] = "sim_solve_modes",
        [ANALYSIS_BUCKLING] = "sim_solve_buckling"};
    const Analysis *analysis = action->analysis;
    SimAnalysis *description = IMAGE_NEW(lowering->image, SimAnalysis, 1);
    describe_place(lowering, &description->place, action->span);
    description->slot = analysis->slots->slot;
    description->list_size = shape_size(analysis->slots->shape) - SIM_ANALYSIS_LIST;
    description->has_count = analysis->has_count;
    description->solver = analysis->solver;
    description->depth = lowering->loops;
    description->load_slot =
        analysis->load.variable ? analysis->load.variable->slot + analysis->load.first : -1;
    if (analysis->kind == ANALYSIS_TRANSIENT || analysis->kind == ANALYSIS_MODES)
        describe_time(lowering, analysis, action->span, description);
    if (analysis->kind == ANALYSIS_HARMONIC)
        warn_of_time(lowering, analysis->coupling->system, action->span);
    LoweredSolve solve = {action, description, {0}};
    const bool splits =
        describe_coupling(lowering, analysis->coupling, use_for(analysis, description),
                          &description->coupling, &solve, steps);
    if (splits && analysis->kind == ANALYSIS_TRANSIENT &&
        (description->order > 1 || description->scheme >= SIM_NEWMARK))
        report(lowering->diagnostics, SEVERITY_ERROR, analysis->scheme_span,
               "the members of a sequence can share an unknown only in equations of the first "
               "order, under euler, bdf2 or crank_nicolson");
    if (lowering->kind >= PROGRAM_PREVIEW)
        preview_solve(lowering, &solve, FUNCTIONS[analysis->kind], steps);
    else
        add_call(lowering, steps, FUNCTIONS[analysis->kind], description);
    PUSH(lowering->arena, lowering->result->solves, solve);
    map_put(lowering->arena, &lowering->analyses, analysis, description);
}
