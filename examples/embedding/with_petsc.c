/* The clamped cube of rubber.sim on PETSc's distributed grid and nonlinear solver. It takes PETSc's
 * options, such as -snes_monitor, and runs under mpirun too. Cells go to the kernels in batches. */
#include "rubber.h"

#include <petscdmda.h>
#include <petscsnes.h>

enum { DIVISIONS = 4, VERTICES = 8, SIZE = rubber_balance_cells_SIZE, BATCH = 16 };

typedef PetscScalar Vector[3];

/* Some of this rank's cells. */
typedef struct Batch {
    int count;
    MatStencil corners[BATCH][VERTICES];
    rubber_balance_cells_Input inputs[BATCH];
} Batch;

typedef struct Pass {
    const rubber_Parameters *parameters;
    Vector ***u, ***residual; /* [z][y][x], with the ghosts */
    Mat jacobian;             /* or else there is a residual */
    Batch batch;
} Pass;

#define REQUIRE(status) PetscCheck((status) == 0, PETSC_COMM_SELF, PETSC_ERR_FP, "a kernel failed")

static PetscBool is_clamped(MatStencil node) {
    return node.i == 0;
}

static void add_vector(const Pass *pass, const MatStencil *corners, const double *vector) {
    for (int i = 0; i < SIZE; i++) {
        const MatStencil node = corners[i / 3];
        if (!is_clamped(node))
            pass->residual[node.k][node.j][node.i][i % 3] += vector[i];
    }
}

/* A clamped value has the equation u = 0, once for each of its cells. */
static void add_clamp(const Pass *pass, const MatStencil *corners, double *matrix) {
    for (int i = 0; i < SIZE; i++) {
        const MatStencil node = corners[i / 3];
        for (int j = 0; is_clamped(node) && matrix && j < SIZE; j++)
            matrix[i * SIZE + j] = i == j ? pass->parameters->mu : 0;
        if (is_clamped(node) && !matrix)
            pass->residual[node.k][node.j][node.i][i % 3] +=
                pass->parameters->mu * pass->u[node.k][node.j][node.i][i % 3];
    }
}

static PetscBool faces_right(int64_t facet) {
    for (int v = 0; v < 4; v++)
        if (rubber_hexahedron_lagrange1[rubber_hexahedron_facets[facet][v]][0] == 0)
            return PETSC_FALSE;
    return PETSC_TRUE;
}

/* The load does not depend on u, so it has no part in the Jacobian. */
static PetscErrorCode add_pull(const Pass *pass, int cell) {
    const Batch *batch = &pass->batch;
    rubber_balance_xmax_Input face = {0};
    while (!faces_right(face.facet))
        face.facet++;
    PetscCall(
        PetscMemcpy(face.coordinates, batch->inputs[cell].coordinates, sizeof face.coordinates));
    double vector[SIZE];
    REQUIRE(rubber_balance_xmax_residual(pass->parameters, &face, vector));
    add_vector(pass, batch->corners[cell], vector);
    return 0;
}

static PetscErrorCode add_residuals(const Pass *pass) {
    const Batch *batch = &pass->batch;
    double vectors[BATCH][SIZE];
    REQUIRE(rubber_balance_cells_residual_batch(pass->parameters, (size_t)batch->count,
                                                batch->inputs, *vectors));
    for (int cell = 0; cell < batch->count; cell++) {
        add_vector(pass, batch->corners[cell], vectors[cell]);
        add_clamp(pass, batch->corners[cell], NULL);
        if (batch->corners[cell][1].i == DIVISIONS)
            PetscCall(add_pull(pass, cell));
    }
    return 0;
}

/* PETSc takes a block of rows in the order in which the kernels give it. */
static PetscErrorCode add_jacobians(const Pass *pass) {
    const Batch *batch = &pass->batch;
    double matrices[BATCH][SIZE * SIZE];
    REQUIRE(rubber_balance_cells_jacobian_batch(pass->parameters, (size_t)batch->count,
                                                batch->inputs, *matrices));
    for (int cell = 0; cell < batch->count; cell++) {
        const MatStencil *corners = batch->corners[cell];
        add_clamp(pass, corners, matrices[cell]);
        PetscCall(MatSetValuesBlockedStencil(pass->jacobian, VERTICES, corners, VERTICES, corners,
                                             matrices[cell], ADD_VALUES));
    }
    return 0;
}

