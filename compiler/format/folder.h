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

/* Those files alone. A folder that cannot be read has none. */
Paths sources_in(Arena *arena, const char *path);

bool has_source_extension(const char *path);

/* A source's name, without its folder and its extension. */
const char *source_stem(Arena *arena, const char *path);

#endif
