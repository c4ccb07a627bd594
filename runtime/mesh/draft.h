/* What a reader or a generator hands over, and the one place where that becomes a Mesh. */
#ifndef SIM_MESH_DRAFT_H
#define SIM_MESH_DRAFT_H

#include "mesh/mesh.h"

/* An element of any dimension. It may be listed more than once, as formats do for each group. */
typedef struct DraftCell {
    int64_t id;
    uint64_t start : 48; /* of its nodes in MeshDraft.cell_nodes */
    uint8_t shape;
    uint8_t degree; /* 1 or 2 */
} DraftCell;

typedef struct DraftGroup {
    const char *name; /* empty if it has none */
    int number;
    int dimension;
    Index count;
    Index *cells; /* into MeshDraft.cells */
} DraftGroup;

typedef struct MeshDraft {
    const char *name; /* for messages: the file's path, or "the grid" */
    int dimension;    /* of the space; 0 drops the trailing axes on which every used node is at 0 */
    bool regular;     /* the maker vouches that no cell is repeated, flat or tangled */
    Index node_count;
    double (*coordinates)[3];
    int64_t *node_ids; /* null: counted from 1 */
    Index cell_count;
    DraftCell *cells;
    /* In the order of the element of that shape and degree. -1 stands for a face or centre node
     * that a serendipity cell lacks. */
    Index *cell_nodes;
    int group_count;
    DraftGroup *groups;
} MeshDraft;

/* Merges repeated cells, drops unused nodes, completes every cell to one degree without changing
 * its map, orders cells and nodes for locality, and turns the groups' elements into members. An
 * inner facet goes to the cell out of which its own normal points (right-hand rule; to the right
 * of a line). Cells may have either orientation; a flat or tangled one is refused by its id and
 * place. The mesh keeps no pointer into the draft. */
SimStatus sim_mesh_from_draft(Pool *pool, const MeshDraft *draft, const Mesh **mesh);

#endif
