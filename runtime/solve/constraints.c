#include "solve/constraints.h"
#include "assembly/batch.h"

#include <string.h>

/* A constraint is dropped if the others leave less of it than this. Normals that two lines find at
 * one node of a smooth boundary differ by the angle between its facets, and must count as one. */
static const double INDEPENDENT = 1e-8, DISTINCT_NORMALS = 0.4;

static const SimFormula *formula_of(const Constraints *constraints, int line) {
    return constraints->run->scene.program
        ->formulas[constraints->system->fixes[line].value.formula];
}

Index sim_unknown_at(const Constraints *constraints, int field, Index node, int component) {
    const int place = sim_place_among(constraints->system->unknowns, field);
    return constraints->matrix->field_start[place] + node * constraints->matrix->components[place] +
           component;
}

bool sim_only_holds(const Constraints *constraints) {
    for (int line = 0; line < constraints->system->fix_count; line++)
        if (constraints->fixes[line].coupling)
            return false;
    return constraints->elimination.masters.start[constraints->elimination.size] == 0;
}

static size_t value_count(const Constraints *constraints, int line) {
    return (size_t)constraints->fixes[line].nodes.count *
           (size_t)formula_of(constraints, line)->components;
}

static SimStatus find_nodes(Pool *pool, const Constraints *constraints, int line) {
    SimRun *run = constraints->run;
    const SimProgram *program = run->scene.program;
    const SimAssignment *spec = &constraints->system->fixes[line];
    const SimFormula *formula = formula_of(constraints, line);
    Fix *fix = &constraints->fixes[line];
    const int region = spec->value.points >= 0 ? spec->value.points : formula->region;
    SIM_TRY(sim_require_members(run, region, &formula->place));
    SIM_TRY(sim_evaluate_assignment(run, pool, spec, &fix->nodes));
    if (fix->nodes.count == 0)
        return SIM_FAIL_AT(&run->scene, &formula->place, SIM_BAD_INPUT,
                           "'%s' does not live on any part of '%s', so there is nothing to fix",
                           program->fields[spec->field]->name, program->regions[region]->label);
    if (spec->directed && !fix->nodes.finite)
        SIM_TRY(sim_sweep_diagnose(&run->scene, fix->nodes.sweep, SIM_KERNEL_VALUES));
    if (!spec->coupled)
        return SIM_OK;
    SIM_TRY(sim_assembler_create(pool, &run->scene, &fix->nodes.sweep, 1,
                                 constraints->system->unknowns, &fix->coupling));
    return sim_prepare_matrix(fix->coupling);
}

static SimStatus list_given(Pool *pool, Constraints *constraints) {
    size_t count = 0;
    for (int line = 0; line < constraints->system->fix_count; line++) {
        SIM_TRY(find_nodes(pool, constraints, line));
        count += value_count(constraints, line);
    }
    SIM_NEW(pool, constraints->given, count);
    double *next = constraints->given;
    for (int line = 0; line < constraints->system->fix_count; line++) {
        NodeValues *nodes = &constraints->fixes[line].nodes;
        nodes->values = memcpy(next, nodes->values, value_count(constraints, line) * sizeof *next);
        next += value_count(constraints, line);
    }
    return SIM_OK;
}

static SimStatus eliminate_line(const Constraints *constraints, int line, double least,
                                Eliminator *eliminator) {
    const SimAssignment *spec = &constraints->system->fixes[line];
    const NodeValues *nodes = &constraints->fixes[line].nodes;
    Index source = constraints->matrix->field_start[constraints->matrix->field_count] +
                   (Index)(nodes->values - constraints->given);
    for (Index i = 0; i < nodes->count; i++) {
        if (spec->directed)
            SIM_TRY(sim_fix_directions(constraints, line, i, least, eliminator));
        for (int c = 0; c < spec->components.count; c++) {
            const Index unknown = sim_unknown_at(constraints, spec->field, nodes->nodes[i],
                                                 spec->components.items[c]);
            constraints->fixed[unknown] = FIXITY_BOUND;
            if (!spec->directed)
                SIM_TRY(
                    sim_eliminate(eliminator, (Share[]){{unknown, 1}, {source++, -1}}, 2, least));
        }
    }
    return SIM_OK;
}

/* A later `fix` wins, and any wins over a `tie`: so they are taken in that order. */
static SimStatus eliminate(Pool *pool, Constraints *constraints, Index size) {
    SIM_SCRATCH(scratch, pool->context);
    const SimSystem *system = constraints->system;
    double least = INDEPENDENT;
    for (int line = 0; line < system->fix_count; line++)
        if (system->fixes[line].directed && formula_of(constraints, line)->jumps)
            least = DISTINCT_NORMALS;
    Eliminator *eliminator;
    SIM_TRY(sim_eliminator_create(&scratch, size, &eliminator));
    for (int line = system->fix_count - 1; line >= 0; line--)
        SIM_TRY(eliminate_line(constraints, line, least, eliminator));
    for (int i = 0; i < system->tie_count; i++)
        SIM_TRY(sim_place_failure(&constraints->run->scene, &system->ties[i].place,
                                  sim_tie_nodes(constraints, &system->ties[i], eliminator)));
    return sim_eliminator_finish(eliminator, pool, &constraints->elimination);
}

