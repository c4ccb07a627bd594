/* A formula bound to the members of its region: all the indexing that running its kernels takes,
 * done ahead of time. It stays valid while the regions and the fields' spaces do. */
#ifndef SIM_ASSEMBLY_SWEEP_H
#define SIM_ASSEMBLY_SWEEP_H

#include "assembly/scene.h"
#include "mesh/locate.h"

/* Some nodes for each entry of a strip. */
typedef struct NodeList {
    const Index *nodes; /* [entry][node] */
    int length;
} NodeList;

/* One input of a kernel. */
typedef struct Feed {
    NodeList list;        /* without nodes, `source` has `length` values for each entry */
    const double *source; /* [node][component] */
    int components;
    int offset;
} Feed;

typedef struct Loan Loan; /* in borrow.c */

/* The entries of a sweep that have one combination of shapes, and the same fields. */
typedef struct Strip {
    const SimVariant *variant;
    const bool *absent; /* which of the optional fields do not live on them; null if all do */
    int origin;         /* then, the variant that has all the blocks */
    Index count;
    Index first; /* they are consecutive from here, unless they are listed in `entries` */
    Index *entries;
    NodeList coordinates[SIM_MAX_SIDES];
    NodeList *fields; /* in the order of the formula's fields */
    Feed *feeds[SIM_KERNEL_ROLES];
    int loan_count;
    Loan *loans;
    double *borrowed;
} Strip;

/* Its entries are the region's members or, for a formula at points, the given locations. */
typedef struct Sweep {
    /* Where optional fields are absent, this is a copy with further variants: the same kernels,
     * without the blocks of those fields. */
    const SimFormula *formula;
    const Region *region;
    Index entry_count;
    const Location *locations;
    Strip *strips; /* one for each variant */
} Sweep;

/* Makes ready the hosts that a formula needs. */
SimStatus sim_formula_prepare_hosts(Scene *scene, const SimFormula *formula);

/* Whether all of a formula's fields, but for the optional ones, live on a member of its region. */
bool sim_formula_covers(const Scene *scene, const SimFormula *formula, Index member);

/* The failure for a field that is read on a member of the sweep's region and does not live there.
 */
SimStatus sim_report_absence(Scene *scene, const Sweep *sweep, int field, Index member);

/* `locations` is null, or outlives the sweep. */
SimStatus sim_sweep_create(Pool *pool, Scene *scene, const SimFormula *formula,
                           const Location *locations, Index location_count, const Sweep **sweep);

static inline Index sim_strip_entry(const Strip *strip, Index position) {
    return strip->entries ? strip->entries[position] : strip->first + position;
}

static inline Index sim_sweep_member(const Sweep *sweep, Index entry) {
    return sweep->locations ? sweep->locations[entry].member : entry;
}

/* Whether the strip's entries are without a field. */
bool sim_strip_lacks(const Sweep *sweep, const Strip *strip, int field);

/* Whether they are without a side, which only such fields would have needed. */
bool sim_strip_lacks_side(const Scene *scene, const Sweep *sweep, const Strip *strip, int side);

/* Whether they have the fields of a block. */
bool sim_strip_keeps(const Sweep *sweep, const Strip *strip, const SimBlock *block);

NodeList sim_strip_nodes(const Sweep *sweep, const Strip *strip, int field);

#endif
