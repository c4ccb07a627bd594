#include "plot/sheet.h"

#include "mesh/entities.h"

#include <assert.h>
#include <math.h>

enum { SQUARES_IN_A_SHEET = 60000 };

Vertex sim_vertex_at(const Subject *subject, const Stencil *stencil, int point,
                     const Index *nodes) {
    const Body *body = subject->body;
    Vertex vertex = {0};
    for (int axis = 0; axis < body->dataset.dimension; axis++)
        vertex.position[axis] =
            sim_stencil_value(stencil, point, nodes, &body->dataset.points[0][axis], 3);
    size_t size = body->deform && subject->scale != 0 ? sim_array_components(body->deform) : 0;
    for (size_t c = 0; c < size; c++) {
        const double shift =
            sim_stencil_value(stencil, point, nodes, body->deform->values + c, size);
        vertex.position[body->deform->rank > 0 ? c : 2] +=
            isnan(shift) ? 0 : subject->scale * shift;
    }
    size = body->arrows ? sim_array_components(body->arrows) : 0;
    for (size_t c = 0; c < size; c++)
        vertex.arrow[c] = sim_stencil_value(stencil, point, nodes, body->arrows->values + c, size);
    size = subject->values ? sim_array_components(subject->values) : 0;
    for (size_t c = 0; c < size; c++) {
        const double value =
            sim_stencil_value(stencil, point, nodes, subject->values->values + c, size);
        vertex.value = size > 1 ? hypot(vertex.value, value) : value;
    }
    return vertex;
}

SimStatus sim_sheet_add_vertex(Pool *pool, Sheet *sheet, Vertex vertex) {
    SIM_GROW(pool, sheet->vertices, sheet->vertex_count, sheet->vertex_capacity);
    sheet->vertices[sheet->vertex_count++] = vertex;
    return SIM_OK;
}

SimStatus sim_sheet_add_facet(Pool *pool, Sheet *sheet, Facet facet) {
    for (int i = 0; i < 3; i++) {
        const double *position = sheet->vertices[facet.corners[i]].position;
        if (!isfinite(position[0] + position[1] + position[2]))
            return SIM_OK;
    }
    SIM_GROW(pool, sheet->facets, sheet->facet_count, sheet->facet_capacity);
    sheet->facets[sheet->facet_count++] = facet;
    return SIM_OK;
}

