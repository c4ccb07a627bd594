/* Assembles the residual and the Jacobian of some sweeps, on all threads. */
#ifndef SIM_ASSEMBLY_ASSEMBLER_H
#define SIM_ASSEMBLY_ASSEMBLER_H

#include "algebra/block_matrix.h"
#include "assembly/sweep.h"

typedef struct Assembler Assembler;

/* The unknowns are the values of `fields`, in that order. The sweeps must outlive it, and it
 * goes on allocating from `pool`. */
SimStatus sim_assembler_create(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                               int sweep_count, SimNumbers fields, Assembler **assembler);

/* 1 for a problem that is too small to share. */
int sim_assembler_threads(const Assembler *assembler);

/* The space whose nodes the matrix has for the unknown at some place among the fields. */
const Space *sim_assembler_space(const Assembler *assembler, int place);

/* Always the same one. Its fields are laid out from the start, but its parts are null until it has
 * been prepared. Its values are those of the last sim_assemble_jacobian. */
const BlockMatrix *sim_assembler_matrix(const Assembler *assembler);

/* Builds the matrix's pattern, unless that is done. It must precede any assembly of the Jacobian.
 */
SimStatus sim_prepare_matrix(Assembler *assembler);

/* Both read the coordinates, the fields and the slots as they are now, and overwrite the result.
 * `rounding` is a mode of fenv.h; results in different modes differ by their rounding error. */
void sim_assemble_residual(const Assembler *assembler, int rounding, double *residual);
void sim_assemble_jacobian(const Assembler *assembler);

/* Adds to the matrix the sweeps whose numbers are listed, or else those that are not. */
void sim_add_to_jacobian(const Assembler *assembler, SimNumbers sweeps, bool listed);

/* Whether the functions below may be called. They never touch the matrix, and those that compute
 * read the coordinates, the fields and the slots as they are at the time. The compiler allows them
 * for one Lagrange field of a high enough degree on quadrilaterals or hexahedra. */
bool sim_can_apply_jacobian(const Assembler *assembler);

/* And whether that beats the matrix, which it does not where the physics at a point is dear. */
bool sim_action_gains(const Assembler *assembler);

/* y = J x, for two different vectors. */
void sim_apply_jacobian(const Assembler *assembler, const double *x, double *y);

void sim_assemble_diagonal(const Assembler *assembler, double *diagonal);

/* An assembler whose Jacobian is P'JP, where P interpolates from the Lagrange spaces of degree 1 on
 * the unknowns' regions. Its matrix is prepared, and it has no residual. `fine` must outlive it. */
SimStatus sim_coarse_assembler_create(Pool *pool, const Assembler *fine, Assembler **coarse);

#endif
