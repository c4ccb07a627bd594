#include "program/constraints.h"
#include "assembly/batch.h"

static Index first_unknown(const Constraints *constraints, int field) {
    return constraints->matrix->field_start[sim_place_among(constraints->system->unknowns, field)];
}

/* Takes the values of line `number` where no later line overrides it. */
static void take_values(const Constraints *constraints, int number, const NodeValues *given) {
    const SimAssignment *fix = &constraints->system->fixes[number];
    const Index first = first_unknown(constraints, fix->field);
    const int stride = constraints->run->scene.program->fields[fix->field]->components;
    const double *value = given->values;
    for (Index i = 0; i < given->count; i++)
        for (int c = 0; c < fix->components.count; c++, value++) {
            const Index unknown = first + given->nodes[i] * stride + fix->components.items[c];
            if (constraints->line[unknown] > number + 1)
                continue;
            constraints->line[unknown] = number + 1;
            constraints->held[unknown] = !fix->coupled;
            constraints->values[unknown] = *value;
            constraints->shares[unknown] = given->shares[i];
        }
}

static SimStatus add_line(Pool *pool, Constraints *constraints, int number) {
    SimRun *run = constraints->run;
    const SimProgram *program = run->scene.program;
    const SimAssignment *fix = &constraints->system->fixes[number];
    const SimFormula *formula = program->formulas[fix->value.formula];
    const int region = fix->value.points >= 0 ? fix->value.points : formula->region;
    SIM_TRY(sim_require_members(run, region, &formula->place));
    NodeValues given;
    SIM_TRY(sim_evaluate_assignment(run, pool, fix, &given));
    if (given.count == 0)
        return SIM_FAIL_AT(&run->scene, &formula->place, SIM_BAD_INPUT,
                           "'%s' does not live on any part of '%s', so there is nothing to fix",
                           program->fields[fix->field]->name, program->regions[region]->label);
    take_values(constraints, number, &given);
    return fix->coupled ? sim_assembler_create(pool, &run->scene, &given.sweep, 1,
                                               constraints->system->unknowns,
                                               &constraints->couplings[number])
                        : SIM_OK;
}

SimStatus sim_constraints_create(SimRun *run, Pool *pool, const SimSystem *system,
                                 const BlockMatrix *matrix, Constraints *constraints) {
    const Index size = matrix->field_start[matrix->field_count];
    *constraints = (Constraints){.run = run, .system = system, .matrix = matrix};
    SIM_NEW(pool, constraints->line, size);
    SIM_NEW(pool, constraints->held, size);
    SIM_NEW(pool, constraints->values, size);
    SIM_NEW(pool, constraints->shares, size);
    SIM_NEW(pool, constraints->couplings, system->fix_count);
    for (int number = 0; number < system->fix_count; number++)
        SIM_TRY(add_line(pool, constraints, number));
    return SIM_OK;
}

SimStatus sim_constrain_residual(const Constraints *constraints, const double *x,
                                 double *residual) {
    SimRun *run = constraints->run;
    for (int number = 0; number < constraints->system->fix_count; number++) {
        const SimAssignment *fix = &constraints->system->fixes[number];
        if (!fix->coupled && constraints->system->linear)
            continue;
        SIM_SCRATCH(scratch, &run->context);
        NodeValues given;
        SIM_TRY(sim_evaluate_assignment(run, &scratch, fix, &given));
        take_values(constraints, number, &given);
    }
    const BlockMatrix *matrix = constraints->matrix;
    for (Index i = 0; i < matrix->field_start[matrix->field_count]; i++)
        if (constraints->line[i])
            residual[i] = x[i] - constraints->values[i];
    return SIM_OK;
}

/* The row of u - g. With null arrays, its greatest length. */
static size_t fixed_row(const Constraints *constraints, Index row, Index *columns, double *values) {
    const Assembler *coupling = constraints->couplings[constraints->line[row] - 1];
    const size_t count =
        coupling ? sim_block_matrix_row(sim_assembler_matrix(coupling), row, columns, values) : 0;
    if (!columns)
        return count + 1;
    size_t diagonal = 0;
    for (size_t k = 0; k < count; k++) {
        values[k] /= -constraints->shares[row];
        diagonal += columns[k] < row;
    }
    if (diagonal < count && columns[diagonal] == row) {
        values[diagonal] += 1;
        return count;
    }
    for (size_t k = count; k > diagonal; k--) {
        columns[k] = columns[k - 1];
        values[k] = values[k - 1];
    }
    columns[diagonal] = row;
    values[diagonal] = 1;
    return count + 1;
}

static size_t constrained_row(const Constraints *constraints, Index row, Index *columns,
                              double *values) {
    return constraints->line[row] ? fixed_row(constraints, row, columns, values)
                                  : sim_block_matrix_row(constraints->matrix, row, columns, values);
}

SimStatus sim_constrain_jacobian(const Constraints *constraints, Pool *pool,
                                 SparseMatrix *jacobian) {
    for (int number = 0; number < constraints->system->fix_count; number++)
        if (constraints->couplings[number])
            sim_assemble_jacobian(constraints->couplings[number]);
    *jacobian =
        (SparseMatrix){.size = constraints->matrix->field_start[constraints->matrix->field_count]};
    size_t room = 0;
    for (Index row = 0; row < jacobian->size; row++)
        room += constrained_row(constraints, row, NULL, NULL);
    SIM_NEW(pool, jacobian->row_start, (size_t)jacobian->size + 1);
    SIM_NEW(pool, jacobian->columns, room);
    SIM_NEW(pool, jacobian->values, room);
    size_t *start = jacobian->row_start;
    for (Index row = 0; row < jacobian->size; row++)
        start[row + 1] =
            start[row] + constrained_row(constraints, row, jacobian->columns + start[row],
                                         jacobian->values + start[row]);
    return SIM_OK;
}

SimStatus sim_constraints_diagnose(const Constraints *constraints, SimKernelRole role) {
    SimRun *run = constraints->run;
    for (int number = 0; number < constraints->system->fix_count; number++) {
        SIM_SCRATCH(scratch, &run->context);
        NodeValues given;
        SIM_TRY(
            sim_evaluate_assignment(run, &scratch, &constraints->system->fixes[number], &given));
        SIM_TRY(sim_sweep_diagnose(&run->scene, given.sweep,
                                   role == SIM_KERNEL_RESIDUAL ? SIM_KERNEL_VALUES : role));
    }
    return SIM_OK;
}
