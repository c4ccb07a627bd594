#include "element/cell.h"

#include <math.h>
#include <string.h>

static const Part corners[] = {{SIM_POINT, {0}}, {SIM_POINT, {1}}, {SIM_POINT, {2}},
                               {SIM_POINT, {3}}, {SIM_POINT, {4}}, {SIM_POINT, {5}},
                               {SIM_POINT, {6}}, {SIM_POINT, {7}}};

static const Part whole[SIM_SHAPE_COUNT] = {
    [SIM_LINE] = {SIM_LINE, {0, 1}},
    [SIM_TRIANGLE] = {SIM_TRIANGLE, {0, 1, 2}},
    [SIM_QUADRILATERAL] = {SIM_QUADRILATERAL, {0, 1, 2, 3}},
    [SIM_TETRAHEDRON] = {SIM_TETRAHEDRON, {0, 1, 2, 3}},
    [SIM_HEXAHEDRON] = {SIM_HEXAHEDRON, {0, 1, 2, 3, 4, 5, 6, 7}},
    [SIM_PRISM] = {SIM_PRISM, {0, 1, 2, 3, 4, 5}},
};

static const Part triangle_edges[] = {{SIM_LINE, {0, 1}}, {SIM_LINE, {1, 2}}, {SIM_LINE, {2, 0}}};

static const Part quadrilateral_edges[] = {
    {SIM_LINE, {0, 1}}, {SIM_LINE, {1, 3}}, {SIM_LINE, {3, 2}}, {SIM_LINE, {2, 0}}};

static const Part tetrahedron_edges[] = {{SIM_LINE, {0, 1}}, {SIM_LINE, {0, 2}},
                                         {SIM_LINE, {0, 3}}, {SIM_LINE, {1, 2}},
                                         {SIM_LINE, {1, 3}}, {SIM_LINE, {2, 3}}};

static const Part tetrahedron_faces[] = {{SIM_TRIANGLE, {0, 2, 1}},
                                         {SIM_TRIANGLE, {0, 1, 3}},
                                         {SIM_TRIANGLE, {0, 3, 2}},
                                         {SIM_TRIANGLE, {1, 2, 3}}};

static const Part hexahedron_edges[] = {{SIM_LINE, {0, 1}}, {SIM_LINE, {2, 3}}, {SIM_LINE, {4, 5}},
                                        {SIM_LINE, {6, 7}}, {SIM_LINE, {0, 2}}, {SIM_LINE, {1, 3}},
                                        {SIM_LINE, {4, 6}}, {SIM_LINE, {5, 7}}, {SIM_LINE, {0, 4}},
                                        {SIM_LINE, {1, 5}}, {SIM_LINE, {2, 6}}, {SIM_LINE, {3, 7}}};

static const Part hexahedron_faces[] = {
    {SIM_QUADRILATERAL, {0, 2, 1, 3}}, {SIM_QUADRILATERAL, {4, 5, 6, 7}},
    {SIM_QUADRILATERAL, {0, 1, 4, 5}}, {SIM_QUADRILATERAL, {2, 6, 3, 7}},
    {SIM_QUADRILATERAL, {0, 4, 2, 6}}, {SIM_QUADRILATERAL, {1, 3, 5, 7}}};

static const Part prism_edges[] = {{SIM_LINE, {0, 1}}, {SIM_LINE, {1, 2}}, {SIM_LINE, {2, 0}},
                                   {SIM_LINE, {3, 4}}, {SIM_LINE, {4, 5}}, {SIM_LINE, {5, 3}},
                                   {SIM_LINE, {0, 3}}, {SIM_LINE, {1, 4}}, {SIM_LINE, {2, 5}}};

/* The second quadrilateral stands on end, to represent the faces that are seen that way. */
static const Part prism_faces[] = {{SIM_TRIANGLE, {0, 2, 1}},
                                   {SIM_TRIANGLE, {3, 4, 5}},
                                   {SIM_QUADRILATERAL, {0, 1, 3, 4}},
                                   {SIM_QUADRILATERAL, {2, 5, 1, 4}},
                                   {SIM_QUADRILATERAL, {2, 0, 5, 3}}};

