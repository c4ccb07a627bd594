/* Equilibration alone has many answers, and on a saddle point it may pick one that leaves the main
 * block negligible beside the constraints. So it only comes last:
 *
 * 1. each field is scaled by its own diagonal block;
 * 2. whole fields are scaled until no coupling exceeds 1, the smaller field giving way;
 * 3. unknowns without a diagonal block, the multipliers, are scaled by what they couple to;
 * 4. Ruiz's iteration evens out what is left.
 */
#include "direct/scaling.h"

#include <math.h>
#include <string.h>

enum { MAX_SWEEPS = 40, MAX_EXPONENT = 1000 };

/* A factor of 0 is one that is not chosen yet. */
typedef struct Scaling {
    const SparseMatrix *matrix;
    bool symmetric;
    int field_count;
    const Index *field_start;
    double *rows, *columns;
    double *row_largest, *column_largest;
} Scaling;

static double shifted(double factor, int exponent) {
    return ldexp(1, SIM_MAX(-MAX_EXPONENT, SIM_MIN(ilogb(factor) + exponent, MAX_EXPONENT)));
}

/* The unknowns of a field share a unit, so without symmetry to keep only rows need scaling. That
 * also suits the rows of constraints, whose size has nothing to do with that of the others. */
static void scale_diagonal_block(Scaling *scaling, Index first, Index end) {
    const SparseMatrix *matrix = scaling->matrix;
    for (Index i = first; i < end; i++) {
        double largest = 0;
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
            if (matrix->columns[k] >= first && matrix->columns[k] < end)
                largest = SIM_MAX(largest, fabs(matrix->values[k]));
        if (largest == 0)
            continue;
        scaling->rows[i] = shifted(1, -ilogb(largest) / (scaling->symmetric ? 2 : 1));
        scaling->columns[i] = scaling->symmetric ? scaling->rows[i] : 1;
    }
}

static double largest_in_block(const Scaling *scaling, int row_field, int column_field) {
    const SparseMatrix *matrix = scaling->matrix;
    const Index *start = scaling->field_start;
    double largest = 0;
    for (Index i = start[row_field]; i < start[row_field + 1]; i++)
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
            const Index j = matrix->columns[k];
            if (j >= start[column_field] && j < start[column_field + 1])
                largest = SIM_MAX(largest,
                                  scaling->rows[i] * fabs(matrix->values[k]) * scaling->columns[j]);
        }
    return largest;
}

static bool gives_way(const Scaling *scaling, int field, int other) {
    const Index *start = scaling->field_start;
    const Index excess = (start[other + 1] - start[other]) - (start[field + 1] - start[field]);
    return excess > 0 || (excess == 0 && other < field);
}

/* Shifts a field's rows against its columns, which keeps its diagonal block as it is. Only if the
 * couplings are too strong both ways does that block shrink: it was a mere stabilisation. */
static void tame_couplings(Scaling *scaling, int field) {
    double in_rows = 0, in_columns = 0;
    for (int other = 0; other < scaling->field_count; other++)
        if (gives_way(scaling, field, other)) {
            in_rows = fmax(in_rows, largest_in_block(scaling, field, other));
            in_columns = fmax(in_columns, largest_in_block(scaling, other, field));
        }
    const int row_room = -ilogb(fmin(fmax(in_rows, 0x1p-1000), 0x1p1000));
    const int column_room =
        scaling->symmetric ? row_room : -ilogb(fmin(fmax(in_columns, 0x1p-1000), 0x1p1000));
    const int row_shift = SIM_MIN(row_room, SIM_MAX(0, -column_room));
    const int column_shift = SIM_MIN(column_room, SIM_MAX(0, -row_room));
    for (Index i = scaling->field_start[field]; i < scaling->field_start[field + 1]; i++)
        if (scaling->rows[i] != 0) {
            scaling->rows[i] = shifted(scaling->rows[i], row_shift);
            scaling->columns[i] = shifted(scaling->columns[i], column_shift);
        }
}

static void tame_fields_from_largest(Scaling *scaling) {
    for (int rank = 1; rank < scaling->field_count; rank++)
        for (int field = 0; field < scaling->field_count; field++) {
            int larger_fields = 0;
            for (int other = 0; other < scaling->field_count; other++)
                larger_fields += gives_way(scaling, field, other);
            if (larger_fields == rank)
                tame_couplings(scaling, field);
        }
}

