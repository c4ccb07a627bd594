/* Aitken's relaxation, and the interface quasi-Newton method with an inverse Jacobian from least
 * squares (IQN-ILS), which is also known as Anderson's acceleration. */
#include "analysis/acceleration.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_HISTORY = 40 };

/* A step is left out if the newer ones explain all but this share of it. */
#define DEPENDENT_SHARE 1e-7

/* A residual below this share of its field is not magnified further: it may be mere rounding. */
#define QUIET_SHARE 1e-4

/* What changed from one call to the next. */
typedef struct Step {
    double *residual, *image;
} Step;

struct Accelerator {
    Pool *pool;
    AccelerationKind kind;
    double first_factor, factor;
    int field_count;
    Index *field_start, size;
    double *field_scales; /* the largest residuals so far, or 0 */
    double *weights;      /* take the units out of each entry of a residual */
    bool started;
    double *last_x, *last_image;
    Step history[MAX_HISTORY]; /* the newest first */
    int history_count;
};

/* The weighted changes of the residual in some steps, as Q times R. */
typedef struct QrFactors {
    int count;
    const Step *steps[MAX_HISTORY];
    double *q[MAX_HISTORY];
    double r[MAX_HISTORY][MAX_HISTORY]; /* by columns */
} QrFactors;

SimStatus sim_accelerator_create(Pool *pool, AccelerationKind kind, double factor, int field_count,
                                 const Index *field_start, Accelerator **accelerator) {
    Accelerator *self;
    SIM_NEW(pool, self, 1);
    *self = (Accelerator){.pool = pool,
                          .kind = kind,
                          .first_factor = factor,
                          .factor = factor,
                          .field_count = field_count,
                          .size = field_start[field_count]};
    SIM_NEW(pool, self->field_start, field_count + 1);
    memcpy(self->field_start, field_start, ((size_t)field_count + 1) * sizeof *field_start);
    SIM_NEW(pool, self->field_scales, field_count);
    SIM_NEW(pool, self->weights, self->size);
    SIM_NEW(pool, self->last_x, self->size);
    SIM_NEW(pool, self->last_image, self->size);
    *accelerator = self;
    return SIM_OK;
}

static void weigh_field(Accelerator *self, int field, const double *x, const double *image) {
    const Index first = self->field_start[field], end = self->field_start[field + 1];
    double scale = self->field_scales[field];
    for (Index i = first; i < end; i++)
        scale = fmax(scale, fmax(fabs(image[i] - x[i]), QUIET_SHARE * fabs(image[i])));
    self->field_scales[field] = scale;
    for (Index i = first; i < end; i++)
        self->weights[i] = scale < DBL_MIN ? 0 : 1 / scale / sqrt(end - first);
}

static bool has_settled(const Accelerator *self, const double *image, Index i) {
    return self->started && image[i] == self->last_image[i];
}

static double residual_change(const Accelerator *self, const double *x, const double *image,
                              Index i) {
    return (image[i] - x[i]) - (self->last_image[i] - self->last_x[i]);
}

/* The secant through the last two residuals. If it has no slope, start afresh. */
static double aitken_factor(const Accelerator *self, const double *x, const double *image) {
    double along = 0, square = 0;
    for (Index i = 0; i < self->size; i++) {
        if (has_settled(self, image, i))
            continue;
        const double change = self->weights[i] * residual_change(self, x, image, i);
        along -= self->weights[i] * (x[i] - self->last_x[i]) * change;
        square += change * change;
    }
    return square > DBL_EPSILON * DBL_EPSILON && along != 0 ? along / square : self->first_factor;
}

static void relax(const Accelerator *self, const double *x, const double *image, double *next) {
    for (Index i = 0; i < self->size; i++)
        if (!has_settled(self, image, i) && self->factor != 1)
            next[i] = x[i] + self->factor * (image[i] - x[i]);
}

