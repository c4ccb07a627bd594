#include "solver/linear_system.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

double sim_field_peak(const Context *context, const BlockMatrix *layout, int field,
                      const double *factors, const double *vector) {
    const Index first = layout->field_start[field];
    return sim_peak(context, sim_field_length(layout, field), factors ? factors + first : NULL,
                    vector + first);
}

double sim_allowed_error(const Accuracy *accuracy, int field, double peak) {
    return fmax(accuracy->relative * peak, accuracy->absolute ? accuracy->absolute[field] : 0);
}

SimStatus sim_system_apply(const Context *context, const LinearSystem *system, const double *x,
                           double *y) {
    if (system->unstored)
        return sim_apply(&system->unstored->action, x, y);
    sim_block_matrix_apply(context, &system->matrix, x, y);
    return SIM_OK;
}

void sim_system_magnitude(const Context *context, const LinearSystem *system, const double *x,
                          double *y) {
    const Index size = sim_unknown_count(&system->matrix);
    if (!system->unstored) {
        sim_block_matrix_magnitude(context, &system->matrix, x, y);
        return;
    }
#pragma omp parallel for num_threads(sim_threads_for(context, size))
    for (Index i = 0; i < size; i++)
        y[i] = SIM_ROW_SUM * fabs(system->unstored->diagonal[i] * x[i]);
}

static uint64_t add_to_signature(const Context *context, size_t count, const double *values,
                                 uint64_t signature) {
    uint64_t sum = sim_scramble(signature);
#pragma omp parallel for num_threads(sim_threads_for(context, count)) reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        sum += sim_scramble(bits + i);
    }
    return sum;
}

uint64_t sim_system_signature(const Context *context, const LinearSystem *system) {
    const BlockMatrix *matrix = &system->matrix;
    if (system->unstored)
        return add_to_signature(context, sim_unknown_count(matrix), system->unstored->diagonal, 0);
    uint64_t signature = 0;
    for (int k = 0; k < matrix->field_count * matrix->field_count; k++) {
        const BlockRows part =
            sim_matrix_part(matrix, k / matrix->field_count, k % matrix->field_count);
        signature = add_to_signature(context, sim_entry_count(&part), part.values, signature);
    }
    return signature;
}
