/* Plain C with a mesh and a solver of its own. It takes only the element kernels from wall.sim. */
#include "wall.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { COLUMNS = 17, ROWS = 5, NODES = COLUMNS * ROWS, CELLS = 2 * (COLUMNS - 1) * (ROWS - 1) };
enum { SIZE = wall_heat_cells_SIZE, MAX_STEPS = 20 };

static const double WIDTH = 0.2, HEIGHT = 0.1, HOT = 773.15;

typedef struct Problem {
    wall_Parameters parameters;
    double positions[NODES][2];
    int cells[CELLS][SIZE];
    double T[NODES];
    double residual[NODES], jacobian[NODES][NODES];
} Problem;

static void require(int status) {
    if (status == 0)
        return;
    fprintf(stderr, "a kernel failed with status %d\n", status);
    exit(EXIT_FAILURE);
}

static void make_mesh(Problem *problem) {
    for (int node = 0, cell = 0; node < NODES; node++) {
        const int column = node % COLUMNS, row = node / COLUMNS, above = node + COLUMNS;
        problem->positions[node][0] = WIDTH * column / (COLUMNS - 1);
        problem->positions[node][1] = HEIGHT * row / (ROWS - 1);
        if (column == COLUMNS - 1 || row == ROWS - 1)
            continue;
        const int halves[2][SIZE] = {{node, node + 1, above + 1}, {node, above + 1, above}};
        for (int i = 0; i < 2 * SIZE; i++)
            problem->cells[cell + i / SIZE][i % SIZE] = halves[i / SIZE][i % SIZE];
        cell += 2;
    }
}

static void gather(const Problem *problem, const int *nodes, double coordinates[SIZE][2],
                   double T[SIZE]) {
    for (int i = 0; i < SIZE; i++) {
        coordinates[i][0] = problem->positions[nodes[i]][0];
        coordinates[i][1] = problem->positions[nodes[i]][1];
        T[i] = problem->T[nodes[i]];
    }
}

static void scatter(Problem *problem, const int *nodes, const double *residual,
                    const double *jacobian) {
    for (int i = 0; i < SIZE; i++) {
        problem->residual[nodes[i]] += residual[i];
        for (int j = 0; j < SIZE; j++)
            problem->jacobian[nodes[i]][nodes[j]] += jacobian[i * SIZE + j];
    }
}

static int is_cooled(const int *nodes, int facet) {
    const int *ends = wall_triangle_facets[facet];
    return nodes[ends[0]] % COLUMNS == COLUMNS - 1 && nodes[ends[1]] % COLUMNS == COLUMNS - 1;
}

/* A facet is given by its cell and its number there, and its rows are those of the cell. */
static void add_cell(Problem *problem, const int *nodes) {
    const wall_Parameters *parameters = &problem->parameters;
    double residual[SIZE], jacobian[SIZE * SIZE];
    wall_heat_cells_Input cell;
    gather(problem, nodes, cell.coordinates, cell.T);
    require(wall_heat_cells_residual(parameters, &cell, residual));
    require(wall_heat_cells_jacobian(parameters, &cell, jacobian));
    scatter(problem, nodes, residual, jacobian);
    for (int facet = 0; facet < 3; facet++) {
        if (!is_cooled(nodes, facet))
            continue;
        wall_heat_face_Input face = {.facet = facet};
        gather(problem, nodes, face.coordinates, face.T);
        require(wall_heat_face_residual(parameters, &face, residual));
        require(wall_heat_face_jacobian(parameters, &face, jacobian));
        scatter(problem, nodes, residual, jacobian);
    }
}

/* `fix` is the host's to apply: here the row of a hot node says that T = HOT. */
static void assemble(Problem *problem) {
    for (int i = 0; i < NODES * NODES; i++)
        problem->jacobian[i / NODES][i % NODES] = problem->residual[i / NODES] = 0;
    for (int cell = 0; cell < CELLS; cell++)
        add_cell(problem, problem->cells[cell]);
    for (int node = 0; node < NODES; node += COLUMNS) {
        for (int j = 0; j < NODES; j++)
            problem->jacobian[node][j] = j == node;
        problem->residual[node] = problem->T[node] - HOT;
    }
}

/* Gaussian elimination, which leaves the solution in place of b. This matrix needs no pivoting. */
static void solve(double a[NODES][NODES], double b[NODES]) {
    for (int k = 0; k < NODES; k++)
        for (int i = k + 1; i < NODES; i++) {
            const double factor = a[i][k] / a[k][k];
            for (int j = k; j < NODES; j++)
                a[i][j] -= factor * a[k][j];
            b[i] -= factor * b[k];
        }
    for (int i = NODES - 1; i >= 0; i--) {
        for (int j = i + 1; j < NODES; j++)
            b[i] -= a[i][j] * b[j];
        b[i] /= a[i][i];
    }
}

/* Gives the largest change. */
static double take_newton_step(Problem *problem) {
    double largest = 0;
    assemble(problem);
    solve(problem->jacobian, problem->residual);
    for (int node = 0; node < NODES; node++) {
        problem->T[node] -= problem->residual[node];
        largest = fmax(largest, fabs(problem->residual[node]));
    }
    return largest;
}

/* Usage: own_solver [H] */
int main(int argc, char **argv) {
    static Problem problem;
    if (wall_version() != wall_HEADER_VERSION) {
        fputs("libwall does not belong to wall.h\n", stderr);
        return EXIT_FAILURE;
    }
    wall_defaults(&problem.parameters);
    if (argc > 1)
        problem.parameters.h = strtod(argv[1], NULL);
    make_mesh(&problem);
    for (int node = 0; node < NODES; node++)
        problem.T[node] = HOT;
    int steps = 1;
    while (take_newton_step(&problem) > 1e-10 * HOT && steps < MAX_STEPS)
        steps++;

    double surface = 0;
    for (int node = 2 * COLUMNS - 1; node < NODES; node += COLUMNS)
        surface += (problem.T[node] + problem.T[node - COLUMNS]) / 2 / (ROWS - 1);
    printf("surface = %.10g K\nsteps = %d\n", surface, steps);
    return steps < MAX_STEPS ? EXIT_SUCCESS : EXIT_FAILURE;
}