/* The largest entry of each row and column, before its own factor and after those across it. */
static void find_largest(Scaling *scaling) {
    const SparseMatrix *matrix = scaling->matrix;
    double *column_largest = scaling->column_largest;
    memset(column_largest, 0, (size_t)matrix->size * sizeof *column_largest);
    for (Index i = 0; i < matrix->size; i++) {
        double largest = 0;
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
            const Index j = matrix->columns[k];
            const double size = fabs(matrix->values[k]);
            largest = SIM_MAX(largest, size * scaling->columns[j]);
            column_largest[j] = SIM_MAX(column_largest[j], size * scaling->rows[i]);
        }
        scaling->row_largest[i] = largest;
    }
    if (scaling->symmetric)
        memcpy(column_largest, scaling->row_largest, (size_t)matrix->size * sizeof *column_largest);
}

/* Improves a factor, given the largest entry that it multiplies; tells whether it changed. */
typedef bool Adjustment(double *factor, double largest);

static bool choose_if_open(double *factor, double largest) {
    if (*factor != 0 || largest == 0 || isinf(largest))
        return false;
    *factor = shifted(1, -ilogb(largest));
    return true;
}

static bool move_halfway(double *factor, double largest) {
    if (largest == 0 || isinf(largest))
        return false;
    const double before = *factor;
    *factor = shifted(before, -(ilogb(before) + ilogb(largest)) / 2);
    return *factor != before;
}

static void sweep_until_settled(Scaling *scaling, Adjustment *adjust) {
    bool changed = true;
    for (int sweep = 0; changed && sweep < MAX_SWEEPS; sweep++) {
        find_largest(scaling);
        changed = false;
        for (Index i = 0; i < scaling->matrix->size; i++) {
            changed |= adjust(&scaling->rows[i], scaling->row_largest[i]);
            changed |= adjust(&scaling->columns[i], scaling->column_largest[i]);
        }
    }
}

static SimStatus choose_factors(Context *context, const SparseSystem *system,
                                ScaledSystem *scaled) {
    SIM_SCRATCH(scratch, context);
    const Index size = system->matrix->size, one_field[] = {0, size};
    Scaling scaling = {.matrix = system->matrix,
                       .symmetric = system->symmetric,
                       .field_count = SIM_MAX(system->field_count, 1),
                       .field_start = system->field_count ? system->field_start : one_field,
                       .rows = scaled->rows,
                       .columns = scaled->columns};
    SIM_NEW(&scratch, scaling.row_largest, size);
    SIM_NEW(&scratch, scaling.column_largest, size);

    for (int field = 0; field < scaling.field_count; field++)
        scale_diagonal_block(&scaling, scaling.field_start[field], scaling.field_start[field + 1]);
    tame_fields_from_largest(&scaling);
    sweep_until_settled(&scaling, choose_if_open);
    for (Index i = 0; i < size; i++) {
        choose_if_open(&scaling.rows[i], 1);
        choose_if_open(&scaling.columns[i], 1);
    }
    sweep_until_settled(&scaling, move_halfway);
    return SIM_OK;
}

static SimStatus copy_scaled(Pool *pool, const SparseMatrix *matrix, ScaledSystem *scaled) {
    SIM_SCRATCH(scratch, pool->context);
    bool *coupled;
    SIM_NEW(&scratch, coupled, matrix->size);
    for (Index i = 0; i < matrix->size; i++)
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1] && !coupled[i]; k++)
            coupled[i] = matrix->columns[k] != i && matrix->values[k] != 0;

    SparseMatrix *copy = &scaled->matrix;
    copy->size = matrix->size;
    SIM_NEW(pool, copy->row_start, (size_t)matrix->size + 1);
    SIM_NEW(pool, copy->columns, matrix->row_start[matrix->size]);
    SIM_NEW(pool, copy->values, matrix->row_start[matrix->size]);
    size_t count = 0;
    for (Index i = 0; i < matrix->size; i++) {
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
            const Index j = matrix->columns[k];
            if (matrix->values[k] != 0 || (coupled[i] && coupled[j])) {
                copy->columns[count] = j;
                copy->values[count++] = scaled->rows[i] * matrix->values[k] * scaled->columns[j];
            }
        }
        copy->row_start[i + 1] = count;
    }
    return SIM_OK;
}

SimStatus sim_scale_system(Pool *pool, const SparseSystem *system, ScaledSystem *scaled) {
    *scaled = (ScaledSystem){0};
    SIM_NEW(pool, scaled->rows, system->matrix->size);
    SIM_NEW(pool, scaled->columns, system->matrix->size);
    if (system->matrix->size == 0)
        return SIM_OK;
    SIM_TRY(choose_factors(pool->context, system, scaled));
    return copy_scaled(pool, system->matrix, scaled);
}
