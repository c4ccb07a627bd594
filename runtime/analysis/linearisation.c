#include "analysis/linearisation.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

/* The rows of one node of one field. */
typedef struct NodeRows {
    const LinearSystem *system;
    int field;
    Index node, first;
    int count;
} NodeRows;

static NodeRows rows_of(const LinearSystem *system, int field, Index node) {
    const int count = system->matrix.components[field];
    return (NodeRows){system, field, node, system->matrix.field_start[field] + node * count, count};
}

/* Returns how many entries a free row has in held columns. With arrays, it moves them there. */
static size_t lift_row(NodeRows rows, int r, Index *columns, double *values) {
    const BlockMatrix *matrix = &rows.system->matrix;
    size_t count = 0;
    for (int other = 0; other < matrix->field_count; other++) {
        const Submatrix *part = sim_submatrix(matrix, rows.field, other);
        const int width = matrix->components[other];
        const bool *held = rows.system->held + matrix->field_start[other];
        if (!part->row_start)
            continue;
        for (size_t k = part->row_start[rows.node]; k < part->row_start[rows.node + 1]; k++)
            for (int c = 0; c < width; c++) {
                const Index column = part->columns[k] * width + c;
                if (columns && held[column]) {
                    double *entry = &part->values[(k * rows.count + r) * width + c];
                    columns[count] = matrix->field_start[other] + column;
                    values[count] = *entry;
                    *entry = 0;
                }
                count += held[column];
            }
    }
    return count;
}

static void clear_row(NodeRows rows, int r) {
    const BlockMatrix *matrix = &rows.system->matrix;
    for (int other = 0; other < matrix->field_count; other++) {
        const Submatrix *part = sim_submatrix(matrix, rows.field, other);
        const int width = matrix->components[other];
        if (!part->row_start)
            continue;
        for (size_t k = part->row_start[rows.node]; k < part->row_start[rows.node + 1]; k++)
            memset(&part->values[(k * rows.count + r) * width], 0, width * sizeof(double));
    }
}

static void count_lifted(NodeRows rows, const SparseMatrix *lifted) {
    size_t count = SIZE_MAX; /* the same for all rows of the node */
    for (int r = 0; r < rows.count; r++) {
        if (rows.system->held[rows.first + r])
            continue;
        count = count == SIZE_MAX ? lift_row(rows, r, NULL, NULL) : count;
        lifted->row_start[rows.first + r + 1] = count;
    }
}

static void move_lifted(NodeRows rows, const SparseMatrix *lifted) {
    for (int r = 0; r < rows.count; r++) {
        const size_t *start = lifted->row_start + rows.first + r;
        if (rows.system->held[rows.first + r])
            clear_row(rows, r);
        else if (start[1] > start[0])
            lift_row(rows, r, lifted->columns + start[0], lifted->values + start[0]);
    }
}

static void visit_nodes(const Context *context, const Linearisation *jacobian,
                        void (*visit)(NodeRows, const SparseMatrix *)) {
    const BlockMatrix *matrix = &jacobian->core.matrix;
    for (int field = 0; field < matrix->field_count; field++) {
        const Index nodes = sim_field_length(matrix, field) / matrix->components[field];
#pragma omp parallel for num_threads(sim_threads_for(context, sim_block_matrix_size(matrix)))
        for (Index node = 0; node < nodes; node++)
            visit(rows_of(&jacobian->core, field, node), &jacobian->lifted);
    }
}

SimStatus sim_set_held_apart(Pool *pool, Linearisation *jacobian) {
    SparseMatrix *lifted = &jacobian->lifted;
    *lifted = (SparseMatrix){.size = sim_unknown_count(&jacobian->core.matrix)};
    SIM_NEW(pool, lifted->row_start, (size_t)lifted->size + 1);
    visit_nodes(pool->context, jacobian, count_lifted);
    BlockRows rows = sim_sparse_rows(lifted);
    SIM_TRY(sim_reserve_blocks(pool, &rows));
    lifted->columns = rows.columns;
    lifted->values = rows.values;
    visit_nodes(pool->context, jacobian, move_lifted);
    return SIM_OK;
}

bool sim_linearisation_is_finite(const Context *context, const Linearisation *jacobian) {
    const BlockMatrix *matrix = &jacobian->core.matrix;
    const Unstored *unstored = jacobian->core.unstored;
    if (unstored)
        return sim_blocks_are_finite(context, &unstored->coarse) &&
               isfinite(sim_peak(context, sim_unknown_count(matrix), NULL, unstored->diagonal));
    const BlockRows lifted = sim_sparse_rows(&jacobian->lifted);
    return sim_blocks_are_finite(context, &lifted) && sim_block_matrix_is_finite(context, matrix);
}

void sim_copy_held(const Context *context, const LinearSystem *system, double factor,
                   const double *x, double *y) {
    const Index size = sim_unknown_count(&system->matrix);
#pragma omp parallel for num_threads(sim_threads_for(context, size))
    for (Index i = 0; i < size; i++)
        if (system->held[i])
            y[i] = factor == 0 ? 0 : factor * x[i];
}

SimStatus sim_linearisation_right_side(Context *context, const Linearisation *jacobian,
                                       const double *residual, double *right_side) {
    SIM_SCRATCH(scratch, context);
    const LinearSystem *core = &jacobian->core;
    const Index size = sim_unknown_count(&core->matrix);
    if (core->unstored) {
        double *held_part;
        SIM_NEW(&scratch, held_part, size);
        sim_copy_held(context, core, 1, residual, held_part);
        SIM_TRY(sim_apply(&jacobian->whole, held_part, right_side));
    } else {
        const BlockRows lifted = sim_sparse_rows(&jacobian->lifted);
        sim_blocks_apply(context, &lifted, 1, residual, 0, right_side);
    }
    sim_combine(context, size, -1, residual, 1, right_side);
    sim_copy_held(context, core, 0, residual, right_side);
    return SIM_OK;
}

SimStatus sim_linearisation_apply(const Context *context, const Linearisation *jacobian,
                                  const double *x, double *y) {
    if (jacobian->core.unstored) {
        SIM_TRY(sim_apply(&jacobian->whole, x, y));
    } else {
        const BlockRows lifted = sim_sparse_rows(&jacobian->lifted);
        sim_block_matrix_apply(context, &jacobian->core.matrix, x, y);
        sim_blocks_apply(context, &lifted, 1, x, 1, y);
    }
    sim_copy_held(context, &jacobian->core, 1, x, y);
    return SIM_OK;
}

void sim_linearisation_magnitude(const Context *context, const Linearisation *jacobian,
                                 const double *x, double *y) {
    const BlockRows lifted = sim_sparse_rows(&jacobian->lifted);
    sim_system_magnitude(context, &jacobian->core, x, y);
    sim_blocks_add_magnitude(context, &lifted, x, y);
    for (Index i = 0; i < sim_unknown_count(&jacobian->core.matrix); i++)
        y[i] = jacobian->core.held[i] ? fabs(x[i]) : y[i];
}
