/* Finds the programs in a folder. */
#ifndef SIMC_FORMAT_FOLDER_H
#define SIMC_FORMAT_FOLDER_H

#include "support/arena.h"

#define SOURCE_EXTENSION ".sim"

typedef LIST(const char *) Paths;

typedef struct Folder {
    Paths sources, folders;
} Folder;

/* The paths of its .sim files and its folders, each sorted by bytes. Hidden names and links to
 * folders are left out. A failure leaves its message in the arena's context. */
SimStatus folder_read(Arena *arena, const char *path, Folder *folder);

bool has_source_extension(const char *path);

#endif
