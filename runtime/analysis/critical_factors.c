/* The eigenvalues of least size come first, of either sign. Where a body is mostly in tension,
 * countless negative ones may lie before the first positive one. The search then walks up the
 * positive axis, in discs that leave the negative ones outside. */
#include "algebra/library_threads.h"
#include "analysis/eigen_search.h"

#include <math.h>
#include <stdlib.h>

enum { SPARE_FACTORS = 4, SPARE_BUDGET = 24, MAX_DISCS = 60 };

/* A disc's radius, at most, relative to where it starts. */
#define STRIDE 4

/* Beyond this many times the first eigenvalue of either sign, the walk ends. */
#define HORIZON 1e6

/* Keeps the edge of a disc off the eigenvalue that set its radius. */
#define INSIDE 0.999

/* The real eigenvalues λ with low < sign*λ <= high. */
typedef struct Interval {
    double sign, low, high;
} Interval;

static int compare_sizes(const void *left, const void *right) {
    const double a = cabs(((const Eigenpair *)left)->value);
    const double b = cabs(((const Eigenpair *)right)->value);
    return SIM_COMPARE(a, b);
}

/* Moves those pairs to the front, in rising size, and counts at most `most` of them. */
static int choose(EigenSearch *search, Interval interval, int most) {
    int count = 0;
    for (int k = 0; k < search->count; k++) {
        const Eigenpair pair = search->pairs[k];
        const double size = interval.sign * creal(pair.value);
        if (cimag(pair.value) == 0 && size > interval.low && size <= interval.high) {
            search->pairs[k] = search->pairs[count];
            search->pairs[count++] = pair;
        }
    }
    if (count > 1)
        qsort(search->pairs, (size_t)count, sizeof(Eigenpair), compare_sizes);
    return SIM_MIN(count, most);
}

static SimStatus take(Pool *pool, EigenSearch *search, Interval interval, int count,
                      Spectrum *spectrum) {
    const int chosen = choose(search, interval, count - spectrum->count);
    return sim_spectrum_append(pool, search->inverse.size, search->pairs, chosen, spectrum);
}

static int budget(int count) {
    return 2 * count + SPARE_BUDGET;
}

/* Searches about 0 for the least of one sign, until it has seen `most` eigenvalues of any kind.
 * `covered` is the size up to which none is missing. */
static SimStatus search_origin(EigenSearch *search, double sign, int count, int most,
                               double *covered) {
    SIM_TRY(sim_search_about(search, 0));
    const double offset = cabs(search->inverse.shift);
    double needed = INFINITY;
    while (search->radius < needed && (search->count < most || search->radius <= offset)) {
        SIM_TRY(sim_search_widen(search, needed, count + SPARE_FACTORS + search->count / 2));
        if (choose(search, (Interval){sign, 0, INFINITY}, count) == count)
            needed = offset + cabs(search->pairs[count - 1].value);
    }
    *covered = search->radius >= needed ? INFINITY : INSIDE * (search->radius - offset);
    return SIM_OK;
}

/* `crowded` says that the disc holds too many eigenvalues, so that the search gave up. */
static SimStatus search_disc(EigenSearch *search, Interval interval, int count, bool *crowded) {
    const double centre = (interval.low + interval.high) / 2;
    SIM_TRY(sim_search_about(search, centre));
    const double radius = creal(search->inverse.shift) - interval.low;
    while (search->radius < radius && search->count < budget(count) && !search->stalled_rounds)
        SIM_TRY(sim_search_widen(search, radius, 1 + search->count));
    *crowded = search->radius < radius;
    return SIM_OK;
}

static SimStatus walk_up(Pool *pool, EigenSearch *search, double covered, int count,
                         Spectrum *spectrum) {
    const double horizon = HORIZON * search->inverse.reach / search->largest;
    double stride = STRIDE;
    for (int discs = 0; spectrum->count < count && covered < horizon; discs++) {
        if (discs == MAX_DISCS)
            return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                            "too many critical factors lie close to %g to tell them apart",
                            covered);
        const Interval interval = {1, covered, covered * (1 + 2 * stride)};
        bool crowded;
        SIM_TRY(search_disc(search, interval, count, &crowded));
        stride = crowded ? stride / 4 : fmin(2 * stride, STRIDE);
        if (!crowded) {
            SIM_TRY(take(pool, search, interval, count, spectrum));
            covered = interval.high;
        }
    }
    return SIM_OK;
}

SimStatus sim_critical_factors(Pool *pool, const Pencil *pencil, int count, Spectrum *spectrum) {
    SIM_USE_LIBRARY_THREADS(1);
    SIM_EIGEN_SEARCH(search);
    Pencil linear = *pencil;
    linear.terms[2] = (ComplexMatrix){0};
    *spectrum = (Spectrum){0};
    SIM_TRY(sim_search_open(pool->context, &linear, &search));
    if (search.inverse.degree == 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "nothing can buckle: the load does not change the stiffness");
    count = SIM_MIN(count, search.inverse.state_size);
    if (count < 1)
        return SIM_OK;

    double covered;
    SIM_TRY(search_origin(&search, 1, count, budget(count), &covered));
    SIM_TRY(take(pool, &search, (Interval){1, 0, covered}, count, spectrum));
    SIM_TRY(walk_up(pool, &search, covered, count, spectrum));
    if (spectrum->count > 0)
        return SIM_OK;
    SIM_TRY(search_origin(&search, -1, count, 4 * budget(count), &covered));
    return take(pool, &search, (Interval){-1, 0, covered}, count, spectrum);
}
