/* Keeps the facts about mesh and CAD files, so that a keystroke does not read them again.
 *
 * Facts hold while the file's identity, size and times are the same. Those of a Gmsh script, which
 * may include other files, also end whenever the editor reports that a file has been saved.
 */
#ifndef SIMC_SERVER_FILE_MEMORY_H
#define SIMC_SERVER_FILE_MEMORY_H

#include "model/file_facts.h"

#include <jansson.h>

typedef struct FileMemory {
    json_t *entries; /* an object, with a key for each question */
    long savings;
} FileMemory;

/* As `read_file_facts`. If it had to read, `learnt` is set to an object of entries to be added to
 * the memory; otherwise to null. */
FileFacts recall_file_facts(Arena *arena, const FileMemory *memory, FileQuestion question,
                            json_t **learnt);

#endif
