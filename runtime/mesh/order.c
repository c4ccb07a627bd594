#include "mesh/order.h"

#include "base/threads.h"

#include <math.h>

enum { DIGIT_BITS = 8, DIGIT_COUNT = 4, RADIX = 1 << DIGIT_BITS, FEW = 48, CURVE_BITS = 30 };

static void insertion_sort(Keyed *items, Index count) {
    for (Index i = 1; i < count; i++) {
        const Keyed moving = items[i];
        Index place = i;
        for (; place > 0 && items[place - 1].key > moving.key; place--)
            items[place] = items[place - 1];
        items[place] = moving;
    }
}

static unsigned digit_of(Keyed item, int digit) {
    return item.key >> (digit * DIGIT_BITS) & (RADIX - 1);
}

void sim_sort_by_key(Keyed *items, Keyed *spare, Index count) {
    if (count <= FEW) {
        insertion_sort(items, count);
        return;
    }
    Index next[DIGIT_COUNT][RADIX] = {{0}};
    for (Index i = 0; i < count; i++)
        for (int digit = 0; digit < DIGIT_COUNT; digit++)
            next[digit][digit_of(items[i], digit)]++;
    /* An even number of passes ends in `items`. */
    for (int digit = 0; digit < DIGIT_COUNT; digit++) {
        Index start = 0;
        for (int value = 0; value < RADIX; value++) {
            const Index size = next[digit][value];
            next[digit][value] = start;
            start += size;
        }
        const Keyed *from = digit % 2 ? spare : items;
        Keyed *to = digit % 2 ? items : spare;
        for (Index i = 0; i < count; i++)
            to[next[digit][digit_of(from[i], digit)]++] = from[i];
    }
}

/* The curve as an automaton, after Hamilton. A state is the corner at which the curve enters a cube
 * and the axis along which it will leave. Each half-size cube has a rank and a state of its own. */
typedef struct Curve {
    int dimension;
    struct {
        uint8_t rank, state;
    } steps[8 * 3][8];
    ItemPosition *position;
    const void *owner;
    const Context *context;
} Curve;

static unsigned gray_code(unsigned n) {
    return n ^ n >> 1;
}

static unsigned rotate_left(unsigned bits, unsigned by, unsigned width) {
    return (bits << by | bits >> (width - by)) & ((1U << width) - 1);
}

static void build_curve(Curve *curve) {
    const unsigned n = (unsigned)curve->dimension;
    for (unsigned state = 0; state < n << n; state++) {
        const unsigned entry = state / n;
        const unsigned twist = (state + 1) % n;
        for (unsigned rank = 0; rank < 1U << n; rank++) {
            const unsigned own_entry = rank == 0 ? 0 : gray_code((rank - 1) & ~1U);
            const unsigned own_axis = rank == 0 ? 0 : (unsigned)__builtin_ctz((rank + 1) & ~1U);
            const unsigned octant = entry ^ rotate_left(gray_code(rank), twist, n);
            curve->steps[state][octant].rank = (uint8_t)rank;
            curve->steps[state][octant].state =
                (uint8_t)((entry ^ rotate_left(own_entry, twist, n)) * n + (twist + own_axis) % n);
        }
    }
}

static uint32_t curve_key(const Curve *curve, const uint32_t at[3]) {
    uint32_t key = 0;
    unsigned state = 0;
    for (int bit = CURVE_BITS / curve->dimension - 1; bit >= 0; bit--) {
        const unsigned octant =
            (at[0] >> bit & 1) | (at[1] >> bit & 1) << 1 | (at[2] >> bit & 1) << 2;
        key = key << curve->dimension | curve->steps[state][octant].rank;
        state = curve->steps[state][octant].state;
    }
    return key;
}

/* Keys the items within their own bounding cube. False if they cannot be told apart. */
static bool assign_keys(const Curve *curve, Keyed *items, Index count) {
    double lower[3] = {INFINITY, INFINITY, INFINITY};
    double upper[3] = {-INFINITY, -INFINITY, -INFINITY};
#pragma omp parallel for num_threads(sim_threads_for(curve->context, (size_t)count))               \
    reduction(min                                                                                  \
              : lower) reduction(max                                                               \
                                 : upper)
    for (Index i = 0; i < count; i++) {
        double position[3];
        curve->position(curve->owner, items[i].item, position);
        for (int k = 0; k < 3; k++) {
            lower[k] = SIM_MIN(lower[k], position[k]);
            upper[k] = SIM_MAX(upper[k], position[k]);
        }
    }
    double side = 0;
    for (int k = 0; k < 3; k++)
        side = SIM_MAX(side, upper[k] - lower[k]);
    const double scale = ((1 << CURVE_BITS / curve->dimension) - 0.5) / side;
    if (!isnormal(scale))
        return false;
#pragma omp parallel for num_threads(sim_threads_for(curve->context, (size_t)count))
    for (Index i = 0; i < count; i++) {
        double position[3];
        curve->position(curve->owner, items[i].item, position);
        uint32_t at[3];
        for (int k = 0; k < 3; k++)
            at[k] = (uint32_t)((position[k] - lower[k]) * scale);
        items[i].key = curve_key(curve, at);
    }
    return true;
}

/* Each level shrinks the cube a thousandfold, which bounds the depth. */
static void sort_along(const Curve *curve, Keyed *items, Keyed *spare, Index count) {
    if (!assign_keys(curve, items, count))
        return;
    sim_sort_by_key(items, spare, count);
    for (Index start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].key == items[start].key)
            end++;
        if (end - start > 1)
            sort_along(curve, items + start, spare, end - start);
    }
}

SimStatus sim_sort_along_curve(Context *context, int dimension, ItemPosition *position,
                               const void *owner, Keyed *items, Index count) {
    SIM_SCRATCH(scratch, context);
    Keyed *spare;
    SIM_NEW(&scratch, spare, count);
    Curve curve = {
        .dimension = dimension, .position = position, .owner = owner, .context = context};
    build_curve(&curve);
    sort_along(&curve, items, spare, count);
    return SIM_OK;
}
