/* Finds the members of a region at a position. Queries are safe on several threads. */
#ifndef SIM_MESH_LOCATE_H
#define SIM_MESH_LOCATE_H

#include "mesh/mesh.h"

typedef struct Location {
    Index member;
    double reference[3]; /* a point of the member's reference cell */
    double distance;     /* from there to the position */
    /* The reference point that the member's map, continued beyond the cell, takes closest to the
     * position. Meaningful only where `distance` is small beside the member. */
    double continued[3];
} Location;

typedef struct Locator Locator;

/* The region may have any dimension, curved members, and sizes that differ by orders of magnitude.
 */
SimStatus sim_locator_create(Pool *pool, const Region *region, const Locator **locator);

/* The members that hold the position, to rounding, in rising order: several if it lies on a face,
 * edge or vertex. Returns how many were stored. */
int sim_locate(const Locator *locator, const double position[3], Location *found, int capacity);

/* The closest member, however far. False if the region is empty. A position that is not finite is
 * at an infinite distance. */
bool sim_locate_nearest(const Locator *locator, const double position[3], Location *found);

#endif
