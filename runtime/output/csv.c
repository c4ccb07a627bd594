#include "base/output_file.h"
#include "output/dataset.h"
#include "output/text.h"

#include <math.h>

static void separate(FILE *stream, size_t column) {
    if (column > 0)
        fputc(',', stream);
}

static SimStatus put_header(Pool *pool, FILE *stream, const Dataset *dataset) {
    size_t column = 0;
    if (dataset->distances) {
        separate(stream, column++);
        fputs("distance", stream);
    }
    for (int axis = 0; axis < dataset->dimension; axis++) {
        separate(stream, column++);
        fputc('x' + axis, stream);
    }
    for (int a = 0; a < dataset->array_count; a++)
        for (size_t c = 0; c < sim_array_components(&dataset->arrays[a]); c++) {
            const char *name;
            SIM_TRY(sim_component_name(pool, &dataset->arrays[a], c, true, &name));
            separate(stream, column++);
            sim_put_csv_text(stream, name);
        }
    fputc('\n', stream);
    return SIM_OK;
}

static void put_cells(FILE *stream, size_t *column, const double *values, size_t count) {
    for (size_t c = 0; c < count; c++) {
        separate(stream, (*column)++);
        if (!isnan(values[c]))
            sim_put_number(stream, values[c]);
    }
}

static void put_row(FILE *stream, const Dataset *dataset, Index point) {
    size_t column = 0;
    if (dataset->distances)
        put_cells(stream, &column, &dataset->distances[point], 1);
    put_cells(stream, &column, dataset->points[point], (size_t)dataset->dimension);
    for (int a = 0; a < dataset->array_count; a++) {
        const size_t count = sim_array_components(&dataset->arrays[a]);
        put_cells(stream, &column, dataset->arrays[a].values + (size_t)point * count, count);
    }
    fputc('\n', stream);
}

static SimStatus write_table(Context *context, FILE *stream, const void *content) {
    const Dataset *dataset = content;
    SIM_SCRATCH(scratch, context);
    Index *order;
    SIM_TRY(sim_order_points(&scratch, dataset->point_count, dataset->points, &order));
    SIM_TRY(put_header(&scratch, stream, dataset));
    for (Index i = 0; i < dataset->point_count; i++)
        put_row(stream, dataset, dataset->distances ? i : order[i]);
    return SIM_OK;
}

SimStatus sim_write_csv(Context *context, const char *path, const Dataset *dataset) {
    return sim_output_write(context, path, write_table, dataset);
}
