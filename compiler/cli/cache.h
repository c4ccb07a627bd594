/* The executables that `simc run` has made, each named by a hash of all that went into it.
 *
 * There are no locks. An entry appears by a rename and never changes, and it is run through an open
 * descriptor, so other runs may replace or prune it at any moment. */
#ifndef SIMC_CLI_CACHE_H
#define SIMC_CLI_CACHE_H

#include "cli/options.h"

/* The first of $SIMC_CACHE, $XDG_CACHE_HOME/simc and ~/.cache/simc that exists or can be made, is
 * the user's own, and can be written to. Null if there is none. */
const char *cache_folder(Arena *arena);

/* Equal keys mean equal lists of words. */
const char *cache_key(Arena *arena, Words ingredients);

/* A descriptor of the entry, which then counts as just used; or -1. */
int cache_open(Arena *arena, const char *folder, const char *key);

/* Keeps a copy of the executable. A failure leaves its message in the arena's context. */
bool cache_store(Arena *arena, const char *folder, const char *key, const char *executable);

/* Removes the entries that have not been used for a month, and then those used longest ago until
 * the rest take at most `max_bytes`. Other files are left alone. */
void cache_prune(Arena *arena, const char *folder, size_t max_bytes);

#endif
