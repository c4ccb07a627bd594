/* Flexible GMRES, preconditioned on the right. */
#include "solver/krylov.h"

#include "algebra/vector.h"

#include <math.h>

enum { RESTART = SIM_GMRES_RESTART };

typedef struct Gmres {
    const Krylov *krylov;
    Pool *pool;
    /* Orthonormal weighted residuals, and the corrections that they led to. Made as needed. */
    double *basis[RESTART + 1], *directions[RESTART];
    double triangle[RESTART][RESTART + 1]; /* by columns */
    double cosines[RESTART], sines[RESTART], right_side[RESTART + 1];
} Gmres;

static SimStatus find_direction(Gmres *gmres, int j) {
    const Krylov *krylov = gmres->krylov;
    double *residual = gmres->basis[j + 1];
    if (!gmres->directions[j])
        SIM_NEW(gmres->pool, gmres->directions[j], krylov->size);
    sim_unscale(krylov->context, krylov->size, krylov->weights, gmres->basis[j], residual);
    return sim_apply(&krylov->preconditioner, residual, gmres->directions[j]);
}

static SimStatus extend_basis(Gmres *gmres, int j) {
    const Krylov *krylov = gmres->krylov;
    const Context *context = krylov->context;
    double *next = gmres->basis[j + 1], *column = gmres->triangle[j];
    SIM_TRY(sim_apply(&krylov->matrix, gmres->directions[j], next));
    sim_scale(context, krylov->size, krylov->weights, next, next);
    for (int i = 0; i <= j; i++) {
        column[i] = sim_dot(context, krylov->size, gmres->basis[i], next);
        sim_combine(context, krylov->size, -column[i], gmres->basis[i], 1, next);
    }
    column[j + 1] = sqrt(sim_dot(context, krylov->size, next, next));
    if (column[j + 1] > 0)
        sim_combine(context, krylov->size, 1 / column[j + 1], next, 0, next);
    return SIM_OK;
}

/* False if the new column is of no use. */
static bool rotate_column(Gmres *gmres, int j) {
    double *column = gmres->triangle[j];
    for (int i = 0; i < j; i++) {
        const double upper = gmres->cosines[i] * column[i] + gmres->sines[i] * column[i + 1];
        column[i + 1] = gmres->cosines[i] * column[i + 1] - gmres->sines[i] * column[i];
        column[i] = upper;
    }
    const double pivot = hypot(column[j], column[j + 1]);
    if (!(pivot > 0 && isfinite(pivot)))
        return false;
    gmres->cosines[j] = column[j] / pivot;
    gmres->sines[j] = column[j + 1] / pivot;
    column[j] = pivot;
    gmres->right_side[j + 1] = -gmres->sines[j] * gmres->right_side[j];
    gmres->right_side[j] *= gmres->cosines[j];
    return true;
}

static void add_correction(Gmres *gmres, int count, double *x) {
    double *factors = gmres->right_side;
    for (int j = count - 1; j >= 0; j--) {
        factors[j] /= gmres->triangle[j][j];
        for (int i = 0; i < j; i++)
            factors[i] -= gmres->triangle[j][i] * factors[j];
        sim_combine(gmres->krylov->context, gmres->krylov->size, factors[j], gmres->directions[j],
                    1, x);
    }
}

/* The rotations, undone, give the residual in the basis. */
static void restart(Gmres *gmres) {
    const Krylov *krylov = gmres->krylov;
    double *residual = gmres->basis[0];
    for (int j = 0; j < RESTART; j++)
        sim_combine(krylov->context, krylov->size, gmres->cosines[j], gmres->basis[j + 1],
                    -gmres->sines[j], residual);
    gmres->right_side[0] = gmres->right_side[RESTART];
}

static SimStatus reduce(const Krylov *krylov, double *residual, double *preconditioned, double *x,
                        KrylovResult *result) {
    SIM_SCRATCH(scratch, krylov->context);
    const Context *context = krylov->context;
    Gmres *gmres;
    SIM_NEW(&scratch, gmres, 1);
    *gmres = (Gmres){krylov, &scratch, {residual}, .directions = {preconditioned}};
    *result = (KrylovResult){.reduction = 1};
    sim_scale(context, krylov->size, krylov->weights, residual, residual);
    const double first = sqrt(sim_dot(context, krylov->size, residual, residual));
    sim_combine(context, krylov->size, 1 / first, residual, 0, residual);
    sim_combine(context, krylov->size, 1 / first, preconditioned, 0, preconditioned);
    gmres->right_side[0] = first;
    int count = 0;
    do {
        if (count == RESTART) {
            add_correction(gmres, count, x);
            restart(gmres);
            count = 0;
        }
        if (!gmres->basis[count + 1])
            SIM_NEW(&scratch, gmres->basis[count + 1], krylov->size);
        if (result->iterations > 0)
            SIM_TRY(find_direction(gmres, count));
        SIM_TRY(extend_basis(gmres, count));
        if (!rotate_column(gmres, count))
            break;
        count++;
    } while (sim_krylov_goes_on(krylov, fabs(gmres->right_side[count]) / first, result));
    add_correction(gmres, count, x);
    return SIM_OK;
}

const KrylovMethod sim_gmres = {"GMRES", reduce};
