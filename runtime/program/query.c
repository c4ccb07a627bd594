/* The reductions. */
#include "program/evaluation.h"
#include "program/tables.h"

#include <math.h>
#include <string.h>

/* A compensated sum, so that the error does not grow with the number of cells. */
static double sum_of(const double *values, size_t count, size_t step) {
    double sum = 0, lost = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = values[i * step], next = sum + value;
        lost += fabs(sum) >= fabs(value) ? (sum - next) + value : (value - next) + sum;
        sum = next;
    }
    return sum + lost;
}

static double extreme_of(const double *values, size_t count, size_t step, bool largest) {
    double extreme = values[0];
    for (size_t i = 1; i < count; i++)
        extreme = (largest ? fmax : fmin)(extreme, values[i * step]);
    return extreme;
}

static SimStatus reduce(SimRun *run, const SimQuery *query, double *result) {
    SIM_SCRATCH(scratch, &run->context);
    const bool sums = query->kind == SIM_QUERY_INTEGRAL, largest = query->kind == SIM_QUERY_MAXIMUM;
    SIM_TRY(sim_refresh_term(run, query->term, &(Stamp){0}));
    if (!sums)
        SIM_TRY(sim_require_members(
            run, query->term.points >= 0 ? query->term.points : query->region, &query->place));
    const Sweep *sweep;
    Samples samples;
    SIM_TRY(sim_term_sweep(run, &scratch, query->term, &sweep));
    SIM_TRY(sim_sample_finite(run, &scratch, sweep,
                              sums      ? KEEP_ALL
                              : largest ? KEEP_LARGEST
                                        : KEEP_SMALLEST,
                              &samples));
    const size_t count = (size_t)sweep->entry_count,
                 components = (size_t)sweep->formula->components;
    for (size_t c = 0; c < components; c++) {
        result[c] = sums ? sum_of(samples.values + c, count, components)
                         : extreme_of(samples.values + c, count, components, largest);
        if (!isfinite(result[c]))
            return SIM_FAIL(&run->context, SIM_SOLVE_FAILED,
                            "this value is not finite: it overflows");
    }
    return SIM_OK;
}

static SimStatus evaluate_at(SimRun *run, const SimQuery *query, double *result) {
    SIM_SCRATCH(scratch, &run->context);
    const SimFormula *formula = run->scene.program->formulas[query->term.formula];
    double position[3] = {0};
    memcpy(position, &run->scene.slots[query->arguments[0].slot],
           (size_t)query->arguments[0].size * sizeof(double));
    SIM_TRY(sim_refresh_term(run, query->term, &(Stamp){0}));
    Location found[SIM_MAX_LOCATIONS];
    int count = 0;
    const Sweep *sweep;
    Samples samples;
    SIM_TRY(sim_locate_for(run, formula, position, found, &count));
    SIM_TRY(sim_sweep_create(&scratch, &run->scene, formula, found, count, &sweep));
    SIM_TRY(sim_sample_finite(run, &scratch, sweep, KEEP_ALL, &samples));
    for (int c = 0; c < formula->components; c++)
        result[c] = sum_of(samples.values + c, (size_t)count, (size_t)formula->components) / count;
    return SIM_OK;
}

static double sum_marked(const double *values, const bool *marked, Index node_count, int stride) {
    double sum = 0;
    for (Index node = 0; node < node_count; node++)
        sum += marked[node] ? values[(size_t)node * (size_t)stride] : 0;
    return sum;
}

/* The field is a view if the reaction is that of an amplitude. */
static SimStatus sum_reactions(SimRun *run, const SimQuery *query, double *result) {
    SIM_SCRATCH(scratch, &run->context);
    const SimField *field = run->scene.program->fields[query->field];
    const bool of_amplitude = field->base >= 0;
    SIM_TRY(sim_refresh_field(run, query->field));
    SIM_TRY(sim_refresh_region(run, query->region));
    double *const *copies = run->fields[of_amplitude ? field->base : query->field].copies;
    if (!copies[of_amplitude ? field->copy + 1 : SIM_COPY_FIXED])
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "'%s' has no reaction: it has not been solved for on its present mesh",
                        field->name);
    const Index node_count = run->scene.fields[query->field].space->node_count;
    bool *marked, any = of_amplitude;
    SIM_TRY(sim_mark_nodes(run, &scratch, query->field, query->region, &marked));
    for (int part = 0; part <= of_amplitude; part++)
        for (int c = 0; c < field->layout.count; c++) {
            const int own = field->layout.items[c];
            *result++ =
                sum_marked(copies[of_amplitude ? field->copy + part : SIM_COPY_REACTION] + own,
                           marked, node_count, field->components);
            any = any || sum_marked(copies[SIM_COPY_FIXED] + own, marked, node_count,
                                    field->components) > 0;
        }
    if (!any)
        sim_warn(&run->context, "%s: no value of '%s' is fixed on '%s', so its reaction there is 0",
                 query->place.position, field->name,
                 run->scene.program->regions[query->region]->label);
    return SIM_OK;
}

static SimStatus count_values(SimRun *run, const SimQuery *query, double *result) {
    SIM_TRY(sim_refresh_field(run, query->field));
    *result = (double)run->scene.fields[query->field].space->node_count *
              run->scene.program->fields[query->field]->components;
    return SIM_OK;
}

static SimStatus fetch_values(SimRun *run, const SimQuery *query, double *result) {
    SIM_TRY(sim_refresh_field(run, query->field));
    memcpy(result, run->scene.fields[query->field].values,
           sim_field_size(run, query->field) * sizeof *result);
    return SIM_OK;
}

static SimStatus join(SimRun *run, const SimQuery *query, double *result) {
    SIM_SCRATCH(scratch, &run->context);
    char numbers[2][32], *joined;
    const char *parts[2];
    for (int i = 0; i < 2; i++) {
        const SimItem *item = &query->arguments[i];
        snprintf(numbers[i], sizeof numbers[i], "%.10g", run->scene.slots[item->slot] + 0.0);
        parts[i] = item->is_text ? sim_text_in(run, item->slot) : numbers[i];
    }
    const size_t size = strlen(parts[0]) + strlen(parts[1]) + 1;
    SIM_NEW(&scratch, joined, size);
    snprintf(joined, size, "%s%s", parts[0], parts[1]);
    return sim_text_number(run, joined, result);
}

SimStatus sim_query(SimRun *run, const SimQuery *query) {
    typedef SimStatus Answer(SimRun *, const SimQuery *, double *);
    static Answer *const ANSWERS[] = {[SIM_QUERY_INTEGRAL] = reduce,
                                      [SIM_QUERY_MAXIMUM] = reduce,
                                      [SIM_QUERY_MINIMUM] = reduce,
                                      [SIM_QUERY_AT] = evaluate_at,
                                      [SIM_QUERY_DOFS] = count_values,
                                      [SIM_QUERY_REACTION] = sum_reactions,
                                      [SIM_QUERY_TABLE] = sim_query_table,
                                      [SIM_QUERY_VALUES] = fetch_values,
                                      [SIM_QUERY_JOIN] = join};
    SIM_PHASE(&run->profile, PHASE_EVALUATION);
    return sim_place_failure(
        &run->scene, &query->place,
        ANSWERS[query->kind](run, query, &run->scene.slots[query->result_slot]));
}
