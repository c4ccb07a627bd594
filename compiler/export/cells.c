/* The tables that tell a host how nodes and facets are numbered. */
#include "export/exporter.h"
#include "kernel/points.h"

#include <ctype.h>
#include <string.h>

/* Null if there is a table of this name already. */
static double *new_table(Exporter *exporter, Constant table) {
    Section *section = exporter->cells;
    for (int i = 0; i < section->constants.count; i++)
        if (strcmp(section->constants.items[i].name, table.name) == 0)
            return NULL;
    double *values = NEW_ARRAY(exporter->arena, double, shape_size(table.shape));
    table.values = values;
    PUSH(exporter->arena, section->constants, table);
    PUSH(exporter->arena, exporter->symbols, table.name);
    return values;
}

const char *node_table(Exporter *exporter, SimShape shape, SimElement description) {
    Arena *arena = exporter->arena;
    const ReferenceCell *cell = sim_cell(shape);
    const Element *element = make_element(arena, shape, description);
    char *family =
        arena_format(arena, "%s", words_of(arena, sim_family(description.family)->name, NULL));
    for (char *letter = family; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    const char *name = arena_format(arena, "%s_%s_%s%d", exporter->interface.name, cell->name,
                                    family, description.degree);
    const char *comment = arena_format(
        arena,
        description.family == SIM_QUADRATURE ? "The points of the rule of degree %d on a %s."
        : description.degree == 1 && description.family == SIM_LAGRANGE
            ? "The nodes of degree %d on a %s, which are its vertices."
            : "The nodes of degree %d on a %s.",
        description.degree, cell->name);
    double *values = new_table(
        exporter,
        (Constant){name, comment, MATRIX_SHAPE(element->node_count, cell->dimension), false, NULL});
    for (int i = 0; values && i < element->node_count * cell->dimension; i++)
        values[i] = element->points[i / cell->dimension][i % cell->dimension];
    return name;
}

const char *part_table(Exporter *exporter, SimShape shape, int dimension) {
    const ReferenceCell *cell = sim_cell(shape);
    const Part *parts = cell->parts[dimension];
    const int count = cell->part_count[dimension];
    const char *word = dimension == cell->dimension - 1 ? "facet" : dimension ? "edge" : "corner";
    int width = 0, narrowest = SIM_MAX_VERTICES;
    for (int i = 0; i < count; i++) {
        width = SIM_MAX(width, sim_cell(parts[i].shape)->vertex_count);
        narrowest = SIM_MIN(narrowest, sim_cell(parts[i].shape)->vertex_count);
    }
    const char *comment =
        arena_format(exporter->arena, "The vertices of each %s of a %s, by their places in %s%s.",
                     word, cell->name, node_table(exporter, shape, (SimElement){SIM_LAGRANGE, 1}),
                     narrowest < width ? "; -1 for none" : "");
    const char *name =
        arena_format(exporter->arena, "%s_%s_%ss", exporter->interface.name, cell->name, word);
    double *values =
        new_table(exporter, (Constant){name, comment, MATRIX_SHAPE(count, width), true, NULL});
    for (int i = 0; values && i < count * width; i++) {
        const Part *part = &parts[i / width];
        values[i] =
            i % width < sim_cell(part->shape)->vertex_count ? part->vertices[i % width] : -1;
    }
    return name;
}
