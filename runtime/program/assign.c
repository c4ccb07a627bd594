/* Evaluates a formula at the nodes of a field: the work of `set`, and of `fix`. */
#include "assembly/batch.h"
#include "program/evaluation.h"

typedef struct Collector {
    const SimFormula *formula;
    Index *place_of; /* for each node of the field, 1 more than its place in the result */
    NodeValues *result;
} Collector;

void sim_add_to_mean(const SimFormula *formula, int count, const double *values, double *mean) {
    for (int c = 0; c < formula->components && (count == 1 || formula->jumps); c++)
        mean[c] += (values[c] - mean[c]) / count;
}

/* Without `values`, the node only gets its place. */
static void collect(const Collector *collector, Index node, const double *values) {
    NodeValues *result = collector->result;
    if (!collector->place_of[node]) {
        result->nodes[result->count] = node;
        collector->place_of[node] = ++result->count;
    }
    const size_t place = (size_t)collector->place_of[node] - 1;
    if (values)
        sim_add_to_mean(collector->formula, ++result->shares[place], values,
                        result->values + place * (size_t)collector->formula->components);
}

/* A gap on the edge of a field's region must have been filled from the other side. */
static SimStatus require_filled(SimRun *run, const Collector *collector, int field,
                                const Samples *samples) {
    const Sweep *sweep = collector->result->sweep;
    for (Index entry = 0; samples->gaps && !sweep->locations && entry < sweep->entry_count;
         entry++) {
        Index nodes[SIM_MAX_ELEMENT_NODES];
        const int count = sim_field_nodes_on(&run->scene, field, sweep->region, entry, nodes);
        for (int i = 0; i < count; i++)
            if (collector->result->shares[collector->place_of[nodes[i]] - 1] == 0)
                return sim_report_absence(&run->scene, sweep,
                                          samples->gaps[samples->start[entry] + (size_t)i] - 1,
                                          entry);
    }
    return SIM_OK;
}

SimStatus sim_evaluate_assignment(SimRun *run, Pool *pool, const SimAssignment *assignment,
                                  NodeValues *result) {
    SIM_PHASE(&run->profile, PHASE_EVALUATION);
    SIM_SCRATCH(scratch, &run->context);
    const SimFormula *formula = run->scene.program->formulas[assignment->value.formula];
    const int points = assignment->value.points;
    Index *nearest = NULL;
    *result = (NodeValues){0};
    if (points >= 0) {
        double(*positions)[3];
        SIM_TRY(sim_nearest_nodes(run, &scratch, assignment->field, points, &nearest, &positions));
        SIM_TRY(sim_sweep_at(run, pool, formula, run->scene.regions[points].point_count, positions,
                             &result->sweep));
    } else {
        SIM_TRY(sim_term_sweep(run, pool, assignment->value, &result->sweep));
    }
    const Sweep *sweep = result->sweep;
    Samples samples;
    SIM_TRY(sim_sweep_sample(&scratch, &run->scene, sweep, KEEP_ALL, &samples));
    result->finite = samples.finite;

    const Index node_count = run->scene.fields[assignment->field].space->node_count;
    const size_t most = SIM_MIN((size_t)node_count, samples.start[sweep->entry_count]);
    Collector collector = {.formula = formula, .result = result};
    SIM_NEW(&scratch, collector.place_of, node_count);
    SIM_NEW(pool, result->nodes, most);
    SIM_NEW(pool, result->shares, most);
    SIM_NEW(pool, result->values, most * (size_t)formula->components);
    for (Index entry = 0; entry < sweep->entry_count; entry++) {
        Index nodes[SIM_MAX_ELEMENT_NODES];
        const int count = nearest ? 1
                                  : sim_field_nodes_on(&run->scene, assignment->field,
                                                       sweep->region, entry, nodes);
        for (int i = 0; i < count; i++) {
            const size_t point = samples.start[entry] + (size_t)i;
            collect(&collector, nearest ? nearest[entry] : nodes[i],
                    samples.gaps && samples.gaps[point]
                        ? NULL
                        : samples.values + point * (size_t)formula->components);
        }
    }
    return require_filled(run, &collector, assignment->field, &samples);
}

SimStatus sim_assign(SimRun *run, const SimAssignment *assignment) {
    SIM_SCRATCH(scratch, &run->context);
    SIM_TRY(sim_refresh_term(run, assignment->value, &(Stamp){0}));
    NodeValues given;
    SIM_TRY(sim_evaluate_assignment(run, &scratch, assignment, &given));
    if (!given.finite)
        return sim_sweep_diagnose(&run->scene, given.sweep, SIM_KERNEL_VALUES);
    const size_t stride = (size_t)run->scene.program->fields[assignment->field]->components;
    double *values = run->scene.fields[assignment->field].values;
    const double *value = given.values;
    for (Index i = 0; i < given.count; i++)
        for (int c = 0; c < assignment->components.count; c++)
            values[(size_t)given.nodes[i] * stride + (size_t)assignment->components.items[c]] =
                *value++;
    sim_field_changed(run, assignment->field);
    return SIM_OK;
}