const ReferenceCell sim_reference_cells[SIM_SHAPE_COUNT] =
    {
        [SIM_POINT] =
            {
                .name = "point",
                .plural = "points",
                .dimension = 0,
                .vertex_count = 1,
                .symmetry_count = 1,
                .part_count = {1},
                .parts = {corners},
            },
        [SIM_LINE] =
            {
                .name = "line",
                .plural = "lines",
                .dimension = 1,
                .vertex_count = 2,
                .vertices = {{0}, {1}},
                .axis_vertices = {1},
                .symmetry_count = 2,
                .factor_count = 1,
                .factors = {SIM_LINE},
                .part_count = {2, 1},
                .parts = {corners, &whole[SIM_LINE]},
            },
        [SIM_TRIANGLE] =
            {
                .name = "triangle",
                .plural = "triangles",
                .dimension = 2,
                .vertex_count = 3,
                .vertices = {{0, 0}, {1, 0}, {0, 1}},
                .axis_vertices = {1, 2},
                .symmetry_count = 6,
                .factor_count = 1,
                .factors = {SIM_TRIANGLE},
                .part_count = {3, 3, 1},
                .parts = {corners, triangle_edges, &whole[SIM_TRIANGLE]},
            },
        [SIM_QUADRILATERAL] =
            {
                .name = "quadrilateral",
                .plural = "quadrilaterals",
                .dimension = 2,
                .vertex_count = 4,
                .vertices = {{0, 0}, {1, 0}, {0, 1}, {1, 1}},
                .axis_vertices = {1, 2},
                .symmetry_count = 8,
                .factor_count = 2,
                .factors = {SIM_LINE, SIM_LINE},
                .part_count = {4, 4, 1},
                .parts = {corners, quadrilateral_edges, &whole[SIM_QUADRILATERAL]},
            },
        [SIM_TETRAHEDRON] =
            {
                .name = "tetrahedron",
                .plural = "tetrahedra",
                .dimension = 3,
                .vertex_count = 4,
                .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                .axis_vertices = {1, 2, 3},
                .symmetry_count = 24,
                .factor_count = 1,
                .factors = {SIM_TETRAHEDRON},
                .part_count = {4, 6, 4, 1},
                .parts = {corners, tetrahedron_edges, tetrahedron_faces, &whole[SIM_TETRAHEDRON]},
            },
        [SIM_HEXAHEDRON] =
            {
                .name = "hexahedron",
                .plural = "hexahedra",
                .dimension = 3,
                .vertex_count = 8,
                .vertices = {{0, 0, 0},
                             {1, 0, 0},
                             {0, 1, 0},
                             {1, 1, 0},
                             {0, 0, 1},
                             {1, 0, 1},
                             {0, 1, 1},
                             {1, 1, 1}},
                .axis_vertices = {1, 2, 4},
                .symmetry_count = 48,
                .factor_count = 3,
                .factors = {SIM_LINE, SIM_LINE, SIM_LINE},
                .part_count = {8, 12, 6, 1},
                .parts = {corners, hexahedron_edges, hexahedron_faces, &whole[SIM_HEXAHEDRON]},
            },
        [SIM_PRISM] =
            {
                .name = "prism",
                .plural = "prisms",
                .dimension = 3,
                .vertex_count = 6,
                .vertices = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
                .axis_vertices = {1, 2, 3},
                .symmetry_count = 12,
                .factor_count = 2,
                .factors = {SIM_TRIANGLE, SIM_LINE},
                .part_count = {6, 9, 5, 1},
                .parts = {corners, prism_edges, prism_faces, &whole[SIM_PRISM]},
            },
};

/* Reads a permutation off the low digits of `number`, in the factorial base; returns the rest. */
static int take_permutation(int number, int count, int permutation[4]) {
    permutation[0] = 0;
    for (int i = 1; i < count; i++) {
        const int place = i - number % (i + 1);
        permutation[i] = i;
        permutation[i] = permutation[place];
        permutation[place] = i;
        number /= i + 1;
    }
    return number;
}

