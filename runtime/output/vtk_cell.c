/* VTK lists a cell's vertices, then the points inside each edge, each face and the cell. */
#include "output/vtk_cell.h"

/* For degree 1, 2 and above. VTK 9.1 has a 27-node hexahedron and an 18-node wedge too, but finds
 * wrong volumes for them, so those shapes are Lagrange cells from degree 2 on. */
static const uint8_t types[SIM_SHAPE_COUNT][3] = {
    [SIM_POINT] = {1, 1, 1},          [SIM_LINE] = {3, 21, 68},
    [SIM_TRIANGLE] = {5, 22, 69},     [SIM_QUADRILATERAL] = {9, 28, 70},
    [SIM_TETRAHEDRON] = {10, 24, 71}, [SIM_HEXAHEDRON] = {12, 72, 72},
    [SIM_PRISM] = {13, 73, 73},
};

typedef struct Point {
    int x, y, z;
} Point;

typedef struct PointList {
    int count;
    Point points[SIM_MAX_ELEMENT_NODES];
} PointList;

static void add(PointList *list, Point point) {
    list->points[list->count++] = point;
}

/* Moves a point by `steps` of the `degree` steps that lead along an edge. */
static Point moved(Point point, Point from, Point to, int steps, int degree) {
    return (Point){point.x + (to.x - from.x) * steps / degree,
                   point.y + (to.y - from.y) * steps / degree,
                   point.z + (to.z - from.z) * steps / degree};
}

static void add_edge(PointList *list, Point from, Point to, int degree) {
    for (int i = 1; i < degree; i++)
        add(list, moved(from, from, to, i, degree));
}

/* `edges` holds pairs of digits, each followed by a space. */
static void add_outline(PointList *list, const Point *vertices, int count, const char *edges,
                        int degree) {
    for (int v = 0; v < count; v++)
        add(list, vertices[v]);
    for (const char *edge = edges; *edge; edge += 3)
        add_edge(list, vertices[edge[0] - '0'], vertices[edge[1] - '0'], degree);
}

/* The inside of a parallelogram, or of the triangle that is half of it, in rows towards `along`. */
static void add_rows(PointList *list, Point origin, Point along, Point across, bool triangle,
                     int degree) {
    for (int j = 1; j < degree; j++)
        for (int i = 1; i < degree - (triangle ? j : 0); i++)
            add(list, moved(moved(origin, origin, along, i, degree), origin, across, j, degree));
}

static void add_layers(PointList *list, bool triangle, int n) {
    for (int z = 1; z < n; z++)
        add_rows(list, (Point){0, 0, z}, (Point){n, 0, z}, (Point){0, n, z}, triangle, n);
}

static void add_simplex(PointList *list, const Point *vertices, int count, int degree);

/* The points inside a triangle or a tetrahedron form a smaller one. */
static void add_inner_simplex(PointList *list, const Point *vertices, int count, int degree) {
    if (degree < count)
        return;
    Point inner[4];
    for (int v = 0; v < count; v++) {
        inner[v] = vertices[v];
        for (int other = 0; other < count; other++)
            inner[v] = moved(inner[v], vertices[v], vertices[other], 1, degree);
    }
    if (degree == count)
        add(list, inner[0]);
    else
        add_simplex(list, inner, count, degree - count);
}

static void add_simplex(PointList *list, const Point *vertices, int count, int degree) {
    static const int faces[4][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
    add_outline(list, vertices, count, count == 3 ? "01 12 20 " : "01 12 20 03 13 23 ", degree);
    for (int f = 0; count == 4 && f < 4; f++) {
        const Point face[] = {vertices[faces[f][0]], vertices[faces[f][1]], vertices[faces[f][2]]};
        add_inner_simplex(list, face, 3, degree);
    }
    add_inner_simplex(list, vertices, count, degree);
}

static void add_quadrilateral(PointList *list, int n) {
    const Point v[] = {{0, 0, 0}, {n, 0, 0}, {n, n, 0}, {0, n, 0}};
    add_outline(list, v, 4, "01 12 32 03 ", n);
    add_rows(list, v[0], v[1], v[3], false, n);
}

static void add_hexahedron(PointList *list, int n) {
    static const int faces[6][3] = {{0, 3, 4}, {1, 2, 5}, {0, 1, 4},
                                    {3, 2, 7}, {0, 1, 3}, {4, 5, 7}};
    const Point v[] = {{0, 0, 0}, {n, 0, 0}, {n, n, 0}, {0, n, 0},
                       {0, 0, n}, {n, 0, n}, {n, n, n}, {0, n, n}};
    add_outline(list, v, 8, "01 12 32 03 45 56 76 47 04 15 37 26 ", n); /* see SIM_VTU_VERSION */
    for (int f = 0; f < 6; f++)
        add_rows(list, v[faces[f][0]], v[faces[f][1]], v[faces[f][2]], false, n);
    add_layers(list, false, n);
}

static void add_prism(PointList *list, int n) {
    static const int faces[5][3] = {{0, 1, 2}, {3, 4, 5}, {0, 1, 3}, {1, 2, 4}, {2, 0, 5}};
    const Point v[] = {{0, 0, 0}, {n, 0, 0}, {0, n, 0}, {0, 0, n}, {n, 0, n}, {0, n, n}};
    add_outline(list, v, 6, "01 12 20 34 45 53 03 14 25 ", n);
    for (int f = 0; f < 5; f++)
        add_rows(list, v[faces[f][0]], v[faces[f][1]], v[faces[f][2]], f < 2, n);
    add_layers(list, true, n);
}

static void list_points(SimShape shape, int n, PointList *list) {
    const Point simplex[] = {{0, 0, 0}, {n, 0, 0}, {0, n, 0}, {0, 0, n}};
    if (shape == SIM_POINT)
        add(list, simplex[0]);
    else if (shape == SIM_LINE)
        add_outline(list, simplex, 2, "01 ", n);
    else if (shape == SIM_QUADRILATERAL)
        add_quadrilateral(list, n);
    else if (shape == SIM_HEXAHEDRON)
        add_hexahedron(list, n);
    else if (shape == SIM_PRISM)
        add_prism(list, n);
    else
        add_simplex(list, simplex, shape == SIM_TRIANGLE ? 3 : 4, n);
}

SimStatus sim_vtk_cell(Pool *pool, const Element *element, VtkCell *cell) {
    cell->type = types[element->shape][SIM_MIN(element->degree, 3) - 1];
    SIM_NEW(pool, cell->nodes[0], element->node_count);
    SIM_NEW(pool, cell->nodes[1], element->node_count);
    PointList list = {0};
    list_points(element->shape, element->degree, &list);
    /* Alone among the wedges, the linear one has a base that runs clockwise, seen from the top. */
    const bool clockwise = element->shape == SIM_PRISM && element->degree == 1;
    for (int k = 0; k < list.count; k++)
        for (int node = 0; node < element->node_count; node++) {
            const Point point = list.points[k];
            const int *at = element->lattice[node];
            if (at[0] == point.x && at[1] == point.y && at[2] == point.z)
                cell->nodes[clockwise][k] = node;
            if (at[0] == point.y && at[1] == point.x && at[2] == point.z)
                cell->nodes[!clockwise][k] = node;
        }
    return SIM_OK;
}
