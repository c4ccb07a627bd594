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

#endif