static SimStatus record_step(Accelerator *self, const double *x, const double *image) {
    if (self->history_count < MAX_HISTORY) {
        Step *added = &self->history[self->history_count];
        SIM_NEW(self->pool, added->residual, self->size);
        SIM_NEW(self->pool, added->image, self->size);
        self->history_count++;
    }
    const Step step = self->history[self->history_count - 1];
    memmove(self->history + 1, self->history, ((size_t)self->history_count - 1) * sizeof step);
    self->history[0] = step;
    for (Index i = 0; i < self->size; i++) {
        step.residual[i] = residual_change(self, x, image, i);
        step.image[i] = image[i] - self->last_image[i];
    }
    return SIM_OK;
}

static double dot(Index size, const double *a, const double *b) {
    double sum = 0;
    for (Index i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Moves what Q holds of a vector into `parts`. The second pass removes the first one's rounding. */
static void project_out(const QrFactors *factors, Index size, double *vector, double *parts) {
    memset(parts, 0, (size_t)factors->count * sizeof *parts);
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k < factors->count; k++) {
            const double part = dot(size, factors->q[k], vector);
            for (Index i = 0; i < size; i++)
                vector[i] -= part * factors->q[k][i];
            parts[k] += part;
        }
}

static SimStatus factorise_history(Pool *pool, const Accelerator *self, QrFactors *factors) {
    for (const Step *step = self->history; step < self->history + self->history_count; step++) {
        const int k = factors->count;
        if (!factors->q[k])
            SIM_NEW(pool, factors->q[k], self->size);
        double *column = factors->q[k];
        for (Index i = 0; i < self->size; i++)
            column[i] = self->weights[i] * step->residual[i];
        const double length = sqrt(dot(self->size, column, column));
        project_out(factors, self->size, column, factors->r[k]);
        const double rest = sqrt(dot(self->size, column, column));
        if (rest <= fmax(DEPENDENT_SHARE * length, DBL_EPSILON))
            continue;
        for (Index i = 0; i < self->size; i++)
            column[i] /= rest;
        factors->r[k][k] = rest;
        factors->steps[factors->count++] = step;
    }
    return SIM_OK;
}

/* Finds the sum of earlier steps that best cancels the residual, and takes it. */
static SimStatus quasi_newton(Accelerator *self, const double *x, const double *image,
                              double *next) {
    SIM_SCRATCH(scratch, self->pool->context);
    QrFactors factors = {0};
    double *residual, shares[MAX_HISTORY];
    SIM_TRY(record_step(self, x, image));
    SIM_TRY(factorise_history(&scratch, self, &factors));
    if (factors.count == 0)
        relax(self, x, image, next);
    SIM_NEW(&scratch, residual, self->size);
    for (Index i = 0; i < self->size; i++)
        residual[i] = self->weights[i] * (image[i] - x[i]);
    project_out(&factors, self->size, residual, shares);
    for (int k = factors.count - 1; k >= 0; k--) {
        const double share = shares[k] / factors.r[k][k];
        for (int j = 0; j < k; j++)
            shares[j] -= share * factors.r[k][j];
        for (Index i = 0; i < self->size; i++)
            next[i] -= share * factors.steps[k]->image[i];
    }
    return SIM_OK;
}

SimStatus sim_accelerate(Accelerator *accelerator, const double *x, double *image) {
    SIM_SCRATCH(scratch, accelerator->pool->context);
    const size_t bytes = (size_t)accelerator->size * sizeof *x;
    double *next;
    SIM_NEW(&scratch, next, accelerator->size);
    memcpy(next, image, bytes);
    for (int field = 0; field < accelerator->field_count; field++)
        weigh_field(accelerator, field, x, image);

    const AccelerationKind kind = accelerator->started ? accelerator->kind : ACCELERATION_CONSTANT;
    if (kind == ACCELERATION_AITKEN)
        accelerator->factor = aitken_factor(accelerator, x, image);
    if (kind == ACCELERATION_QUASI_NEWTON)
        SIM_TRY(quasi_newton(accelerator, x, image, next));
    else
        relax(accelerator, x, image, next);

    accelerator->started = true;
    memcpy(accelerator->last_x, x, bytes);
    memcpy(accelerator->last_image, image, bytes);
    memcpy(image, next, bytes);
    return SIM_OK;
}
