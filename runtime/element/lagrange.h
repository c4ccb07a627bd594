/* Elements whose nodes form a lattice. The contracts are those of element.h. */
#ifndef SIM_ELEMENT_LAGRANGE_H
#define SIM_ELEMENT_LAGRANGE_H

#include "element/element.h"

/* The degree is 0 to SIM_MAX_DEGREE. */
SimStatus sim_lagrange_create(Pool *pool, SimShape shape, int degree, Element **element);
void sim_lagrange_tabulate(const Element *element, const double point[3], const int derivative[3],
                           double *values);
int sim_lagrange_trace(const Element *element, const Part *part, int *nodes);

#endif