/* A symmetry permutes the vertices of each factor, and then the factors if they are alike. */
Part sim_cell_symmetry(SimShape cell, int number) {
    const ReferenceCell *reference = sim_cell(cell);
    const int factor_count = reference->factor_count;
    int images[3][4] = {{0}};
    int sizes[3] = {1, 1, 1};
    for (int f = 0; f < factor_count; f++) {
        sizes[f] = sim_cell(reference->factors[f])->vertex_count;
        number = take_permutation(number, sizes[f], images[f]);
    }
    int places[4] = {0};
    take_permutation(number, factor_count, places);

    const int strides[3] = {1, sizes[0], sizes[0] * sizes[1]};
    Part turn = {.shape = cell};
    for (int v = 0; v < reference->vertex_count; v++)
        for (int f = 0; f < factor_count; f++)
            turn.vertices[v] += images[f][v / strides[f] % sizes[f]] * strides[places[f]];
    return turn;
}

Part sim_part_compose(const Part *outer, const Part *inner) {
    Part part = {.shape = inner->shape};
    for (int v = 0; v < sim_cell(inner->shape)->vertex_count; v++)
        part.vertices[v] = outer->vertices[inner->vertices[v]];
    return part;
}

void sim_part_point(SimShape cell, const Part *part, const double in_part[3], double in_cell[3]) {
    const ReferenceCell *own = sim_cell(part->shape);
    const int *origin = sim_cell(cell)->vertices[part->vertices[0]];
    double point[3] = {origin[0], origin[1], origin[2]};
    for (int axis = 0; axis < own->dimension; axis++) {
        const int *end = sim_cell(cell)->vertices[part->vertices[own->axis_vertices[axis]]];
        for (int k = 0; k < 3; k++)
            point[k] += in_part[axis] * (end[k] - origin[k]);
    }
    memcpy(in_cell, point, sizeof point);
}

void sim_facet_normal(SimShape cell, int facet, double normal[3]) {
    const ReferenceCell *reference = sim_cell(cell);
    if (reference->dimension == 1) {
        normal[0] = facet == 0 ? -1 : 1;
        normal[1] = normal[2] = 0;
        return;
    }
    const uint8_t *vertices = reference->parts[reference->dimension - 1][facet].vertices;
    int tangents[2][3] = {{0}, {0, 0, 1}};
    for (int axis = 0; axis < reference->dimension - 1; axis++)
        for (int k = 0; k < 3; k++)
            tangents[axis][k] =
                reference->vertices[vertices[axis + 1]][k] - reference->vertices[vertices[0]][k];
    for (int k = 0; k < 3; k++)
        normal[k] = tangents[0][(k + 1) % 3] * tangents[1][(k + 2) % 3] -
                    tangents[0][(k + 2) % 3] * tangents[1][(k + 1) % 3];
}

void sim_cell_centre(SimShape cell, double centre[3]) {
    const ReferenceCell *reference = sim_cell(cell);
    for (int k = 0; k < 3; k++) {
        int sum = 0;
        for (int v = 0; v < reference->vertex_count; v++)
            sum += reference->vertices[v][k];
        centre[k] = (double)sum / reference->vertex_count;
    }
}

double sim_cell_clamp(SimShape cell, double point[3]) {
    double change = 0;
    for (int f = 0; f < sim_cell(cell)->factor_count; f++) {
        const int dimension = sim_cell(sim_cell(cell)->factors[f])->dimension;
        double sum = 0;
        for (int k = 0; k < dimension; k++)
            sum += SIM_MAX(point[k], 0);
        for (int k = 0; k < dimension; k++) {
            const double clamped = SIM_MAX(point[k], 0) / SIM_MAX(sum, 1);
            change = SIM_MAX(change, fabs(clamped - point[k]));
            point[k] = clamped;
        }
        point += dimension;
    }
    return change;
}

bool sim_part_represents(SimShape cell, int dimension, int part) {
    Part turn;
    return sim_cell_align(cell, &sim_cell(cell)->parts[dimension][part], &turn) == part;
}

int sim_cell_align(SimShape cell, const Part *target, Part *turn) {
    const ReferenceCell *reference = sim_cell(cell);
    const ReferenceCell *own = sim_cell(target->shape);
    for (int p = 0; p < reference->part_count[own->dimension]; p++) {
        const Part *part = &reference->parts[own->dimension][p];
        if (part->shape != target->shape)
            continue;
        for (int s = 0; s < reference->symmetry_count; s++) {
            const Part symmetry = sim_cell_symmetry(cell, s);
            const Part image = sim_part_compose(&symmetry, part);
            if (memcmp(image.vertices, target->vertices, (size_t)own->vertex_count) == 0) {
                *turn = symmetry;
                return p;
            }
        }
    }
    return -1;
}
