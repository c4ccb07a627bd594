/* Values at the points of a mesh, ready to be written in any format. */
#ifndef SIM_OUTPUT_DATASET_H
#define SIM_OUTPUT_DATASET_H

#include "element/element.h"

typedef struct DataArray {
    const char *name; /* the user's text: any UTF-8 */
    int rank;
    int extents[SIM_MAX_RANK];
    const double *values; /* [point][component], last index fastest; NaN where it has no value */
    const char *unit;     /* or null */
} DataArray;

/* The product of the extents. */
size_t sim_array_components(const DataArray *array);

/* "u_1" or "s_0_1", and with `labelled` "u_1 [mm]" if the array has a unit. */
SimStatus sim_component_name(Pool *pool, const DataArray *array, size_t component, bool labelled,
                             const char **name);

typedef struct Dataset {
    int dimension; /* of the space */
    Index point_count;
    double (*points)[3];
    int degree; /* of every cell; its points are evenly spaced and in lattice order (element.h) */
    Index cell_count;
    const uint8_t *cell_shapes;
    const size_t *cell_start; /* cell_count + 1 offsets into cell_points */
    const Index *cell_points;
    int array_count;
    const DataArray *arrays;
    /* Where values jump, several points stand at one node. Null if each point is its own. */
    const Index *point_nodes;
    const double *distances; /* of points that follow a path, from its start; else null */
} Dataset;

/* The points' numbers in rising order of z, then y, then x, where coordinates that differ by
 * rounding count as equal and ties keep their order. Files list points in this order, so that they
 * do not depend on how the runtime numbers them. */
SimStatus sim_order_points(Pool *pool, Index count, double (*points)[3], Index **order);

/* VTK's XML format: binary, compressed, with cells of the dataset's degree. A vector of one or two
 * components is padded to three, and a 2 x 2 tensor to 3 x 3. */
SimStatus sim_write_vtu(Context *context, const char *path, const Dataset *dataset);

/* A row a point: the coordinates x, y, z that the space has, then T, u_0, u_1, s_0_0 and so on.
 * The points of a path keep their order, and their rows start with the distance. */
SimStatus sim_write_csv(Context *context, const char *path, const Dataset *dataset);

#endif
