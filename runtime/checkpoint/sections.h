/* The parts of a checkpoint, in the order of the file. Each file of this folder both saves and
 * restores its own. Whatever is read is checked before it sizes or indexes anything. */
#ifndef SIM_CHECKPOINT_SECTIONS_H
#define SIM_CHECKPOINT_SECTIONS_H

#include "checkpoint/codec.h"
#include "program/run.h"
#include "simcatalogue.h"

/* A cell, by the numbers that its mesh's maker gave. */
typedef struct CellName {
    int64_t id;
    uint32_t twin; /* how many others of that id come before it, in the order of their nodes' ids */
    Index cell;
} CellName;

/* A mesh that the file holds. */
typedef struct Stored {
    const MeshEdition *edition;
    int mesh;        /* of the program; -1 if it needs none of that key */
    Shared *memory;  /* held while restoring */
    CellName *names; /* by cell while saving; sorted while restoring */
} Stored;

/* Some values of a field stand in the file as the nodes `nodes[0]`, `nodes[1]` and so on. */
typedef struct FileOrder {
    Index node_count;
    Index *nodes;
} FileOrder;

/* One saving or restoring. */
typedef struct Passage {
    SimRun *run;
    const SimCatalogue *catalogue;
    Encoder *out;
    Decoder *in;
    Pool pool;
    size_t stored_count, stored_capacity;
    Stored *stored;
    FileOrder *orders; /* by field; empty for one that the file does not hold */
} Passage;

/* checkpoint.c */

/* The number of the thing whose key comes next; -1 if the program has none. */
int sim_decode_key(Passage *passage, SimKeys keys, const char **key);

/* variables.c */

/* Numbers, or texts by their numbers. */
void sim_encode_value(Passage *passage, const double *values, int count, bool is_text);

/* The values are made in `pool`. */
SimStatus sim_decode_value(Passage *passage, Pool *pool, double **values, int *count,
                           bool *is_text);

SimStatus sim_save_settings(Passage *passage);
SimStatus sim_restore_settings(Passage *passage);
SimStatus sim_save_variables(Passage *passage);
SimStatus sim_restore_variables(Passage *passage);

/* draft.c */

void sim_encode_draft(Encoder *out, const MeshDraft *draft);
SimStatus sim_decode_draft(Decoder *in, Pool *pool, MeshDraft *draft);

/* members.c */

SimStatus sim_name_cells(Pool *pool, const Mesh *mesh, bool sorted, CellName **names);
void sim_encode_members(Encoder *out, const CellName *by_cell, const Region *region);

/* Member i of the file becomes member `places[i]` of the region. */
SimStatus sim_decode_members(Passage *passage, Pool *pool, const Stored *stored,
                             const Region **region, Index **places);

/* meshes.c */

SimStatus sim_save_meshes(Passage *passage);
SimStatus sim_restore_meshes(Passage *passage);

/* Once all else is restored, so that the meshes' arguments can be computed. */
SimStatus sim_settle_meshes(Passage *passage);

/* fields.c */

/* One value for each component of each node, `stride` apart. */
void sim_encode_nodes(Passage *passage, int field, const double *values, size_t stride);
void sim_decode_nodes(Passage *passage, int field, double *values, size_t stride);

SimStatus sim_save_fields(Passage *passage);
SimStatus sim_restore_fields(Passage *passage);

/* modes.c */

SimStatus sim_save_modes(Passage *passage);
SimStatus sim_restore_modes(Passage *passage);

/* results.c */

SimStatus sim_save_reports(Passage *passage);
SimStatus sim_restore_reports(Passage *passage);
SimStatus sim_save_journal(Passage *passage);
SimStatus sim_restore_journal(Passage *passage);

/* solvers.c */

SimStatus sim_save_solvers(Passage *passage);
SimStatus sim_restore_solvers(Passage *passage);

#endif
