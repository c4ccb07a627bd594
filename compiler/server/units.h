/* What the editor is told of units. */
#ifndef SIMC_SERVER_UNITS_H
#define SIMC_SERVER_UNITS_H

#include "model/model.h"

/* Every unit without a prefix, and the usual ones with. */
Texts offered_units(Arena *arena);

/* "1 mm = 0.001 m"; null if the text is no unit. */
const char *unit_meaning(Arena *arena, const char *text);

#endif
