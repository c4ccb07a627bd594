/* A draft as bytes, in this machine's own order. */
#ifndef SIM_MESH_DRAFT_STREAM_H
#define SIM_MESH_DRAFT_STREAM_H

#include "mesh/draft.h"

/* A failure is left in the stream's error flag. */
void sim_draft_write(const MeshDraft *draft, FILE *stream);

/* The bytes are trusted, but may end too soon. */
SimStatus sim_draft_read(Pool *pool, FILE *stream, MeshDraft *draft);

#endif
