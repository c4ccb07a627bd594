#include "analysis/eigen_search.h"

#include "algebra/arnoldi.h"
#include "analysis/balance.h"

#include <math.h>
#include <string.h>

/* Up to this size of the state, the dense method is used; the second, if there is no other. */
enum { DENSE_SIZE = 80, PATIENT_DENSE_SIZE = 1000 };

enum { SPARE_DIMENSIONS = 24, RESTARTS = 30 };

/* Eigenvalues may crowd without end, as the overdamped ones of a viscous solid do. So after each
 * round that stalls, the search asks for less, and takes those within a few tolerances as equal. */
static const double tolerances[] = {1e-13, 1e-9, 1e-6, 1e-4};
enum { FIRST_ROUGH_TOLERANCE = 2 };
#define TIE_TOLERANCES 10
#define LEAST_TIE 1e-7

/* For a glance at what is left, and how far its answer may be off. */
#define GLANCE_TOLERANCE 1e-3
#define GLANCE_DOUBT 0.05

/* An eigenvalue of the operator below this share of the greatest is 0, and infinite in the pencil.
 * Rounding can make a greater one out of 0, which shows by its error. */
#define INFINITE_SHARE 1e-14
#define SPURIOUS_ERROR 1e-2

/* A vector of which the basis lacks less than this is a multiple of ones in it. */
#define NEW_SHARE 1e-3

/* The operator on what the basis leaves out, for real vectors. If it is complex, they hold the two
 * parts of each entry, and it has the conjugates of its eigenvalues too. */
typedef struct Remainder {
    EigenSearch *search;
    int parts;
    double complex *state, *image;
} Remainder;

SimStatus sim_search_open(Context *context, const Pencil *pencil, EigenSearch *search) {
    search->pool = search->basis_pool = search->pair_pool = (Pool){.context = context};
    return sim_shift_invert_open(&search->pool, pencil, &search->inverse);
}

void sim_search_close(EigenSearch *search) {
    sim_shift_invert_close(&search->inverse);
    sim_pool_release(&search->pool);
    sim_pool_release(&search->basis_pool);
    sim_pool_release(&search->pair_pool);
}

SimStatus sim_search_about(EigenSearch *search, double complex shift) {
    sim_pool_release(&search->basis_pool);
    search->basis = search->images = (DenseMatrix){.rows = search->inverse.state_size};
    search->shares = NULL;
    search->count = search->sound_count = search->stalled_rounds = 0;
    search->radius = search->largest = 0;
    SIM_TRY(sim_set_shift(&search->inverse, shift));
    search->singular |= shift != 0 || search->inverse.shift != 0;
    return sim_balance(&search->inverse);
}

static void project_out_basis(const EigenSearch *search, double complex *state) {
    sim_dense_adjoint_product(&search->basis, state, search->shares);
    sim_dense_add_product(&search->basis, -1, search->shares, state);
}

static void unpack(const Remainder *remainder, const double *vector, double complex *state) {
    for (Index s = 0; s < remainder->search->basis.rows; s++)
        state[s] = remainder->parts == 1 ? vector[s] : vector[2 * s] + I * vector[2 * s + 1];
}

static SimStatus apply_remainder(void *self, const double *vector, double *image) {
    const Remainder *remainder = self;
    EigenSearch *search = remainder->search;
    unpack(remainder, vector, remainder->state);
    project_out_basis(search, remainder->state);
    SIM_TRY(sim_shift_invert(&search->inverse, remainder->state, remainder->image));
    project_out_basis(search, remainder->image);
    for (Index s = 0; s < search->basis.rows; s++)
        memcpy(image + remainder->parts * s, remainder->image + s,
               remainder->parts * sizeof *image);
    return SIM_OK;
}

/* Each stalled round gives the next ones more room. */
static Arnoldi plan_run(Remainder *remainder, int wanted, double tolerance) {
    const int effort = 1 + remainder->search->stalled_rounds;
    wanted *= remainder->parts;
    return (Arnoldi){.apply = apply_remainder,
                     .self = remainder,
                     .size = remainder->parts * remainder->search->basis.rows,
                     .wanted = wanted,
                     .dimension = wanted + effort * SIM_MAX(wanted, SPARE_DIMENSIONS),
                     .max_restarts = RESTARTS,
                     .tolerance = tolerance};
}

