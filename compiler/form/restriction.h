/* Substitutions that narrow a value: to one side of a facet, or to the terms that test some fields.
 */
#ifndef SIMC_FORM_RESTRICTION_H
#define SIMC_FORM_RESTRICTION_H

#include "form/dag.h"

/* What already has a side keeps it. */
void nodes_on_side(Dag *dag, Facing facing, int count, const Node *const *in, const Node **out);

const Node *terms_testing(Dag *dag, FieldDecls fields, const Node *integrand);

#endif
