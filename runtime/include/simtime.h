/* What kernels and the runtime agree on about time.
 *
 * Beside its values, a field has copies of the same size: its rates, its values and rates at
 * earlier steps, and its complex amplitude. A kernel reads one through a view, a field that shares
 * the space of its base. So kernels know fields, and nothing of time schemes.
 */
#ifndef SIMTIME_H
#define SIMTIME_H

enum { SIM_MAX_ORDER = 2, SIM_MAX_AGE = 3 };

enum {
    SIM_COPY_VALUE, /* and then the others that sim_copy numbers */
    SIM_COPY_AMPLITUDE = (SIM_MAX_ORDER + 1) * (SIM_MAX_AGE + 1), /* real part, imaginary part */
    SIM_COPY_REACTION_AMPLITUDE = SIM_COPY_AMPLITUDE + 2,         /* likewise */
    SIM_COPY_VIEWS = SIM_COPY_REACTION_AMPLITUDE + 2
};

/* The derivative of an order in time, some steps ago. */
static inline int sim_copy(int order, int age) {
    return order + (SIM_MAX_ORDER + 1) * age;
}

static inline int sim_copy_order(int copy) {
    return copy % (SIM_MAX_ORDER + 1);
}

static inline int sim_copy_age(int copy) {
    return copy / (SIM_MAX_ORDER + 1);
}

#endif
