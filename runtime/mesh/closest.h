/* The point of one member that is closest to a position. These fill all of a Location but `member`.
 */
#ifndef SIM_MESH_CLOSEST_H
#define SIM_MESH_CLOSEST_H

#include "mesh/locate.h"
#include "mesh/map.h"

void sim_closest_point(const Mesh *mesh, const MemberMap *map, const double position[3],
                       Location *location);

/* Whether the distance is at most `slack`. Quicker than finding the closest point if it is not. */
bool sim_member_holds(const Mesh *mesh, const MemberMap *map, const double position[3],
                      double slack, Location *location);

#endif
