/* A hash of 64 bits, for signatures that are sums. It is one to one, and takes only 0 to 0. */
#ifndef SIM_BASE_SCRAMBLE_H
#define SIM_BASE_SCRAMBLE_H

#include <stdint.h>

/* Checkpoints hold signatures that are made with this. */
static inline uint64_t sim_scramble(uint64_t bits) {
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
    return bits;
}

#endif
