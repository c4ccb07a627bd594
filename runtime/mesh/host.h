/* Finds the member of one region, the host, that holds a member of another as one of its parts.
 * This is how a field that lives on cells is read on a facet or an edge. */
#ifndef SIM_MESH_HOST_H
#define SIM_MESH_HOST_H

#include "mesh/mesh.h"

typedef struct Host {
    Index member; /* of the hosts' region */
    SimShape shape;
    /* With the host relabelled by `turn`, the guest is its representative part number `part`,
     * vertex for vertex (see sim_cell_align). A guest that is the host's own cell has the identity.
     */
    int part;
    Part turn;
} Host;

typedef struct HostFinder HostFinder;

SimStatus sim_host_finder_create(Pool *pool, const Region *hosts, const HostFinder **finder);

/* Prefers a host in the guest's own cell. False if there is none, or the guest is of a higher
 * dimension. Takes constant time, is fastest for a guest that is a whole cell, and is safe on
 * several threads. */
bool sim_find_host(const HostFinder *finder, const Region *guests, Index guest, Host *host);

/* A finder that also serves sim_find_host_beyond. It may be the given one, and shares its memory.
 */
SimStatus sim_host_finder_extend(Pool *pool, const HostFinder *finder, const HostFinder **extended);

/* The host on the other side of a facet from the one that sim_find_host gives, if there are two. */
bool sim_find_host_beyond(const HostFinder *finder, const Region *guests, Index guest, Host *host);

#endif
