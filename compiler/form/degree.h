/* Estimates the degree of the rule that an integrand needs. */
#ifndef SIMC_FORM_DEGREE_H
#define SIMC_FORM_DEGREE_H

#include "form/dag.h"

enum { MAX_ESTIMATED_DEGREE = 30 };

typedef struct DegreeSetting {
    const MeshDecl *mesh;
    SimShape shape;
    unsigned side_shapes; /* bit s is set if a field is read on a cell of shape s */
    bool on_simplices;    /* where a derivative lowers the degree in every direction */
    bool generous;        /* for a result, whose error is not drowned by that of the elements */
} DegreeSetting;

/* Polynomial terms get their own degree, up to MAX_ESTIMATED_DEGREE. Other terms get 2p + 2, where
 * p is the highest degree among the fields; if generous, 2p + 4 and at least 8. The degree of the
 * cell's Jacobian determinant is added. */
int estimate_degree(Dag *dag, const DegreeSetting *setting, const Node *const *integrands,
                    int count);

#endif
