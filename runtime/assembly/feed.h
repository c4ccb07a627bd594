/* Connects the inputs of a strip's kernels to the mesh and the fields. */
#ifndef SIM_ASSEMBLY_FEED_H
#define SIM_ASSEMBLY_FEED_H

#include "assembly/sweep.h"

/* Fills in the strip's lists of nodes and its feeds. */
SimStatus sim_strip_connect(Pool *pool, const Scene *scene, const Sweep *sweep, Strip *strip);

/* The nodes of one of the strip's fields, were it to have `space`, which is on the same region. */
SimStatus sim_strip_nodes_in(Pool *pool, const Scene *scene, const Sweep *sweep, const Strip *strip,
                             int field, const Space *space, NodeList *list);

#endif
