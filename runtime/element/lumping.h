/* Integration rules whose points are an element's nodes. */
#ifndef SIM_ELEMENT_LUMPING_H
#define SIM_ELEMENT_LUMPING_H

#include "element/element.h"

/* Positive weights for the nodes of the element's trace on a part, which sum to the measure of the
 * part's reference cell. They are the integrals of the basis functions if all of those are
 * positive, and otherwise in proportion to the integrals of their squares, after Hinton, Rock and
 * Zienkiewicz. On a lattice, the weights of a product cell are the products of its factors'. */
SimStatus sim_element_lump(Context *context, const Element *element, const Part *part,
                           double *weights);

#endif
