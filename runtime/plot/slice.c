/* Cuts solid cells: each cube of a cell's lattice is six tetrahedra, in which the cut is flat. */
#include "plot/ruler.h"
#include "plot/sheet.h"

enum { CUBES_IN_A_SLICE = 200000 };

typedef struct Cut {
    Pool *pool;
    const Subject *subject;
    Sheet *sheet;
    double level, rounding;
    double sign; /* -1 if nothing is above the level, so that a cut along the top is not lost */

    /* Of the cell at hand. */
    Index cell;
    const Index *nodes;
    const Stencil *stencil;
    double *heights; /* at the points of its lattice */
} Cut;

/* A face that lies in the cut belongs to the cell above it. */
static double height_of(const Cut *cut, double value) {
    return fabs(value - cut->level) <= cut->rounding ? 0 : cut->sign * (value - cut->level);
}

static bool is_crossed(const Cut *cut, Index cell) {
    const Body *body = cut->subject->body;
    bool above = false, below = false;
    for (size_t i = body->dataset.cell_start[cell]; i < body->dataset.cell_start[cell + 1]; i++) {
        const double height = height_of(cut, body->slice->values[body->dataset.cell_points[i]]);
        if (isnan(height))
            return false;
        above |= height > 0;
        below |= height <= 0;
    }
    return above && below;
}

static SimStatus add_crossing(const Cut *cut, int below, int above) {
    const double share = cut->heights[below] / (cut->heights[below] - cut->heights[above]);
    const Vertex end = sim_vertex_at(cut->subject, cut->stencil, above, cut->nodes);
    Vertex vertex = sim_vertex_at(cut->subject, cut->stencil, below, cut->nodes);
    for (int axis = 0; axis < 3; axis++) {
        vertex.position[axis] += share * (end.position[axis] - vertex.position[axis]);
        vertex.arrow[axis] += share * (end.arrow[axis] - vertex.arrow[axis]);
    }
    vertex.value += share * (end.value - vertex.value);
    return sim_sheet_add_vertex(cut->pool, cut->sheet, vertex);
}

/* The crossed edges come in the order of a strip of triangles: three of them, or four. */
static SimStatus cut_tetrahedron(const Cut *cut, const int corners[4]) {
    const Index first = cut->sheet->vertex_count;
    for (int i = 0; i < 4; i++)
        for (int j = 0; cut->heights[corners[i]] <= 0 && j < 4; j++)
            if (cut->heights[corners[j]] > 0)
                SIM_TRY(add_crossing(cut, corners[i], corners[j]));
    for (Index i = first; i + 2 < cut->sheet->vertex_count; i++)
        SIM_TRY(sim_sheet_add_facet(cut->pool, cut->sheet, (Facet){{i, i + 1, i + 2}, cut->cell}));
    return SIM_OK;
}

/* Each tetrahedron is a walk along three edges from a cube's lowest corner to its highest. */
static SimStatus cut_cell(const Cut *cut, int divisions) {
    const int side = divisions + 1, steps[] = {1, side, side * side};
    for (int point = 0; point < cut->stencil->point_count; point++)
        cut->heights[point] =
            height_of(cut, sim_stencil_value(cut->stencil, point, cut->nodes,
                                             cut->subject->body->slice->values, 1));
    for (int point = 0; point < steps[2] * divisions; point++) {
        if (point % side == divisions || point / side % side == divisions)
            continue;
        for (int walk = 0; walk < 6; walk++) {
            const int second = point + steps[walk / 2];
            const int corners[] = {point, second, second + steps[(walk / 2 + 1 + walk % 2) % 3],
                                   point + steps[0] + steps[1] + steps[2]};
            SIM_TRY(cut_tetrahedron(cut, corners));
        }
    }
    return SIM_OK;
}

SimStatus sim_sheet_of_slice(Pool *pool, const Subject *subject, double level, Sheet *sheet) {
    SIM_SCRATCH(scratch, pool->context);
    const Dataset *dataset = &subject->body->dataset;
    Interval values = SIM_EMPTY_INTERVAL;
    for (Index i = 0; i < dataset->point_count; i++)
        sim_interval_take(&values, subject->body->slice->values[i]);
    Cut cut = {.pool = pool,
               .subject = subject,
               .sheet = sheet,
               .level = level,
               .rounding = 1e-9 * (values.upper - values.lower)};
    cut.sign = values.upper > level + cut.rounding ? 1 : -1;
    *sheet = (Sheet){0};
    for (Index cell = 0; cell < dataset->cell_count; cell++)
        sheet->patch_count += is_crossed(&cut, cell);

    const int divisions =
        sim_divisions_for(dataset->degree, 3, sheet->patch_count, CUBES_IN_A_SLICE);
    Stencils stencils = {.pool = &scratch, .degree = dataset->degree, .divisions = divisions};
    SIM_NEW(&scratch, cut.heights, (divisions + 1) * (divisions + 1) * (divisions + 1));
    for (cut.cell = 0; cut.cell < dataset->cell_count; cut.cell++) {
        if (!is_crossed(&cut, cut.cell))
            continue;
        cut.nodes = dataset->cell_points + dataset->cell_start[cut.cell];
        SIM_TRY(sim_stencil_for(&stencils, dataset->cell_shapes[cut.cell], &cut.stencil));
        SIM_TRY(cut_cell(&cut, divisions));
    }
    return SIM_OK;
}
