/* Searches about the frequency that is asked for, and again further off if that lies so near to an
 * eigenvalue that it drowns the others. */
#include "algebra/library_threads.h"
#include "analysis/eigen_search.h"

#include <math.h>
#include <stdlib.h>

enum { SPARE_MODES = 4, MAX_SHIFTS = 3 };

/* A better shift is tried if errors above the first may come from a magnification of rounding by
 * more than the second. */
#define GOOD_ERROR 1e-9
#define HARMFUL_GAIN 1e6

/* A shift this many safe offsets from an eigenvalue leaves even the fastest modes visible. */
#define AMPLE_OFFSETS 100

typedef struct Mode {
    Eigenpair pair; /* its value is λ */
    double rank;
} Mode;

typedef struct Request {
    EigenSearch *search;
    int count;
    double near;
    double complex target; /* i*near, or its square */
    Pool *pool;
    Mode *modes; /* the nearest so far, at most `count` */
    int found;
} Request;

static int compare_modes(const void *left, const void *right) {
    const Mode *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    const double growth = creal(a->pair.value) - creal(b->pair.value);
    return (growth < 0) - (growth > 0);
}

static double complex upper_root(double complex square) {
    if (cimag(square) == 0)
        return creal(square) < 0 ? I * sqrt(-creal(square)) : sqrt(creal(square));
    return cimag(square) > 0 ? csqrt(square) : -csqrt(square);
}

/* The eigenvalues of a complex pencil of the first order have no partners. */
static bool has_pairs(const ShiftInvert *inverse) {
    return !inverse->squared && (inverse->real || inverse->degree == 2);
}

static SimStatus choose_modes(Request *request) {
    const EigenSearch *search = request->search;
    SIM_RESIZE(request->pool, request->modes, search->count);
    int count = 0;
    for (int k = 0; k < search->count; k++) {
        Eigenpair pair = search->pairs[k];
        if (search->inverse.squared)
            pair.value = upper_root(pair.value);
        if (cimag(pair.value) >= 0 || !has_pairs(&search->inverse))
            request->modes[count++] = (Mode){pair, cabs(pair.value - I * request->near)};
    }
    qsort(request->modes, (size_t)count, sizeof(Mode), compare_modes);
    request->found = SIM_MIN(count, request->count);
    return SIM_OK;
}

/* How far from the shift an eigenvalue may lie that is nearer than the last mode found. */
static double radius_to_cover(const Request *request) {
    const ShiftInvert *inverse = &request->search->inverse;
    const double distance = request->found ? request->modes[request->found - 1].rank : 0;
    return cabs(inverse->shift - request->target) +
           distance * (inverse->squared ? distance + 2 * request->near : 1);
}

static double radius_needed(const Request *request) {
    return request->found < request->count ? INFINITY : radius_to_cover(request);
}

static SimStatus search_about(Request *request, double complex shift) {
    EigenSearch *search = request->search;
    const ShiftInvert *inverse = &search->inverse;
    const int copies = has_pairs(inverse) && inverse->degree == 2 && request->near == 0 ? 2 : 1;
    SIM_TRY(sim_search_about(search, shift));
    request->found = 0;
    while (search->radius < radius_needed(request)) {
        const int missing = SIM_MIN(request->count, inverse->state_size) - request->found;
        SIM_TRY(sim_search_widen(search, radius_needed(request),
                                 copies * (missing + SPARE_MODES) + search->count / 4));
        SIM_TRY(choose_modes(request));
    }
    return SIM_OK;
}

/* How far from the target a better shift lies; 0 if this one was good. */
static double better_offset(const Request *request) {
    const EigenSearch *search = request->search;
    const ShiftInvert *inverse = &search->inverse;
    const double nearest = inverse->reach / search->largest, farthest = radius_to_cover(request);
    const double ample = AMPLE_OFFSETS * sim_safe_offset(inverse, request->target);
    if (request->found < request->count &&
        fmax(nearest, cabs(inverse->shift - request->target)) < ample / 2)
        return ample;
    double error = 0;
    for (int k = 0; k < request->found; k++)
        error = fmax(error, request->modes[k].pair.error);
    /* A free body's double root makes the gain of a quadratic pencil the cube of this ratio. */
    const double gain = pow(farthest / nearest, inverse->degree == 2 ? 3 : 1);
    return error > GOOD_ERROR && gain > HARMFUL_GAIN ? sqrt(nearest * farthest) : 0;
}

static SimStatus report(Pool *pool, Request *request, Spectrum *spectrum) {
    Eigenpair *pairs;
    SIM_NEW(request->pool, pairs, request->found);
    for (int k = 0; k < request->found; k++)
        request->modes[k].rank = cabs(request->modes[k].pair.value);
    qsort(request->modes, (size_t)request->found, sizeof(Mode), compare_modes);
    for (int k = 0; k < request->found; k++)
        pairs[k] = request->modes[k].pair;
    return sim_spectrum_append(pool, request->search->inverse.size, pairs, request->found,
                               spectrum);
}

SimStatus sim_slowest_modes(Pool *pool, const Pencil *pencil, int count, double near,
                            Spectrum *spectrum) {
    SIM_SCRATCH(scratch, pool->context);
    SIM_USE_LIBRARY_THREADS(1);
    SIM_EIGEN_SEARCH(search);
    *spectrum = (Spectrum){0};
    SIM_TRY(sim_search_open(pool->context, pencil, &search));
    if (search.inverse.degree == 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "there are no modes: no unknown that is free has mass, capacity or "
                        "damping (a term with dt)");
    if (count < 1)
        return SIM_OK;
    Request request = {.search = &search,
                       .count = count,
                       .near = near,
                       .target = search.inverse.squared ? -near * near : I * near,
                       .pool = &scratch};
    SIM_NEW(&scratch, request.modes, 0);
    double offset = 0;
    for (int tries = 0; tries < MAX_SHIFTS && (tries == 0 || offset > 0); tries++) {
        SIM_TRY(search_about(&request, request.target + offset));
        offset = better_offset(&request);
    }
    return report(pool, &request, spectrum);
}
