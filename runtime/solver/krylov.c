/* The methods with short recurrences, and when all methods stop. */
#include "solver/krylov.h"

#include "algebra/vector.h"

#include <math.h>

bool sim_krylov_goes_on(const Krylov *krylov, double reduction, KrylovResult *result) {
    const int taken = ++result->iterations, most = krylov->max_iterations;
    result->reduction = reduction;
    if (!(reduction > krylov->reduction) || taken >= most)
        return false;
    /* The pace often picks up, so it is judged late and leniently. */
    return 3 * taken < most || 2 * most * log(reduction) <= taken * log(krylov->reduction);
}

static SimStatus break_down(KrylovResult *result) {
    result->reduction = NAN;
    return SIM_OK;
}

/* The direction is made conjugate to the last one explicitly, which forgives a preconditioner the
 * rounding errors of single precision. */
static SimStatus conjugate_gradients(const Krylov *krylov, double *residual, double *preconditioned,
                                     double *x, KrylovResult *result) {
    SIM_SCRATCH(scratch, krylov->context);
    const Context *context = krylov->context;
    const Index size = krylov->size;
    double *direction, *image;
    SIM_NEW(&scratch, direction, size);
    SIM_NEW(&scratch, image, size);
    *result = (KrylovResult){.reduction = 1};
    const double first = sim_dot(context, size, residual, preconditioned);
    double energy = first, kept = 0;
    do {
        sim_combine(context, size, 1, preconditioned, kept, direction);
        SIM_TRY(sim_apply(&krylov->matrix, direction, image));
        const double curvature = sim_dot(context, size, direction, image);
        const double length = energy / curvature;
        if (!(length > 0 && isfinite(length)))
            return break_down(result);
        sim_combine(context, size, length, direction, 1, x);
        sim_combine(context, size, -length, image, 1, residual);
        SIM_TRY(sim_apply(&krylov->preconditioner, residual, preconditioned));
        energy = sim_dot(context, size, residual, preconditioned);
        kept = -sim_dot(context, size, preconditioned, image) / curvature;
    } while (sim_krylov_goes_on(krylov, sqrt(energy / first), result));
    return SIM_OK;
}

/* Lanczos's recurrence in the preconditioner's inner product. Index 0 is the latest. */
typedef struct Lanczos {
    double *vectors[2], *preconditioned, *image;
    double lengths[2];
} Lanczos;

/* Gives the diagonal entry. `image` is left with the normalised direction that it belongs to. */
static SimStatus extend(const Krylov *krylov, Lanczos *lanczos, double *diagonal) {
    const Context *context = krylov->context;
    const Index size = krylov->size;
    double *direction = lanczos->preconditioned, *next = lanczos->vectors[1];
    const double length = lanczos->lengths[0];
    sim_combine(context, size, 1 / length, direction, 0, direction);
    SIM_TRY(sim_apply(&krylov->matrix, direction, lanczos->image));
    sim_combine(context, size, 1, lanczos->image, -length / lanczos->lengths[1], next);
    *diagonal = sim_dot(context, size, direction, next);
    sim_combine(context, size, -*diagonal / length, lanczos->vectors[0], 1, next);
    SIM_TRY(sim_apply(&krylov->preconditioner, next, lanczos->image));
    *lanczos = (Lanczos){{next, lanczos->vectors[0]},
                         lanczos->image,
                         direction,
                         {sqrt(sim_dot(context, size, next, lanczos->image)), length}};
    return SIM_OK;
}

/* Plane rotations reduce the tridiagonal matrix to a triangular one with three bands. */
static SimStatus minres(const Krylov *krylov, double *residual, double *preconditioned, double *x,
                        KrylovResult *result) {
    SIM_SCRATCH(scratch, krylov->context);
    const Context *context = krylov->context;
    const Index size = krylov->size;
    const double first = sqrt(sim_dot(context, size, residual, preconditioned));
    Lanczos lanczos = {{residual}, preconditioned, .lengths = {first, INFINITY}};
    double *latest, *earlier;
    SIM_NEW(&scratch, lanczos.vectors[1], size);
    SIM_NEW(&scratch, lanczos.image, size);
    SIM_NEW(&scratch, latest, size);
    SIM_NEW(&scratch, earlier, size);
    *result = (KrylovResult){.reduction = 1};
    double cosine = -1, sine = 0, left = first, above = 0, far_above = 0;
    do {
        double diagonal;
        SIM_TRY(extend(krylov, &lanczos, &diagonal));
        const double below = lanczos.lengths[0], near = cosine * above + sine * diagonal;
        const double rotated = sine * above - cosine * diagonal, pivot = hypot(rotated, below);
        if (!(pivot > 0 && isfinite(pivot)))
            return break_down(result);
        double *direction = earlier;
        sim_combine(context, size, 1 / pivot, lanczos.image, -far_above / pivot, direction);
        sim_combine(context, size, -near / pivot, latest, 1, direction);
        earlier = latest;
        latest = direction;
        far_above = sine * below;
        above = -cosine * below;
        cosine = rotated / pivot;
        sine = below / pivot;
        sim_combine(context, size, cosine * left, direction, 1, x);
        left *= sine;
    } while (sim_krylov_goes_on(krylov, left / first, result));
    return SIM_OK;
}

const KrylovMethod sim_conjugate_gradients = {"CG", conjugate_gradients};
const KrylovMethod sim_minres = {"MINRES", minres};
