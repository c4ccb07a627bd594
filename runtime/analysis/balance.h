/* Takes the units out of a shift-invert operator, so that rounding harms all its fields alike. */
#ifndef SIM_ANALYSIS_BALANCE_H
#define SIM_ANALYSIS_BALANCE_H

#include "analysis/shift_invert.h"

/* Chooses the unit of each block of the state, so that the blocks drive each other about equally,
 * and the reach, so that the operator's norm is near 1. Call it after each change of the shift. */
SimStatus sim_balance(ShiftInvert *inverse);

#endif