static SimStatus run(Pool *pool, EigenSearch *search, Arnoldi problem, double doubt,
                     InvariantSpace *space) {
    double *start;
    SIM_NEW(pool, start, problem.size);
    for (Index i = 0; i < problem.size; i++)
        start[i] = sim_next_random(&search->inverse);
    problem.start = start;
    SIM_TRY(sim_arnoldi(pool, &problem, space));
    if (space->complete && space->largest <= INFINITE_SHARE * search->largest)
        search->radius = INFINITY;
    else if (space->complete)
        search->radius = fmax(search->radius, (1 - doubt) * search->inverse.reach / space->largest);
    return SIM_OK;
}

static SimStatus make_room(EigenSearch *search, int more) {
    const size_t columns = (size_t)search->basis.columns + more;
    SIM_RESIZE(&search->basis_pool, search->basis.values, columns * search->basis.rows);
    SIM_RESIZE(&search->basis_pool, search->images.values, columns * search->basis.rows);
    SIM_RESIZE(&search->basis_pool, search->shares, columns + 1);
    return SIM_OK;
}

/* Takes the unit vector that stands just after the basis into it, unless it adds nothing. */
static SimStatus extend_basis(EigenSearch *search) {
    const int column = search->basis.columns;
    double complex *state = sim_dense_column(&search->basis, column);
    project_out_basis(search, state);
    project_out_basis(search, state);
    const double length = sim_dense_length(search->basis.rows, state);
    if (length < NEW_SHARE)
        return SIM_OK;
    for (Index s = 0; s < search->basis.rows; s++)
        state[s] /= length;
    search->images.columns = ++search->basis.columns;
    return sim_shift_invert(&search->inverse, state, sim_dense_column(&search->images, column));
}

static SimStatus take_whole_space(EigenSearch *search) {
    const Index size = search->basis.rows;
    search->basis.columns = 0;
    SIM_TRY(make_room(search, size));
    memset(search->basis.values, 0, (size_t)size * size * sizeof *search->basis.values);
    search->basis.columns = search->images.columns = size;
    search->radius = INFINITY;
    for (Index s = 0; s < size; s++) {
        double complex *state = sim_dense_column(&search->basis, s);
        state[s] = 1;
        SIM_TRY(sim_shift_invert(&search->inverse, state, sim_dense_column(&search->images, s)));
    }
    return SIM_OK;
}

/* The eigenpairs of the operator within the basis, in terms of the basis. */
static SimStatus solve_projection(Pool *pool, EigenSearch *search, double complex **values,
                                  DenseMatrix *vectors) {
    const int size = search->basis.columns;
    DenseMatrix projection = {size, size, NULL};
    SIM_NEW(pool, projection.values, (size_t)size * size);
    for (int k = 0; k < size; k++)
        sim_dense_adjoint_product(&search->basis, sim_dense_column(&search->images, k),
                                  sim_dense_column(&projection, k));
    SIM_TRY(sim_dense_eigenpairs(pool, &projection, values, vectors));
    for (int k = 0; k < size; k++)
        search->largest = fmax(search->largest, cabs((*values)[k]));
    return SIM_OK;
}

static SimStatus extract_pairs(EigenSearch *search) {
    SIM_SCRATCH(scratch, search->pool.context);
    ShiftInvert *inverse = &search->inverse;
    double complex *values, *state;
    DenseMatrix vectors;
    SIM_TRY(solve_projection(&scratch, search, &values, &vectors));
    SIM_NEW(&scratch, state, inverse->state_size);
    sim_pool_release(&search->pair_pool);
    SIM_NEW(&search->pair_pool, search->pairs, vectors.columns);
    search->count = 0;
    for (int k = 0; k < vectors.columns; k++) {
        if (cabs(values[k]) <= INFINITE_SHARE * INFINITE_SHARE * search->largest)
            continue;
        Eigenpair pair = {.value = inverse->shift + inverse->reach / values[k]};
        SIM_NEW(&search->pair_pool, pair.vector, inverse->size);
        memset(state, 0, (size_t)inverse->state_size * sizeof *state);
        sim_dense_add_product(&search->basis, 1, sim_dense_column(&vectors, k), state);
        SIM_TRY(sim_complete_eigenvector(inverse, pair.value, state, pair.vector, &pair.error));
        if (pair.error < SPURIOUS_ERROR)
            search->pairs[search->count++] = pair;
    }
    if (search->count <= search->sound_count)
        search->radius = INFINITY;
    search->sound_count = search->count;
    return sim_settle_eigenpairs(inverse, search->singular, search->pairs, &search->count);
}

