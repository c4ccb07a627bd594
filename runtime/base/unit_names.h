/* The names that units go by. */
#ifndef SIM_BASE_UNIT_NAMES_H
#define SIM_BASE_UNIT_NAMES_H

#include "base/unit.h"

enum { MAX_UNIT_NAME = 32 };

const char *sim_base_unit_name(BaseUnit base);

/* A whole name comes before a prefix and a name: "min" is a minute. False if it is neither. */
bool sim_scale_named(const char *name, Scale *scale);

/* Words what may have been meant by a name that is no unit; empty if nothing comes to mind. */
void sim_unit_suggest(const char *name, char *hint, size_t size);

#endif
