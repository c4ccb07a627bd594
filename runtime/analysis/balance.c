/* The matrices do not tell how large a field is in a mode, since each equation may be multiplied by
 * any factor. The operator does. So measure how strongly each block drives each other one, and
 * balance that small matrix by Osborne's iteration. */
#include "analysis/balance.h"

#include "algebra/dense.h"

#include <math.h>
#include <string.h>

enum { SWEEPS = 20 };

static double block_length(const ShiftInvert *inverse, const double complex *state, int block) {
    const Index *start = inverse->block_start;
    return sim_dense_length(start[block + 1] - start[block], state + start[block]);
}

/* gains[to][from], for a smooth state: a random one would hardly excite the slow modes. */
static SimStatus measure_gains(ShiftInvert *inverse, int count, double gains[count][count]) {
    SIM_SCRATCH(scratch, inverse->pool->context);
    double complex *smooth, *state, *image;
    SIM_NEW(&scratch, smooth, inverse->state_size);
    SIM_NEW(&scratch, state, inverse->state_size);
    SIM_NEW(&scratch, image, inverse->state_size);
    for (Index s = 0; s < sim_moving_count(inverse); s++)
        state[s] = sim_next_random(inverse);
    SIM_TRY(sim_shift_invert(inverse, state, image));
    SIM_TRY(sim_shift_invert(inverse, image, smooth));
    for (int from = 0; from < count; from++) {
        const double smooth_length = block_length(inverse, smooth, from);
        memset(state, 0, (size_t)inverse->state_size * sizeof *state);
        for (Index s = inverse->block_start[from]; s < inverse->block_start[from + 1]; s++)
            state[s] = smooth_length > 0 ? smooth[s] / smooth_length : sim_next_random(inverse);
        const double length = block_length(inverse, state, from);
        SIM_TRY(sim_shift_invert(inverse, state, image));
        for (int to = 0; to < count; to++)
            gains[to][from] = length > 0 ? block_length(inverse, image, to) / length : 0;
    }
    return SIM_OK;
}

/* The greatest gain of a block on itself, directly or through another: it depends on no unit. */
static double loop_gain(int count, double gains[count][count]) {
    double gain = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b <= a; b++)
            gain = fmax(gain, sqrt(gains[a][b]) * sqrt(gains[b][a]));
    return gain;
}

/* Returns the factor on the block's unit. A coupling that runs one way only is set to `usual`. */
static double balance_block(int count, double gains[count][count], int block, double usual) {
    double in = 0, out = 0;
    for (int other = 0; other < count; other++)
        if (other != block) {
            in = fmax(in, gains[block][other]);
            out = fmax(out, gains[other][block]);
        }
    if (in == 0 && out == 0)
        return 1;
    const double factor = out == 0 ? in / usual : in == 0 ? usual / out : sqrt(in / out);
    for (int other = 0; other < count; other++) {
        gains[block][other] /= factor;
        gains[other][block] *= factor;
    }
    return factor;
}

SimStatus sim_balance(ShiftInvert *inverse) {
    SIM_SCRATCH(scratch, inverse->pool->context);
    const int count = inverse->degree * inverse->pencil.field_count;
    double(*gains)[count], *factors;
    SIM_NEW(&scratch, gains, count);
    SIM_NEW(&scratch, factors, count);
    SIM_TRY(measure_gains(inverse, count, gains));
    const double usual = loop_gain(count, gains);
    if (usual == 0)
        return SIM_OK;
    for (int block = 0; block < count; block++)
        factors[block] = 1;
    for (int step = 0; step < SWEEPS * count; step++)
        factors[step % count] *= balance_block(count, gains, step % count, usual);
    for (int block = 0; block < count; block++)
        for (Index s = inverse->block_start[block]; s < inverse->block_start[block + 1]; s++)
            inverse->units[s] *= factors[block];
    inverse->reach /= usual;
    return SIM_OK;
}
