/* The `solve` statement. An analysis with many results becomes a loop round its block. */
#include "model/solving.h"

const Amplitudes *new_amplitudes(Checker *checker, FieldDecls fields) {
    Amplitudes *amplitudes = NEW(checker->arena, Amplitudes);
    amplitudes->fields = fields;
    for (int i = 0; i < fields.count; i++)
        PUSH(checker->arena, amplitudes->values, NULL);
    return amplitudes;
}

const Expr *amplitude_or_value(Checker *checker, const Expr *value) {
    const Amplitudes *amplitudes = checker->amplitudes;
    const int place =
        amplitudes && value->kind == EXPR_FIELD ? PLACE_IN(amplitudes->fields, value->field) : -1;
    if (place < 0)
        return value;
    if (!amplitudes->values.items[place]) {
        Expr *amplitude = arena_copy(checker->arena, value, 1, sizeof *value);
        amplitude->is_complex = true;
        amplitudes->values.items[place] = amplitude;
    }
    return amplitudes->values.items[place];
}

static void add_store(Checker *checker, Destination destination, const Expr *value, Span span) {
    Action *action = add_action(checker, ACTION_SET, span);
    action->destination = destination;
    action->destination.shape = value->shape;
    action->value = value;
}

static void start_stand_ins(Checker *checker, const Coupling *coupling, Span span) {
    for (int i = 0; i < coupling->members.count; i++)
        start_stand_ins(checker, coupling->members.items[i], span);
    for (int i = 0; coupling->system && i < coupling->system->stand_ins.count; i++) {
        const StandIn stand_in = coupling->system->stand_ins.items[i];
        add_store(checker, (Destination){.field = stand_in.field}, stand_in.reduction, span);
    }
}

/* The arguments are evaluated once, into a variable that also holds how far the analysis is. */
static const Expr *store_arguments(Checker *checker, const Analysis *analysis, Span span) {
    const int listed = analysis->frequencies ? shape_size(analysis->frequencies->shape)
                                             : analysis->coupling->unknowns.count;
    const Expr *slots =
        store(checker, "(analysis)",
              fit(checker, number_expr(checker, 0, span), VECTOR_SHAPE(SIM_ANALYSIS_LIST + listed)),
              span);
    for (int i = 0; i < SIM_ANALYSIS_ARGUMENTS; i++)
        if (analysis->arguments[i])
            add_store(checker, (Destination){.variable = slots->variable, .first = i},
                      analysis->arguments[i], span);
    if (analysis->frequencies)
        add_store(checker, (Destination){.variable = slots->variable, .first = SIM_ANALYSIS_LIST},
                  analysis->frequencies, span);
    if (analysis->load.variable) /* so that a param stops following its default */
        add_change(checker, analysis->load, analysis->load_value, span);
    start_stand_ins(checker, analysis->coupling, span);
    return slots;
}

static void bind_assembled(Checker *checker, const char *name, ActionKind kind,
                           const Analysis *analysis, Span span) {
    Expr *value = new_object(checker, TYPE_ASSEMBLED, span, analysis->coupling->system);
    value->count = (int)kind;
    bind_name(checker, BINDING_VALUE, name, (Span){0}, "solve")->value = value;
}

/* As any built-in, it yields to a name of the user's. */
static void bind_result(Checker *checker, Variable result) {
    const Binding *visible = find_name(checker, result.name);
    if (visible && visible->span.source)
        return;
    const Variable *variable = arena_copy(checker->arena, &result, 1, sizeof result);
    bind_name(checker, BINDING_VALUE, result.name, (Span){0}, "solve")->value =
        variable_expr(checker, variable, (Span){0});
}

static void bind_results(Checker *checker, const Analysis *analysis, Span span) {
    const AnalysisKind kind = analysis->kind;
    if (kind == ANALYSIS_ASSEMBLY) {
        bind_assembled(checker, "jacobian", ACTION_WRITE_JACOBIAN, analysis, span);
        bind_assembled(checker, "residual", ACTION_WRITE_RESIDUAL, analysis, span);
    } else if (kind >= ANALYSIS_MODES) {
        bind_result(checker, (Variable){.name = "mode", .slot = SIM_SLOT_MODE});
        bind_result(checker, (Variable){.name = "eigenvalue",
                                        .slot = SIM_SLOT_EIGENVALUE,
                                        .is_complex = kind == ANALYSIS_MODES,
                                        .unit = kind == ANALYSIS_MODES ? PER_SECOND : NO_UNIT});
        if (kind == ANALYSIS_BUCKLING)
            bind_result(checker, (Variable){.name = "load_factor", .slot = SIM_SLOT_EIGENVALUE});
    } else if (kind != ANALYSIS_STEADY) {
        bind_result(checker, (Variable){.name = "step", .slot = SIM_SLOT_STEP});
    }
    if (kind < ANALYSIS_HARMONIC)
        return;
    const FieldDecls outer = checker->amplitudes ? checker->amplitudes->fields : (FieldDecls){0};
    checker->amplitudes =
        new_amplitudes(checker, joined_fields(checker->arena, outer, analysis->coupling->unknowns));
}

static const Variable *frame_of(Checker *checker, const Analysis *analysis) {
    Variable *frame = NEW(checker->arena, Variable);
    const Variable *load = analysis->load.variable;
    if (analysis->kind == ANALYSIS_LOAD_STEPS && load)
        *frame = (Variable){.name = load->name, .unit = load->unit};
    else if (analysis->kind == ANALYSIS_TRANSIENT)
        *frame = (Variable){.name = "t", .unit = SECONDS};
    else if (analysis->kind == ANALYSIS_HARMONIC)
        *frame = (Variable){.name = "frequency", .unit = HERTZ};
    else
        frame->name = "mode";
    frame->slot = SIM_SLOT_FRAME;
    return frame;
}

void check_solve(Checker *checker, const Statement *statement) {
    const Analysis *given = analysis_of(checker, statement->value);
    if (!given)
        return;
    const Span span = {statement->span.source, statement->span.start, statement->value->span.end};
    const Position outside = checker->at;
    const Amplitudes *amplitudes = checker->amplitudes;
    Action *whole = add_action(checker, ACTION_ANALYSIS, span);
    checker->at.actions = &whole->body;
    const Expr *slots = store_arguments(checker, given, span);
    Analysis *analysis = arena_copy(checker->arena, given, 1, sizeof *given);
    analysis->slots = slots->variable;
    whole->analysis = analysis;
    const bool repeats = analysis->kind >= ANALYSIS_LOAD_STEPS;
    if (repeats)
        enter_loop(checker, span);
    add_action(checker, ACTION_SOLVE, span)->analysis = analysis;
    checker->at.assembled |= analysis->kind == ANALYSIS_ASSEMBLY;
    add_pause(checker, statement, analysis);
    if (repeats) {
        const Expr *ended =
            make_index(checker, slots, number_expr(checker, SIM_ANALYSIS_ENDED, span), span);
        break_unless(checker, APPLY(checker, OP_EQUAL, span, ended, number_expr(checker, 0, span)),
                     span);
        checker->at.frame = frame_of(checker, analysis);
    }
    bind_results(checker, analysis, span);
    check_block(checker, statement->body, NULL);
    checker->at = outside;
    checker->amplitudes = amplitudes;
}
