/* The sets of points that kernels evaluate at. All but an integration rule have weights of 1. */
#ifndef SIMC_KERNEL_POINTS_H
#define SIMC_KERNEL_POINTS_H

#include "kernel/kernel.h"

const Element *make_element(Arena *arena, SimShape shape, SimElement description);

Points points_to_integrate(Arena *arena, SimShape shape, int degree);
Points points_at_nodes(Arena *arena, SimShape shape, int degree);
Points points_evenly_spaced(Arena *arena, SimShape shape, int degree);
Points points_at_centre(Arena *arena, SimShape shape);
Points points_given(void);
Points points_of_both(Arena *arena, Points a, Points b);

/* The nodes that a field has on the member, in the order of its trace. There may be none. */
Points points_of_field(Arena *arena, const Setting *setting, const FieldDecl *field);

/* The same points, with the weights of the rule that they form. */
Points points_to_lump(Arena *arena, const Setting *setting, const FieldDecl *field);

/* The centre of the share of a member that one of those points stands for. It is inside. */
void centre_of_share(SimShape shape, const Quadrature *nodes, int node, double centre[3]);

#endif
