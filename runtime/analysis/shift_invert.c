#include "analysis/shift_invert.h"

#include "algebra/dense.h"
#include "algebra/matrix_sum.h"

#include <math.h>
#include <string.h>

/* The share of the stiffness that a safe offset adds: halfway between rounding and all of it. */
#define SAFE_SHARE 1e-8

/* If an offset turns out too small, the next is this much greater. */
#define OFFSET_GROWTH 1e3
enum { MAX_OFFSETS = 8 };

/* Where this little of a solution has mass, the load went into constraints and left rounding. */
#define LEAST_MOVING_SHARE 1e-14

static bool exists(ComplexMatrix term) {
    return term.real || term.imaginary;
}

static void take_pencil(ShiftInvert *self, const Pencil *pencil) {
    ComplexMatrix *terms = self->pencil.terms;
    self->pencil = *pencil;
    self->size = pencil->field_start[pencil->field_count];
    self->real = true;
    for (int t = 0; t < 3; t++) {
        if (sim_matrix_is_zero(terms[t].real))
            terms[t].real = NULL;
        if (sim_matrix_is_zero(terms[t].imaginary))
            terms[t].imaginary = NULL;
        self->real &= !terms[t].imaginary;
    }
    self->squared = !exists(terms[1]);
    if (self->squared) {
        terms[1] = terms[2];
        terms[2] = (ComplexMatrix){0};
    }
    self->degree = exists(terms[1]) + exists(terms[2]);
}

static void mark_columns(const SparseMatrix *matrix, int order, int *orders) {
    for (size_t k = 0; matrix && k < matrix->row_start[matrix->size]; k++)
        if (matrix->values[k] != 0)
            orders[matrix->columns[k]] = order;
}

static SimStatus lay_out_state(ShiftInvert *self) {
    SIM_SCRATCH(scratch, self->pool->context);
    const Pencil *pencil = &self->pencil;
    const int block_count = self->degree * pencil->field_count;
    int *orders; /* of each unknown's highest derivative */
    SIM_NEW(&scratch, orders, self->size);
    for (int t = 1; t <= 2; t++) {
        mark_columns(pencil->terms[t].real, t, orders);
        mark_columns(pencil->terms[t].imaginary, t, orders);
    }
    SIM_NEW(self->pool, self->unknowns, (size_t)self->degree * self->size);
    SIM_NEW(self->pool, self->block_start, block_count + 1);
    for (int block = 0; block < block_count; block++) {
        const int field = block % pencil->field_count;
        for (Index i = pencil->field_start[field]; i < pencil->field_start[field + 1]; i++)
            if (orders[i] > block / pencil->field_count)
                self->unknowns[self->state_size++] = i;
        self->block_start[block + 1] = self->state_size;
    }
    SIM_NEW(self->pool, self->units, self->state_size);
    return SIM_OK;
}

SimStatus sim_shift_invert_open(Pool *pool, const Pencil *pencil, ShiftInvert *self) {
    self->pool = pool;
    take_pencil(self, pencil);
    if (self->degree == 0)
        return SIM_OK;
    SIM_NEW(pool, self->spread, self->size);
    SIM_NEW(pool, self->load, self->size);
    SIM_NEW(pool, self->parts, 2 * (size_t)self->size);
    SIM_TRY(lay_out_state(self));
    return sim_complex_solver_create(pool->context, &self->solver);
}

void sim_shift_invert_close(ShiftInvert *self) {
    sim_complex_solver_destroy(&self->solver);
}

double sim_next_random(ShiftInvert *self) {
    self->seed = self->seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(self->seed >> 11) * 0x1p-52 - 1;
}

void sim_add_complex_product(ComplexMatrix matrix, double complex factor, const double complex *x,
                             double complex *y) {
    const SparseMatrix *parts[] = {matrix.real, matrix.imaginary};
    for (int p = 0; p < 2; p++, factor *= I)
        for (Index i = 0; parts[p] && i < parts[p]->size; i++) {
            double complex sum = 0;
            for (size_t k = parts[p]->row_start[i]; k < parts[p]->row_start[i + 1]; k++)
                sum += parts[p]->values[k] * x[parts[p]->columns[k]];
            y[i] += factor * sum;
        }
}

static double diagonal_entry(const SparseMatrix *matrix, Index row) {
    if (matrix)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            if (matrix->columns[k] == row)
                return matrix->values[k];
    return 0;
}

static double diagonal_size(ComplexMatrix term, Index row) {
    return hypot(diagonal_entry(term.real, row), diagonal_entry(term.imaginary, row));
}

/* Where a field's highest term reaches the safe share of terms[0], on average; or infinity. */
static double field_offset(const Pencil *pencil, int field) {
    double logarithms = 0;
    Index count = 0;
    for (Index i = pencil->field_start[field]; i < pencil->field_start[field + 1]; i++) {
        const int power = diagonal_size(pencil->terms[2], i) > 0 ? 2 : 1;
        const double ratio =
            diagonal_size(pencil->terms[0], i) / diagonal_size(pencil->terms[power], i);
        if (isnormal(ratio)) {
            logarithms += log(SAFE_SHARE * ratio) / power;
            count++;
        }
    }
    return count ? exp(logarithms / count) : INFINITY;
}

double sim_safe_offset(const ShiftInvert *self, double complex eigenvalue) {
    double offset = INFINITY;
    for (int field = 0; field < self->pencil.field_count; field++)
        offset = fmin(offset, field_offset(&self->pencil, field));
    return fmax(isfinite(offset) ? offset : SAFE_SHARE, sqrt(SAFE_SHARE) * cabs(eigenvalue));
}

