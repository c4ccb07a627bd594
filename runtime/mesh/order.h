/* Sorting in linear time, by a key or along a space-filling curve. */
#ifndef SIM_MESH_ORDER_H
#define SIM_MESH_ORDER_H

#include "base/pool.h"

typedef struct Keyed {
    uint32_t key; /* below 2^31 */
    Index item;
} Keyed;

/* Items with equal keys keep their order. `spare` is workspace for `count` items. */
void sim_sort_by_key(Keyed *items, Keyed *spare, Index count);

/* Lists the numbers of finite points along a Hilbert curve through a cube that holds them all. The
 * curve is refined wherever points crowd, and runs from left to right in one dimension. */
SimStatus sim_order_along_curve(Context *context, int dimension, Index count,
                                const double *points /* [point][dimension] */, Keyed *order);

#endif