void sim_facet_area(const Sheet *sheet, const Facet *facet, double normal[3]) {
    const double *a = sheet->vertices[facet->corners[0]].position,
                 *b = sheet->vertices[facet->corners[1]].position,
                 *c = sheet->vertices[facet->corners[2]].position;
    for (int axis = 0; axis < 3; axis++) {
        const int i = (axis + 1) % 3, j = (axis + 2) % 3;
        normal[axis] = (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
    }
}

/* A whole cell, or a face of a solid one. */
typedef struct Patch {
    Index cell;
    const Part *part;
} Patch;

typedef struct Patches {
    size_t count;
    Patch *items;
} Patches;

static Index face_number(const Dataset *dataset, const Element *element, Patch face,
                         EntityTable *table) {
    const Index *points = dataset->cell_points + dataset->cell_start[face.cell];
    const int count = sim_cell(face.part->shape)->vertex_count;
    Index vertices[SIM_MAX_VERTICES];
    for (int i = 0; i < count; i++) {
        const Index point = points[element->vertex_nodes[face.part->vertices[i]]];
        vertices[i] = dataset->point_nodes ? dataset->point_nodes[point] : point;
    }
    return sim_entities_add(table, vertices, count);
}

/* Those that only one cell has. */
static SimStatus find_outer_faces(Pool *pool, const Dataset *dataset, Stencils *coarse,
                                  Patches *patches) {
    const size_t most = 6 * (size_t)dataset->cell_count;
    EntityTable table;
    SIM_TRY(sim_entities_create(pool, dataset->point_count,
                                1U << SIM_TRIANGLE | 1U << SIM_QUADRILATERAL, most, &table));
    SIM_NEW(pool, patches->items, most);
    for (Index cell = 0; cell < dataset->cell_count; cell++) {
        const ReferenceCell *reference = sim_cell(dataset->cell_shapes[cell]);
        const Stencil *stencil;
        SIM_TRY(sim_stencil_for(coarse, dataset->cell_shapes[cell], &stencil));
        for (int i = 0; i < reference->part_count[2]; i++) {
            const Patch face = {cell, &reference->parts[2][i]};
            const Index known = table.count,
                        number = face_number(dataset, stencil->element, face, &table);
            patches->items[number] = number < known ? (Patch){0} : face;
        }
    }
    for (Index i = 0; i < table.count; i++)
        if (patches->items[i].part)
            patches->items[patches->count++] = patches->items[i];
    return SIM_OK;
}

static SimStatus list_cells(Pool *pool, const Dataset *dataset, int dimension, Patches *patches) {
    SIM_NEW(pool, patches->items, dataset->cell_count);
    for (Index cell = 0; cell < dataset->cell_count; cell++)
        patches->items[patches->count++] =
            (Patch){cell, sim_cell(dataset->cell_shapes[cell])->parts[dimension]};
    return SIM_OK;
}

/* Joins the lattice of vertices that starts at `first`. A triangle's last column is one point. */
static SimStatus add_facets(Pool *pool, Sheet *sheet, Patch patch, Index first, int divisions) {
    for (int i = 0; sheet->of_lines && i < divisions; i++)
        SIM_TRY(sim_sheet_add_facet(
            pool, sheet, (Facet){{first + i, first + i + 1, first + i + 1}, patch.cell}));
    for (int j = 0; !sheet->of_lines && j < divisions; j++)
        for (int i = 0; i < divisions; i++) {
            const Index below = first + j * (divisions + 1) + i, above = below + divisions + 1;
            SIM_TRY(
                sim_sheet_add_facet(pool, sheet, (Facet){{below, below + 1, above}, patch.cell}));
            if (patch.part->shape != SIM_TRIANGLE || i + 1 < divisions)
                SIM_TRY(sim_sheet_add_facet(pool, sheet,
                                            (Facet){{below + 1, above + 1, above}, patch.cell}));
        }
    return SIM_OK;
}

static SimStatus add_patch(Pool *pool, const Subject *subject, Patch patch, Stencils *coarse,
                           Stencils *fine, Sheet *sheet) {
    const Dataset *dataset = &subject->body->dataset;
    const Stencil *of_cell, *stencil;
    SIM_TRY(sim_stencil_for(coarse, dataset->cell_shapes[patch.cell], &of_cell));
    SIM_TRY(sim_stencil_for(fine, patch.part->shape, &stencil));
    int places[SIM_MAX_ELEMENT_NODES];
    Index nodes[SIM_MAX_ELEMENT_NODES];
    const int count = sim_element_trace(of_cell->element, patch.part, places);
    assert(count > 0 && count == stencil->element->node_count);
    for (int i = 0; i < count; i++)
        nodes[i] = dataset->cell_points[dataset->cell_start[patch.cell] + (size_t)places[i]];
    const Index first = sheet->vertex_count;
    for (int point = 0; point < stencil->point_count; point++)
        SIM_TRY(sim_sheet_add_vertex(pool, sheet, sim_vertex_at(subject, stencil, point, nodes)));
    return add_facets(pool, sheet, patch, first, fine->divisions);
}

SimStatus sim_sheet_of_surface(Pool *pool, const Subject *subject, Sheet *sheet) {
    SIM_SCRATCH(scratch, pool->context);
    const Dataset *dataset = &subject->body->dataset;
    const int dimension =
        dataset->cell_count > 0 ? sim_cell(dataset->cell_shapes[0])->dimension : 0;
    *sheet = (Sheet){.of_lines = dimension == 1};
    if (dimension == 0)
        return SIM_OK;
    Stencils coarse = {.pool = &scratch, .degree = dataset->degree, .divisions = 1}, fine = coarse;
    Patches patches = {0};
    SIM_TRY(dimension == 3 ? find_outer_faces(&scratch, dataset, &coarse, &patches)
                           : list_cells(&scratch, dataset, dimension, &patches));
    fine.divisions =
        sim_divisions_for(dataset->degree, SIM_MIN(dimension, 2), (double)patches.count,
                          sheet->of_lines ? sqrt(SQUARES_IN_A_SHEET) : SQUARES_IN_A_SHEET);
    sheet->patch_count = (Index)patches.count;
    for (size_t i = 0; i < patches.count; i++)
        SIM_TRY(add_patch(pool, subject, patches.items[i], &coarse, &fine, sheet));
    return SIM_OK;
}
