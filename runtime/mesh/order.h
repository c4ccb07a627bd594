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

/* Where an item stands: finite, with 0 for unused coordinates. */
typedef void ItemPosition(const void *owner, Index item, double position[3]);

/* Sorts items along a Hilbert curve through a cube that holds them all, overwriting their keys. The
 * curve is refined wherever they crowd, and runs from left to right in one dimension. */
SimStatus sim_sort_along_curve(Context *context, int dimension, ItemPosition *position,
                               const void *owner, Keyed *items, Index count);

#endif