static SimStatus take_space(const Remainder *remainder, const InvariantSpace *space) {
    EigenSearch *search = remainder->search;
    const size_t size = (size_t)remainder->parts * search->basis.rows;
    SIM_TRY(make_room(search, space->count));
    for (int k = 0; k < space->count; k++) {
        unpack(remainder, space->vectors + k * size,
               sim_dense_column(&search->basis, search->basis.columns));
        SIM_TRY(extend_basis(search));
    }
    return SIM_OK;
}

static bool is_small(const EigenSearch *search, const Arnoldi *problem, int parts) {
    const Index size = search->basis.rows;
    return size <= (sim_has_arnoldi() ? DENSE_SIZE : PATIENT_DENSE_SIZE) ||
           size <= search->basis.columns + problem->dimension / parts + SPARE_DIMENSIONS;
}

static SimStatus note_stall(EigenSearch *search) {
    Context *context = search->pool.context;
    if (++search->stalled_rounds == SIM_COUNT_OF(tolerances))
        return SIM_FAIL(context, SIM_SOLVE_FAILED,
                        "the search for eigenvalues stalled: they lie too close together");
    if (search->stalled_rounds == FIRST_ROUGH_TOLERANCE)
        sim_warn(context, "many eigenvalues nearly coincide, so their modes may come out mixed");
    return SIM_OK;
}

SimStatus sim_search_widen(EigenSearch *search, double radius, int more) {
    SIM_SCRATCH(scratch, search->pool.context);
    const ShiftInvert *inverse = &search->inverse;
    Remainder remainder = {search, inverse->real && cimag(inverse->shift) == 0 ? 1 : 2, NULL, NULL};
    SIM_NEW(&scratch, remainder.state, inverse->state_size);
    SIM_NEW(&scratch, remainder.image, inverse->state_size);
    const Arnoldi problem = plan_run(&remainder, SIM_MIN(more, inverse->state_size),
                                     tolerances[search->stalled_rounds]);
    if (is_small(search, &problem, remainder.parts)) {
        SIM_TRY(take_whole_space(search));
        return extract_pairs(search);
    }

    InvariantSpace space;
    if (isfinite(radius) || search->basis.columns > 0)
        SIM_TRY(
            run(&scratch, search, plan_run(&remainder, 1, GLANCE_TOLERANCE), GLANCE_DOUBT, &space));
    if (search->radius >= radius)
        return SIM_OK;
    const double tie = fmax(TIE_TOLERANCES * problem.tolerance, LEAST_TIE);
    SIM_TRY(run(&scratch, search, problem, -tie, &space));
    if (space.count == 0)
        return space.complete ? SIM_OK : note_stall(search);
    SIM_TRY(take_space(&remainder, &space));
    return extract_pairs(search);
}

SimStatus sim_spectrum_append(Pool *pool, Index size, const Eigenpair *pairs, int count,
                              Spectrum *spectrum) {
    const size_t total = (size_t)spectrum->count + count;
    SIM_RESIZE(pool, spectrum->values, total);
    SIM_RESIZE(pool, spectrum->vectors, total * size);
    for (int k = 0; k < count; k++, spectrum->count++) {
        spectrum->values[spectrum->count] = pairs[k].value;
        memcpy(spectrum->vectors + (size_t)spectrum->count * size, pairs[k].vector,
               (size_t)size * sizeof *spectrum->vectors);
    }
    return SIM_OK;
}
