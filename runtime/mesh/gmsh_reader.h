/* What the two versions of the .msh format share: the draft as it grows, and its parts. */
#ifndef SIM_MESH_GMSH_READER_H
#define SIM_MESH_GMSH_READER_H

#include "mesh/draft.h"
#include "mesh/gmsh_scanner.h"
#include "mesh/gmsh_types.h"
#include "mesh/id_map.h"

/* The physical groups that some elements are in. A negative tag reverses the elements. */
typedef struct GmshEntity {
    Index tag_count;
    int *tags;
    bool parts_partitions; /* it was made by partitioning and is not in the user's model */
} GmshEntity;

typedef struct GmshReader {
    Pool *pool;
    GmshScanner scanner;
    int version;         /* 2 or 4; 0 before $MeshFormat */
    int model_dimension; /* the highest among its entities, if the file lists them */
    MeshDraft *draft;
    GmshType types[SIM_GMSH_TYPE_LIMIT];
    IdMap node_ids, group_ids, entity_ids;
    GmshEntity *entities;
    size_t slot_count; /* used of draft->cell_nodes */
    size_t node_capacity, cell_capacity, slot_capacity, group_capacity, entity_capacity;
} GmshReader;

/* Entities and groups are numbered separately in each dimension. */
static inline int64_t sim_gmsh_key(int dimension, int tag) {
    return 4 * (int64_t)tag + dimension;
}

/* Finds a physical group, or adds it. The pointer is valid until the next call. */
SimStatus sim_gmsh_group(GmshReader *reader, int dimension, int number, DraftGroup **group);

/* Reads a node's number and adds the node. Its coordinates are read in a second step. */
SimStatus sim_gmsh_read_node_id(GmshReader *reader);
void sim_gmsh_read_coordinates(GmshReader *reader, Index node);

SimStatus sim_gmsh_read_type(GmshReader *reader, const GmshType **type);

/* Reads the nodes that end an element's record, which began at `start`, and adds the element. */
SimStatus sim_gmsh_read_element(GmshReader *reader, const char *start, int64_t id,
                                const GmshType *type, const GmshEntity *entity);

/* Each reads the body of a section. */
SimStatus sim_gmsh2_nodes(GmshReader *reader);
SimStatus sim_gmsh2_parametric_nodes(GmshReader *reader);
SimStatus sim_gmsh2_elements(GmshReader *reader);
SimStatus sim_gmsh4_entities(GmshReader *reader);
SimStatus sim_gmsh4_partitioned_entities(GmshReader *reader);
SimStatus sim_gmsh4_nodes(GmshReader *reader);
SimStatus sim_gmsh4_elements(GmshReader *reader);

#endif
