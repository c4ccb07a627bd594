/* All that the server remembers between messages: chiefly the texts that the editor has open. */
#ifndef SIMC_SERVER_WORKSPACE_H
#define SIMC_SERVER_WORKSPACE_H

#include "server/file_memory.h"

typedef struct Document {
    struct Document *next;
    Arena arena;
    const char *uri;
    const char *path;      /* for a text without a file, a name in the workspace's folder */
    const char *canonical; /* as `canonical_uri` gives it; empty for such a text */
    char *text;            /* as the editor has it, and then a NUL */
    int length;
    json_int_t version;
    bool is_stale;   /* its diagnostics may not be those of the present texts */
    json_t *modules; /* has as keys the canonical URIs at which its last check sought any */
} Document;

typedef struct Workspace {
    Arena *arena;
    const char *stdlib_folder;
    const char *folder;
    bool shows_markdown;
    Document *documents; /* the latest to be changed comes first */
    FileMemory files;
} Workspace;

/* The one that a message's parameters name, if it is open; else null. */
Document *document_named(const Workspace *workspace, const json_t *parameters);
const Document *document_at(const Workspace *workspace, const char *canonical);

/* The first three take the parameters of their notifications, and pass over what makes no sense.
 * Each makes stale what it may affect. */
void workspace_open(Workspace *workspace, const json_t *parameters);
void workspace_change(Workspace *workspace, const json_t *parameters);
void workspace_note_saving(Workspace *workspace, const json_t *parameters);
void workspace_close(Workspace *workspace, Document *document);

#endif
