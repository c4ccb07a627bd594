/* The contract between the kernels that `simc kernels` exports and the small adapter that is linked
 * in with them, which needs only the C library.
 *
 * A host passes plain structs of doubles, one for each member of a region, with the nodes of each
 * cell in their usual order. The adapter relabels the cells as simkernel.h wants them, interleaves
 * the members, and undoes both for the results. Offsets count doubles.
 */
#ifndef SIMEXPORT_H
#define SIMEXPORT_H

#include "simprogram.h"

/* One way in which a member can lie in a cell. */
typedef struct SimPlacement {
    int part;        /* that stands for it in kernels; -1 if it has another shape than the member */
    int vertices[4]; /* the cell's nodes that are the member's vertices */
} SimPlacement;

/* Side 0, the member itself, has one placement. The host names that of the side `lead`, and those
 * of the others are found from the coordinates. */
typedef struct SimExportSide {
    int coordinates; /* -1 if the host gives none */
    SimNumbers vertices;
    bool may_twist; /* its first four vertices make a quadrilateral with straight edges */
    int placement_count;
    const SimPlacement *placements;
} SimExportSide;

/* An array [node][component], in a host's struct or vector and among a kernel's items. */
typedef struct SimPiece {
    int host, kernel;
    int nodes, components;
    int side;
    const int *orders; /* [placement of the side][kernel's node]: the host's; null if the same */
} SimPiece;

typedef struct SimPieces {
    int count;
    const SimPiece *items;
} SimPieces;

/* A part of a Jacobian. Its first item is row.kernel, and column.kernel is its row's length. */
typedef struct SimPiecePair {
    SimPiece row, column;
} SimPiecePair;

typedef enum SimExportRole {
    SIM_EXPORT_RESIDUAL, /* or the results of a material law */
    SIM_EXPORT_JACOBIAN,
    SIM_EXPORT_ACTION,
    SIM_EXPORT_UPDATE, /* Newton's step for the internal variables, as [component][point] */
    SIM_EXPORT_ROLES
} SimExportRole;

typedef struct SimExportKernel {
    SimKernelFunction *function; /* null where all results are 0 */
    int input_size, output_size, scratch_size;
    SimPieces inputs, directions, outputs;
    SimPieces diameters; /* of which only `kernel` and `side` count */
    int pair_count;
    const SimPiecePair *pairs;
} SimExportKernel;

typedef struct SimExportVariant {
    int parts[SIM_MAX_SIDES];
    SimExportKernel kernels[SIM_EXPORT_ROLES];
} SimExportVariant;

/* An internal variable, whose arrays in the host's struct are [point][component]. */
typedef struct SimInternal {
    int components;
    int offsets[SIM_MAX_ORDER + 1]; /* of its values and its rates; -1 where there are none */
} SimInternal;

/* A table has its pieces (base/piecewise.h), or else rows that `settle` leaves in the slots. */
typedef struct SimExportTable {
    int slot, row_count, components;
    int piece_count;
    const double *starts, *pieces;
} SimExportTable;

/* What all terms of a library share. */
typedef struct SimExport {
    int version;
    int lanes; /* of an item: its kernels take this many members in place of SIM_LANES */
    int slot_count;
    SimNumbers parameter_slots; /* for each number of the host's struct of parameters */
    const double *defaults;
    SimRoutine *settle; /* computes the slots that follow from those; it is given no run */
    int table_count;
    const SimExportTable *tables;
} SimExport;

typedef struct SimExportTerm {
    const SimExport *library;
    int input_size, row_count;
    int dimension;
    int vertex_count; /* of a member */
    int side_count, lead;
    int part_offset; /* of the int64_t that names the lead's placement, if `lead` is not 0 */
    SimExportSide sides[SIM_MAX_SIDES];
    int variant_count;
    const SimExportVariant *variants;
    int point_count, internal_count;
    const SimInternal *internals;
    bool updates_at_once; /* their equations are linear */
} SimExportTerm;

/* The generated entries add the last argument, and call these. */

int sim_export_version(const SimExport *library);
void sim_export_defaults(double *parameters, const SimExport *library);

SimStatus sim_export_residual(const double *parameters, const double *input, double *residual,
                              const SimExportTerm *term);
SimStatus sim_export_jacobian(const double *parameters, const double *input, double *jacobian,
                              const SimExportTerm *term);
SimStatus sim_export_action(const double *parameters, const double *input, const double *direction,
                            double *image, const SimExportTerm *term);
SimStatus sim_export_update(const double *parameters, double *input, const SimExportTerm *term);

SimStatus sim_export_residual_batch(const double *parameters, size_t count, const double *inputs,
                                    double *residuals, const SimExportTerm *term);
SimStatus sim_export_jacobian_batch(const double *parameters, size_t count, const double *inputs,
                                    double *jacobians, const SimExportTerm *term);
SimStatus sim_export_action_batch(const double *parameters, size_t count, const double *inputs,
                                  const double *directions, double *images,
                                  const SimExportTerm *term);
SimStatus sim_export_update_batch(const double *parameters, size_t count, double *inputs,
                                  const SimExportTerm *term);

#endif
