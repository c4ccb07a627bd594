/* The families whose basis is a combination of a Lagrange basis. Each is given an element that has
 * its shape, its degree and its span, and fills in the nodes and the combination. */
#ifndef SIM_ELEMENT_FAMILIES_H
#define SIM_ELEMENT_FAMILIES_H

#include "element/element.h"

SimStatus sim_build_quadrature(Pool *pool, Element *element);
SimStatus sim_build_serendipity(Pool *pool, Element *element);
SimStatus sim_build_crouzeix_raviart(Pool *pool, Element *element);

#endif
