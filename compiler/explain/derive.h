/* Directional derivatives of whole tensors, by the rules that a student knows. The kernels have
 * theirs from form/, component by component, which nobody could read. */
#ifndef SIMC_EXPLAIN_DERIVE_H
#define SIMC_EXPLAIN_DERIVE_H

#include "explain/translate.h"

typedef struct Derivation Derivation;

/* In the direction of an increment δu of each unknown. A name F gets a companion δF. */
Derivation *start_linearisation(Glossary *glossary);

/* In the direction of one field's test function. A name F gets a companion dF. */
Derivation *start_variation(Glossary *glossary, const FieldDecl *field);

const Math *derive(Derivation *derivation, const Math *math);

/* ∂value/∂by, left as that. One of another is a single derivative of a higher order. */
const Math *partial_derivative(Arena *arena, const Math *value, const Math *by, int rank);

#endif
