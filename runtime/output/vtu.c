/* VTK's XML format for unstructured grids. */
#include "base/output_file.h"
#include "output/dataset.h"
#include "output/text.h"
#include "output/vtk_binary.h"
#include "output/vtk_cell.h"

#include <string.h>

typedef struct VtuWriter {
    Context *context;
    FILE *stream;
    const Dataset *dataset;
    const Index *order;
} VtuWriter;

typedef struct CellKind {
    const Element *element; /* null until a cell has this shape */
    VtkCell vtk;
    double *gradients[3]; /* of the basis at the centre, for a shape with a volume */
} CellKind;

static SimStatus put_array(const VtuWriter *writer, const char *type, const char *name,
                           size_t components, const void *data, size_t size) {
    fprintf(writer->stream, "<DataArray type=\"%s\" Name=\"", type);
    sim_put_xml_text(writer->stream, name);
    if (components > 1)
        fprintf(writer->stream, "\" NumberOfComponents=\"%zu", components);
    fputs("\" format=\"binary\">\n", writer->stream);
    SIM_TRY(sim_put_vtk_binary(writer->context, writer->stream, data, size));
    fputs("\n</DataArray>\n", writer->stream);
    return SIM_OK;
}

/* Whether VTK knows it as a scalar, a vector or a tensor, once it is padded to three dimensions. */
static bool is_spatial(const DataArray *array) {
    return array->rank == 0 || (array->rank == 1 && array->extents[0] <= 3) ||
           (array->rank == 2 && array->extents[0] == array->extents[1] &&
            (array->extents[0] == 2 || array->extents[0] == 3));
}

static SimStatus put_point_array(const VtuWriter *writer, const DataArray *array) {
    SIM_SCRATCH(scratch, writer->context);
    const size_t point_count = (size_t)writer->dataset->point_count;
    const size_t count = sim_array_components(array);
    const bool padded = array->rank > 0 && is_spatial(array);
    const size_t row = padded ? (size_t)array->extents[0] : count, padded_row = padded ? 3 : count;
    const size_t padded_count = padded && array->rank == 2 ? 9 : padded_row;
    double *values;
    SIM_NEW(&scratch, values, point_count * padded_count);
    for (size_t i = 0; i < point_count; i++) {
        const double *source = array->values + (size_t)writer->order[i] * count;
        for (size_t r = 0; r * row < count; r++)
            memcpy(values + i * padded_count + r * padded_row, source + r * row,
                   row * sizeof *values);
    }
    return put_array(writer, "Float64", array->name, padded_count, values,
                     point_count * padded_count * sizeof *values);
}

static void put_active_attribute(const VtuWriter *writer, const char *attribute, int rank) {
    for (int a = 0; a < writer->dataset->array_count; a++) {
        const DataArray *array = &writer->dataset->arrays[a];
        if (array->rank == rank && is_spatial(array)) {
            fprintf(writer->stream, " %s=\"", attribute);
            sim_put_xml_text(writer->stream, array->name);
            fputc('"', writer->stream);
            return;
        }
    }
}

static SimStatus put_point_data(const VtuWriter *writer) {
    fputs("<PointData", writer->stream);
    put_active_attribute(writer, "Scalars", 0);
    put_active_attribute(writer, "Vectors", 1);
    put_active_attribute(writer, "Tensors", 2);
    fputs(">\n", writer->stream);
    for (int a = 0; a < writer->dataset->array_count; a++)
        SIM_TRY(put_point_array(writer, &writer->dataset->arrays[a]));
    fputs("</PointData>\n", writer->stream);
    return SIM_OK;
}

static SimStatus put_points(const VtuWriter *writer) {
    const DataArray positions = {.name = "Points",
                                 .rank = 1,
                                 .extents = {3},
                                 .values = (const double *)writer->dataset->points};
    fputs("<Points>\n", writer->stream);
    SIM_TRY(put_point_array(writer, &positions));
    fputs("</Points>\n", writer->stream);
    return SIM_OK;
}

static SimStatus describe_kind(Pool *pool, SimShape shape, int degree, CellKind *kind) {
    SIM_TRY(sim_element_create(pool, shape, degree, &kind->element));
    double centre[3];
    sim_cell_centre(shape, centre);
    for (int axis = 0; axis < 3 && sim_cell(shape)->dimension == 3; axis++) {
        const int derivative[3] = {axis == 0, axis == 1, axis == 2};
        SIM_NEW(pool, kind->gradients[axis], kind->element->node_count);
        sim_element_tabulate(kind->element, centre, derivative, kind->gradients[axis]);
    }
    return sim_vtk_cell(pool, kind->element, &kind->vtk);
}

