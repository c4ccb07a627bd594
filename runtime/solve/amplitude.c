#include "solve/amplitude.h"
#include "algebra/matrix_sum.h"
#include "algebra/vector.h"
#include "base/reals.h"

#include <fenv.h>
#include <string.h>

static int part_count(const Solve *solve) {
    return 1 + solve->system->is_complex;
}

static void choose_part(const Solve *solve, int part) {
    solve->run->scene.slots[SIM_SLOT_IMAGINARY] = part;
}

SimStatus sim_amplitudes_create(Pool *pool, const Solve *solve, Amplitudes *amplitudes) {
    SIM_NEW(pool, amplitudes->parts[0], solve->size);
    SIM_NEW(pool, amplitudes->parts[1], solve->size);
    return SIM_OK;
}

SimStatus sim_complex_jacobian(const Solve *solve, Pool *pool, double diagonal,
                               ComplexJacobian *jacobian) {
    for (int part = 0; part < part_count(solve); part++) {
        SIM_SCRATCH(scratch, pool->context);
        const double own_diagonal = part == 0 ? diagonal : 0;
        Linearisation reduced;
        choose_part(solve, part);
        SIM_TRY(sim_fill_jacobian(solve));
        SIM_TRY(sim_reduced_jacobian(solve, &scratch, own_diagonal, &reduced));
        SIM_TRY(sim_block_matrix_to_sparse(pool, &reduced.core.matrix, reduced.core.held,
                                           own_diagonal, &jacobian->cores[part]));
        SIM_TRY(sim_matrix_sum(pool, solve->size, 1, &(Summand){1, &reduced.lifted},
                               &jacobian->lifted[part]));
    }
    jacobian->matrix = (ComplexMatrix){&jacobian->cores[0],
                                       solve->system->is_complex ? &jacobian->cores[1] : NULL};
    return SIM_OK;
}

SimStatus sim_complex_residual(const Solve *solve, int part, double *assembled,
                               double *constrained) {
    SIM_SCRATCH(scratch, &solve->run->context);
    double *z;
    SIM_NEW(&scratch, z, solve->size);
    if (part == 0)
        SIM_TRY(sim_gather_copy(solve, SIM_COPY_VALUE, z));
    sim_to_reduced(&solve->constraints->elimination, z);
    choose_part(solve, part);
    SIM_TRY(sim_refresh_reductions(solve));
    SIM_TRY(sim_evaluate_fixes(solve->constraints, false));
    SIM_TRY(sim_fill_residual(solve, FE_TONEAREST));
    memcpy(assembled, solve->state->residual, (size_t)solve->size * sizeof *assembled);
    memcpy(constrained, assembled, (size_t)solve->size * sizeof *assembled);
    sim_constrain_residual(solve->constraints, NULL, z, constrained);
    return sim_all_finite(constrained, (size_t)solve->size)
               ? SIM_OK
               : sim_diagnose(solve, SIM_KERNEL_RESIDUAL);
}

static SimStatus factorise(const Solve *solve, const ComplexJacobian *jacobian) {
    SIM_PHASE(&solve->run->profile, PHASE_FACTORISATION);
    ComplexSolver **solver = &solve->state->complex_solver;
    if (!*solver)
        SIM_TRY(sim_complex_solver_create(&solve->run->context, solver));
    return sim_complex_solver_refresh(*solver, jacobian->matrix, solve->system->symmetric,
                                      solve->matrix->field_count, solve->matrix->field_start);
}

SimStatus sim_respond(const Solve *solve, const ComplexJacobian *jacobian, Amplitudes residual,
                      bool *singular) {
    SIM_SCRATCH(scratch, &solve->run->context);
    SIM_TRY(factorise(solve, jacobian));
    *singular = sim_complex_solver_null_vector(solve->state->complex_solver) != NULL;
    if (*singular)
        return SIM_OK;
    SIM_PHASE(&solve->run->profile, PHASE_SOLUTION);
    Amplitudes step;
    SIM_TRY(sim_amplitudes_create(&scratch, solve, &step));
    for (int part = 0; part < 2; part++) {
        sim_combine(scratch.context, solve->size, -1, residual.parts[part], 0, step.parts[part]);
        for (int own = 0; own < part_count(solve); own++) {
            const BlockRows lifted = sim_sparse_rows(&jacobian->lifted[own]);
            sim_blocks_apply(scratch.context, &lifted, own > part ? -1 : 1,
                             residual.parts[part ^ own], 1, step.parts[part]);
        }
    }
    SIM_TRY(sim_complex_solver_solve(solve->state->complex_solver, step.parts[0], step.parts[1]));
    for (int part = 0; part < 2; part++) {
        sim_from_reduced(&solve->constraints->elimination, step.parts[part]);
        memcpy(residual.parts[part], step.parts[part], (size_t)solve->size * sizeof(double));
    }
    return SIM_OK;
}

bool sim_reads_complex_reactions(const SimRun *run) {
    for (int field = 0; field < run->scene.program->field_count; field++)
        if (run->scene.program->fields[field]->copy == SIM_COPY_REACTION_AMPLITUDE)
            return true;
    return false;
}

SimStatus sim_add_reactions(const Solve *solve, const double factor[2], Amplitudes x,
                            Amplitudes reactions) {
    SIM_SCRATCH(scratch, &solve->run->context);
    Index *columns;
    double *values;
    SIM_NEW(&scratch, columns, solve->size);
    SIM_NEW(&scratch, values, solve->size);
    for (int part = 0; part < part_count(solve); part++) {
        const double re = part == 0 ? factor[0] : -factor[1],
                     im = part == 0 ? factor[1] : factor[0];
        choose_part(solve, part);
        SIM_TRY(sim_fill_jacobian(solve));
        for (Index row = 0; row < solve->size; row++) {
            const size_t count = solve->constraints->fixed[row] != FIXITY_FREE
                                     ? sim_block_matrix_row(solve->matrix, row, columns, values)
                                     : 0;
            for (size_t k = 0; k < count; k++) {
                reactions.parts[0][row] +=
                    values[k] * (re * x.parts[0][columns[k]] - im * x.parts[1][columns[k]]);
                reactions.parts[1][row] +=
                    values[k] * (re * x.parts[1][columns[k]] + im * x.parts[0][columns[k]]);
            }
        }
    }
    for (Index row = 0; row < solve->size; row++)
        for (int part = 0; part < 2; part++)
            reactions.parts[part][row] *= solve->constraints->fixed[row] != FIXITY_FREE;
    return SIM_OK;
}

SimStatus sim_scatter_amplitudes(const Solve *solve, int copy, Amplitudes amplitudes) {
    SIM_TRY(sim_scatter_copy(solve, copy, amplitudes.parts[0]));
    return sim_scatter_copy(solve, copy + 1, amplitudes.parts[1]);
}
