/* Complex values. Until this pass `i` is a leaf like any other, which is right for every
 * derivative by a real variable. Here each node becomes a pair of real ones. */
#ifndef SIMC_FORM_COMPLEX_H
#define SIMC_FORM_COMPLEX_H

#include "form/dag.h"

/* All the real parts, and then all the imaginary ones. */
Nodes complex_parts(Dag *dag, Nodes nodes);

/* The real parts. One whose imaginary part turns out not to be 0 is an error of the run, at the
 * graph's present span. */
Nodes real_values(Dag *dag, Nodes nodes);

#endif
