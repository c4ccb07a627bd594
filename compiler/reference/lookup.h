/* Finds the references that a user asks for. Both functions yield false after a report. */
#ifndef SIMC_REFERENCE_LOOKUP_H
#define SIMC_REFERENCE_LOOKUP_H

#include "reference/reference.h"

typedef struct Found {
    Reference module;
    const Topic *topic; /* or null for the whole module */
} Found;

/* `request` is MODULE, MODULE.NAME or the path of a file. A module is sought in the current folder,
 * and then in the library's. */
bool look_up(Diagnostics *diagnostics, const char *library_folder, const char *request,
             Found *found);

/* The modules come in the order of their names. */
bool library_read(Diagnostics *diagnostics, const char *folder, Library *library);

#endif