/* By the Jacobian at the centre, since the vertices of a thin curved cell can mislead. */
static bool is_mirrored(const Dataset *dataset, const CellKind *kind, const Index *points) {
    if (!kind->gradients[0])
        return false;
    double j[3][3] = {{0}};
    for (int node = 0; node < kind->element->node_count; node++)
        for (int axis = 0; axis < 3; axis++)
            for (int k = 0; k < 3; k++)
                j[axis][k] += kind->gradients[axis][node] * dataset->points[points[node]][k];
    double determinant = 0;
    for (int k = 0; k < 3; k++)
        determinant += j[0][k] * (j[1][(k + 1) % 3] * j[2][(k + 2) % 3] -
                                  j[1][(k + 2) % 3] * j[2][(k + 1) % 3]);
    return determinant < 0;
}

typedef struct CellArrays {
    int32_t *connectivity;
    int64_t *ends;
    uint8_t *types;
    size_t length; /* of the connectivity */
} CellArrays;

static SimStatus convert_cells(Pool *pool, const VtuWriter *writer, CellArrays *cells) {
    const Dataset *dataset = writer->dataset;
    Index *place_of;
    SIM_NEW(pool, place_of, dataset->point_count);
    for (Index place = 0; place < dataset->point_count; place++)
        place_of[writer->order[place]] = place;
    CellKind kinds[SIM_SHAPE_COUNT] = {0};
    for (Index c = 0; c < dataset->cell_count; c++) {
        const SimShape shape = dataset->cell_shapes[c];
        CellKind *kind = &kinds[shape];
        if (!kind->element)
            SIM_TRY(describe_kind(pool, shape, dataset->degree, kind));
        const Index *points = dataset->cell_points + dataset->cell_start[c];
        const int *nodes = kind->vtk.nodes[is_mirrored(dataset, kind, points)];
        for (int k = 0; k < kind->element->node_count; k++)
            cells->connectivity[cells->length++] = place_of[points[nodes[k]]];
        cells->ends[c] = (int64_t)cells->length;
        cells->types[c] = kind->vtk.type;
    }
    return SIM_OK;
}

static SimStatus put_cells(const VtuWriter *writer) {
    SIM_SCRATCH(scratch, writer->context);
    const size_t count = (size_t)writer->dataset->cell_count;
    CellArrays cells = {0};
    SIM_NEW(&scratch, cells.connectivity, count ? writer->dataset->cell_start[count] : 0);
    SIM_NEW(&scratch, cells.ends, count);
    SIM_NEW(&scratch, cells.types, count);
    SIM_TRY(convert_cells(&scratch, writer, &cells));
    fputs("<Cells>\n", writer->stream);
    SIM_TRY(put_array(writer, "Int32", "connectivity", 1, cells.connectivity,
                      cells.length * sizeof *cells.connectivity));
    SIM_TRY(put_array(writer, "Int64", "offsets", 1, cells.ends, count * sizeof *cells.ends));
    SIM_TRY(put_array(writer, "UInt8", "types", 1, cells.types, count));
    fputs("</Cells>\n", writer->stream);
    return SIM_OK;
}

static SimStatus write_grid(Context *context, FILE *stream, const void *content) {
    const Dataset *dataset = content;
    SIM_SCRATCH(scratch, context);
    Index *order;
    SIM_TRY(sim_order_points(&scratch, dataset->point_count, dataset->points, &order));
    const VtuWriter writer = {context, stream, dataset, order};
    fputs("<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"" SIM_VTU_VERSION "\" ",
          stream);
    sim_put_vtk_encoding(stream);
    fprintf(stream, ">\n<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n",
            dataset->point_count, dataset->cell_count);
    SIM_TRY(put_point_data(&writer));
    SIM_TRY(put_points(&writer));
    SIM_TRY(put_cells(&writer));
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return SIM_OK;
}

SimStatus sim_write_vtu(Context *context, const char *path, const Dataset *dataset) {
    return sim_output_write(context, path, write_grid, dataset);
}