static void take_cell(Pass *pass, MatStencil first) {
    Batch *batch = &pass->batch;
    rubber_balance_cells_Input *input = &batch->inputs[batch->count];
    for (int v = 0; v < VERTICES; v++) {
        const double *offset = rubber_hexahedron_lagrange1[v];
        const MatStencil node = {.i = first.i + (PetscInt)offset[0],
                                 .j = first.j + (PetscInt)offset[1],
                                 .k = first.k + (PetscInt)offset[2]};
        const PetscInt steps[] = {node.i, node.j, node.k};
        for (int axis = 0; axis < 3; axis++) {
            input->coordinates[v][axis] = (double)steps[axis] / DIVISIONS;
            input->u[v][axis] = pass->u[node.k][node.j][node.i][axis];
        }
        batch->corners[batch->count][v] = node;
    }
    batch->count++;
}

/* A cell belongs to the rank that owns its first vertex. */
static PetscErrorCode assemble(DM grid, Pass *pass) {
    PetscInt x, y, z, nx, ny, nz;
    PetscCall(DMDAGetCorners(grid, &x, &y, &z, &nx, &ny, &nz));
    for (PetscInt n = 0; n < nx * ny * nz; n++) {
        const MatStencil first = {.i = x + n % nx, .j = y + n / nx % ny, .k = z + n / nx / ny};
        if (first.i < DIVISIONS && first.j < DIVISIONS && first.k < DIVISIONS)
            take_cell(pass, first);
        if (pass->batch.count < BATCH && n + 1 < nx * ny * nz)
            continue;
        PetscCall(pass->jacobian ? add_jacobians(pass) : add_residuals(pass));
        pass->batch.count = 0;
    }
    return 0;
}

static PetscErrorCode fill_residual(DMDALocalInfo *info, void *u, void *residual,
                                    void *parameters) {
    return assemble(info->da, &(Pass){parameters, u, .residual = residual});
}

static PetscErrorCode fill_jacobian(DMDALocalInfo *info, void *u, Mat operator, Mat jacobian,
                                    void *parameters) {
    (void)operator;
    PetscCall(MatZeroEntries(jacobian));
    PetscCall(assemble(info->da, &(Pass){parameters, u, .jacobian = jacobian}));
    PetscCall(MatAssemblyBegin(jacobian, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(jacobian, MAT_FINAL_ASSEMBLY);
}

/* The far corner is the last node of the last rank. */
static PetscErrorCode print_corner(Vec u) {
    PetscInt size, end;
    PetscScalar corner[3];
    PetscCall(VecGetSize(u, &size));
    PetscCall(VecGetOwnershipRange(u, NULL, &end));
    if (end < size)
        return 0;
    PetscCall(VecGetValues(u, 3, (PetscInt[]){size - 3, size - 2, size - 1}, corner));
    return PetscPrintf(PETSC_COMM_SELF, "clamped = (%.10g, %.10g, %.10g) m\n", corner[0], corner[1],
                       corner[2]);
}

static PetscErrorCode solve(DM grid, Vec u) {
    rubber_Parameters parameters;
    rubber_defaults(&parameters);
    SNES newton;
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-pull", &parameters.pull, NULL));
    PetscCall(DMDASNESSetFunctionLocal(grid, ADD_VALUES, fill_residual, &parameters));
    PetscCall(DMDASNESSetJacobianLocal(grid, fill_jacobian, &parameters));
    PetscCall(SNESCreate(PETSC_COMM_WORLD, &newton));
    PetscCall(SNESSetDM(newton, grid));
    PetscCall(SNESSetTolerances(newton, PETSC_DEFAULT, 1e-12, 0, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall(SNESSetErrorIfNotConverged(newton, PETSC_TRUE));
    PetscCall(SNESSetFromOptions(newton));
    PetscCall(SNESSolve(newton, NULL, u));
    return SNESDestroy(&newton);
}

int main(int argc, char **argv) {
    const DMBoundaryType plain = DM_BOUNDARY_NONE;
    DM grid;
    Vec u;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, plain, plain, plain, DMDA_STENCIL_BOX, DIVISIONS + 1,
                           DIVISIONS + 1, DIVISIONS + 1, PETSC_DECIDE, PETSC_DECIDE, PETSC_DECIDE,
                           3, 1, NULL, NULL, NULL, &grid));
    PetscCall(DMSetUp(grid));
    PetscCall(DMCreateGlobalVector(grid, &u));
    PetscCall(solve(grid, u));
    PetscCall(print_corner(u));
    PetscCall(VecDestroy(&u));
    PetscCall(DMDestroy(&grid));
    return PetscFinalize();
}
