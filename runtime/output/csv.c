#include "base/output_file.h"
#include "output/dataset.h"
#include "output/text.h"

#include <math.h>

static void put_column_name(FILE *stream, const DataArray *array, size_t component) {
    char suffix[SIM_MAX_RANK * sizeof "_2147483647"] = "";
    size_t stride = sim_array_components(array), length = 0;
    for (int r = 0; r < array->rank; r++) {
        stride /= (size_t)array->extents[r];
        length += (size_t)snprintf(suffix + length, sizeof suffix - length, "_%zu",
                                   component / stride % (size_t)array->extents[r]);
    }
    sim_put_csv_text(stream, array->name, suffix);
}

static void separate(FILE *stream, size_t column) {
    if (column > 0)
        fputc(',', stream);
}

static void put_header(FILE *stream, const Dataset *dataset) {
    size_t column = 0;
    for (int axis = 0; axis < dataset->dimension; axis++) {
        separate(stream, column++);
        fputc('x' + axis, stream);
    }
    for (int a = 0; a < dataset->array_count; a++)
        for (size_t c = 0; c < sim_array_components(&dataset->arrays[a]); c++) {
            separate(stream, column++);
            put_column_name(stream, &dataset->arrays[a], c);
        }
    fputc('\n', stream);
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
    put_header(stream, dataset);
    for (Index i = 0; i < dataset->point_count; i++)
        put_row(stream, dataset, order[i]);
    return SIM_OK;
}

SimStatus sim_write_csv(Context *context, const char *path, const Dataset *dataset) {
    return sim_output_write(context, path, write_table, dataset);
}