int sim_line_of_source(const Constraints *constraints, Index source) {
    int line = constraints->system->fix_count - 1;
    while (constraints->fixes[line].nodes.values > constraints->given + source)
        line--;
    return line;
}

static SimStatus make_constraints(SimRun *run, const SimSystem *system, SystemState *state) {
    SIM_PHASE(&run->profile, PHASE_CONSTRAINTS);
    Pool *pool = &state->constraint_pool;
    sim_pool_release(pool);
    state->constrained = 0;
    SIM_NEW(pool, state->constraints, 1);
    Constraints *made = state->constraints;
    *made = (Constraints){
        .run = run, .system = system, .matrix = sim_assembler_matrix(state->assembler)};
    const Index size = made->matrix->field_start[made->matrix->field_count];
    SIM_NEW(pool, made->fixes, system->fix_count);
    SIM_NEW(pool, made->held, size);
    SIM_NEW(pool, made->fixed, size);
    SIM_TRY(list_given(pool, made));
    SIM_TRY(eliminate(pool, made, size));
    const Shares *sources = &made->elimination.sources;
    for (Index i = 0; i < size; i++) {
        made->held[i] = made->elimination.bound[i];
        for (size_t k = sources->start[i]; k < sources->start[i + 1]; k++)
            made->held[i] &=
                !made->fixes[sim_line_of_source(made, sources->items[k].index)].coupling;
        const size_t *masters = made->elimination.masters.start;
        if (made->held[i] && masters[i] == masters[i + 1] && made->fixed[i] != FIXITY_FREE)
            made->fixed[i] = FIXITY_PRESCRIBED;
    }
    state->constrained = ++run->clock;
    return SIM_OK;
}

/* `turned` is set if a direction is not what it was. */
static SimStatus evaluate_line(const Constraints *constraints, int line, bool *turned) {
    SIM_SCRATCH(scratch, &constraints->run->context);
    const SimAssignment *spec = &constraints->system->fixes[line];
    const size_t stride = (size_t)formula_of(constraints, line)->components;
    double *kept = constraints->fixes[line].nodes.values;
    NodeValues nodes;
    SIM_TRY(sim_evaluate_assignment(constraints->run, &scratch, spec, &nodes));
    for (size_t i = 0; i < value_count(constraints, line); i++) {
        *turned |= kept[i] != nodes.values[i] && i % stride >= (size_t)spec->components.count;
        kept[i] = nodes.values[i];
    }
    return SIM_OK;
}

SimStatus sim_refresh_constraints(SimRun *run, const SimSystem *system, SystemState *state) {
    Stamp latest = state->made;
    for (int line = 0; line < system->fix_count; line++)
        SIM_TRY(sim_refresh_term(run, system->fixes[line].value, &latest));
    for (int i = 0; i < 2 * system->tie_count; i++) {
        const int region = i % 2 ? system->ties[i / 2].to : system->ties[i / 2].from;
        SIM_TRY(sim_refresh_region(run, region));
        latest = SIM_MAX(latest, run->regions[region].made);
    }
    bool outdated = state->constrained < latest;
    for (int line = 0; line < system->fix_count && !outdated; line++)
        SIM_TRY(evaluate_line(state->constraints, line, &outdated));
    return outdated ? make_constraints(run, system, state) : SIM_OK;
}

SimStatus sim_evaluate_fixes(const Constraints *constraints, bool only_coupled) {
    for (int line = 0; line < constraints->system->fix_count; line++)
        if (!only_coupled || constraints->fixes[line].coupling)
            SIM_TRY(evaluate_line(constraints, line, &(bool){false}));
    return SIM_OK;
}

void sim_constrain_residual(const Constraints *constraints, const double *origin, const double *z,
                            double *residual) {
    const Elimination *elimination = &constraints->elimination;
    sim_reduce_residual(elimination, residual);
    for (Index i = 0; i < elimination->size; i++)
        if (elimination->bound[i])
            residual[i] = z[i] - (sim_sum_shares(&elimination->sources, i, constraints->given) -
                                  (origin ? origin[i] : 0));
}

SimStatus sim_constraints_diagnose(const Constraints *constraints, SimKernelRole role) {
    for (int line = 0; line < constraints->system->fix_count; line++)
        SIM_TRY(sim_sweep_diagnose(&constraints->run->scene, constraints->fixes[line].nodes.sweep,
                                   role == SIM_KERNEL_RESIDUAL ? SIM_KERNEL_VALUES : role));
    return SIM_OK;
}
