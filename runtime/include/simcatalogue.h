/* What a checkpoint needs to know of a program (simprogram.h): which one it is, and a key for each
 * thing that has a state. The number of a thing is the compiler's choice. Its key follows from the
 * source alone, as docs/checkpoints.md lays down, and is the same in every release.
 */
#ifndef SIMCATALOGUE_H
#define SIMCATALOGUE_H

#include "simsolve.h"

typedef struct SimVariable {
    int slot, size;
    bool is_text;
} SimVariable;

typedef struct SimKeys {
    int count;
    const char *const *items; /* by number */
} SimKeys;

struct SimCatalogue {
    const char *identity; /* a hash of the tokens and the definitions */
    SimRoutine *defaults; /* gives each param that has no value its default, if that is constant */
    SimKeys variable_keys, mesh_keys;
    SimKeys field_keys;   /* empty for a view */
    SimKeys counter_keys; /* of the statements that have `every` */
    SimKeys pause_keys;   /* SIM_SLOT_RESUME counts these from 1 */
    const SimVariable *variables;
    const SimAnalysis *const *analyses; /* that each pause follows; null in a loop */
};

#endif
