/* What the files share that lower systems of equations. */
#ifndef SIMC_LOWER_SYSTEM_H
#define SIMC_LOWER_SYSTEM_H

#include "form/condense.h"
#include "form/time.h"
#include "lower/lowering.h"
#include "model/analysis.h"

/* What an analysis needs of a system's kernels. */
typedef enum Purpose {
    PURPOSE_NEWTON,
    PURPOSE_MATRIX,    /* every unknown is in it, also those that Newton's method would eliminate */
    PURPOSE_AMPLITUDE, /* the same, with the real or the imaginary part as a slot chooses */
    PURPOSE_BUCKLING,  /* the same as a matrix, and the change of that with the load */
    PURPOSE_PARTS,     /* the same as a matrix, with a weight for each order in time */
    PURPOSE_HOST       /* the same with unknowns eliminated, for another program to solve */
} Purpose;

/* Each use of a system has kernels of its own, so none pays for what another needs. */
struct SystemUse {
    const System *system;
    Timing timing;
    Purpose purpose;
    int load_slot;
    bool solved; /* by Newton's method, and not only assembled */
};

typedef LIST(Formula *) Formulas;

struct SystemBuilder {
    Lowering *lowering;
    SystemUse use;
    SimSystem *description;
    FieldDecls unknowns; /* of the matrix */
    FieldDecls locals;
    Trapezoid trapezoid;
    Numbers constant_terms, jacobian_slots;
    FieldDecls jacobian_fields;
    Formulas terms;
    Formulas updates; /* of the groups of local unknowns */
    bool is_complex;  /* some line is */
};

/* system.c */

int number_of_system(Lowering *lowering, SystemUse use);

/* With the kernels of its terms and updates. Usable only if no error was reported. */
const SystemBuilder *lower_for_host(Lowering *lowering, const System *system);

/* A formula in which `dt`, `old` and the reductions mean what they do in the system. */
Formula *new_system_formula(const SystemBuilder *builder, const Line *line, Sampling sampling);

/* Expanded values, made ready for a kernel of the formula. */
Nodes settle_values(SystemBuilder *builder, Formula *formula, Nodes values, Span span);
const Node *settle_integrand(SystemBuilder *builder, Formula *formula, const Node *integrand);

/* The Jacobian as the system's purpose wants it. */
Coefficients weighted_jacobian(const SystemBuilder *builder, Dag *dag, Coefficients residual,
                               FieldDecls unknowns);

/* Returns whether it is constant, and if so notes what it reads. */
bool note_jacobian(SystemBuilder *builder, Coefficients jacobian);

/* constraint.c */

void describe_constraints(SystemBuilder *builder);

/* matrix_free.c */

/* Whether the finished terms can be applied without a matrix, and would gain by that. */
bool suits_matrix_free(const SystemBuilder *builder, Formulas terms);

/* local.c */

/* The fields that `pointwise` lines determine at integration points, and that no other mesh
 * reads. */
FieldDecls local_fields(Arena *arena, const System *system);

void describe_locals(SystemBuilder *builder);

/* The Jacobian of a term, with the local unknowns eliminated. */
Coefficients condensed_jacobian(SystemBuilder *builder, Formula *term);

#endif