static SimStatus factorise(ShiftInvert *self, double complex shift) {
    SIM_SCRATCH(scratch, self->pool->context);
    const Pencil *pencil = &self->pencil;
    Summand real[6], imaginary[6];
    int count = 0;
    for (double complex power = 1; count < 6 && power != 0; power *= shift, count += 2) {
        const ComplexMatrix term = pencil->terms[count / 2];
        real[count] = (Summand){creal(power), term.real};
        real[count + 1] = (Summand){-cimag(power), term.imaginary};
        imaginary[count] = (Summand){cimag(power), term.real};
        imaginary[count + 1] = (Summand){creal(power), term.imaginary};
    }
    const bool is_real = self->real && cimag(shift) == 0;
    SparseMatrix a, b;
    SIM_TRY(sim_matrix_sum(&scratch, self->size, count, real, &a));
    SIM_TRY(sim_matrix_sum(&scratch, self->size, is_real ? 0 : count, imaginary, &b));
    self->shift = shift;
    return sim_complex_solver_refresh(self->solver, (ComplexMatrix){&a, &b}, pencil->symmetric,
                                      pencil->field_count, pencil->field_start);
}

static SimStatus factorise_nearby(ShiftInvert *self, double complex shift) {
    SIM_TRY(factorise(self, shift));
    if (!sim_complex_solver_null_vector(self->solver))
        return SIM_OK;
    double offset = sim_safe_offset(self, shift);
    /* After a failure, the first offset that works may barely do so: take the one after it. */
    for (int tries = 1, regular = 0; tries <= MAX_OFFSETS; tries++, offset *= OFFSET_GROWTH) {
        SIM_TRY(factorise(self, shift + offset));
        if (!sim_complex_solver_null_vector(self->solver) && ++regular >= SIM_MIN(tries, 2))
            return SIM_OK;
    }
    return SIM_FAIL(self->pool->context, SIM_SOLVE_FAILED,
                    "the system is singular whatever the eigenvalue: nothing determines some of "
                    "its unknowns; fix a body that is free, or the level of a pressure");
}

SimStatus sim_set_shift(ShiftInvert *self, double complex shift) {
    SIM_TRY(factorise_nearby(self, shift));
    const double *scales = sim_complex_solver_column_scales(self->solver);
    for (Index s = 0; s < self->state_size; s++)
        self->units[s] = scales[self->unknowns[s]];
    self->reach = 1;
    return SIM_OK;
}

/* Gives the unknowns the values that the entries of a state from `first` up to `end` have. */
static void spread_out(ShiftInvert *self, const double complex *state, Index first, Index end) {
    memset(self->spread, 0, (size_t)self->size * sizeof *self->spread);
    for (Index s = first; s < end; s++)
        self->spread[self->unknowns[s]] = self->units[s] * state[s];
}

/* Starts the load as (terms[1] + rate*terms[2]) times the unknowns of a state. */
static void load_with(ShiftInvert *self, const double complex *state, double complex rate) {
    memset(self->load, 0, (size_t)self->size * sizeof *self->load);
    spread_out(self, state, 0, sim_moving_count(self));
    sim_add_complex_product(self->pencil.terms[1], 1, self->spread, self->load);
    sim_add_complex_product(self->pencil.terms[2], rate, self->spread, self->load);
}

static SimStatus solve_for_load(ShiftInvert *self, double complex factor, double complex *result) {
    double *real = self->parts, *imaginary = real + self->size;
    for (Index i = 0; i < self->size; i++) {
        real[i] = creal(self->load[i]);
        imaginary[i] = cimag(self->load[i]);
    }
    SIM_TRY(sim_complex_solver_solve(self->solver, real, imaginary));
    for (Index i = 0; i < self->size; i++)
        result[i] = factor * (real[i] + I * imaginary[i]);
    return SIM_OK;
}

/* With terms K, C, M and the shift σ, the state (x, v) goes to (y, x + σy), where
 * (K + σC + σ²M) y = -(C + σM) x - M v. */
SimStatus sim_shift_invert(ShiftInvert *self, const double complex *state, double complex *image) {
    const Index moving = sim_moving_count(self);
    load_with(self, state, self->shift);
    spread_out(self, state, moving, self->state_size);
    sim_add_complex_product(self->pencil.terms[2], 1, self->spread, self->load);
    double complex *y = self->load;
    SIM_TRY(solve_for_load(self, -1, y));
    spread_out(self, state, 0, moving);
    for (Index s = 0; s < self->state_size; s++) {
        const Index i = self->unknowns[s];
        image[s] = (s < moving ? y[i] : self->spread[i] + self->shift * y[i]) *
                   (self->reach / self->units[s]);
    }
    return SIM_OK;
}

static double moving_share(const ShiftInvert *self, const double complex *vector) {
    const double *scales = sim_complex_solver_column_scales(self->solver);
    double moving = 0, all = 0;
    for (Index s = 0; s < sim_moving_count(self); s++)
        moving = fmax(moving, cabs(vector[self->unknowns[s]]) / scales[self->unknowns[s]]);
    for (Index i = 0; i < self->size; i++)
        all = fmax(all, cabs(vector[i]) / scales[i]);
    return all > 0 ? moving / all : 0;
}

SimStatus sim_complete_eigenvector(ShiftInvert *self, double complex value,
                                   const double complex *state, double complex *vector,
                                   double *error) {
    const Index moving = sim_moving_count(self);
    load_with(self, state, value + self->shift);
    SIM_TRY(solve_for_load(self, self->shift - value, vector));
    double complex *change = self->spread;
    for (Index s = 0; s < moving; s++)
        change[s] = vector[self->unknowns[s]] / self->units[s] - state[s];
    *error = moving_share(self, vector) < LEAST_MOVING_SHARE
                 ? 1
                 : sim_dense_length(moving, change) / sim_dense_length(moving, state);
    return SIM_OK;
}
