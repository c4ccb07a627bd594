/* Paths, and the URIs by which an editor knows them. */
#ifndef SIMC_SERVER_URI_H
#define SIMC_SERVER_URI_H

#include "support/arena.h"

/* Null unless it names a file on this machine. */
const char *path_of_uri(Arena *arena, const char *uri);

/* The same for each spelling of an absolute path and each link to it. The file need not exist. */
const char *canonical_uri(Arena *arena, const char *path);

#endif
