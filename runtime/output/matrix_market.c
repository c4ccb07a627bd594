#include "output/matrix_market.h"

#include "base/output_file.h"
#include "base/pool.h"
#include "output/text.h"

#include <stdlib.h>

typedef struct Operand {
    Index size;
    const Index *order;
    const SparseMatrix *matrix;
    const double *vector;
} Operand;

typedef struct RowEntry {
    Index column;
    double value;
} RowEntry;

static Index unknown_at(const Operand *operand, Index place) {
    return operand->order ? operand->order[place] : place;
}

static int compare_columns(const void *left, const void *right) {
    return ((const RowEntry *)left)->column - ((const RowEntry *)right)->column;
}

static void put_row(FILE *stream, Index row, RowEntry *entries, size_t count) {
    qsort(entries, count, sizeof *entries, compare_columns);
    for (size_t k = 0; k < count; k++) {
        fprintf(stream, "%d %d ", row + 1, entries[k].column + 1);
        sim_put_number(stream, entries[k].value);
        fputc('\n', stream);
    }
}

static SimStatus write_matrix(Context *context, FILE *stream, const void *content) {
    const Operand *operand = content;
    const SparseMatrix *matrix = operand->matrix;
    SIM_SCRATCH(scratch, context);
    Index *place_of;
    RowEntry *entries;
    SIM_NEW(&scratch, place_of, matrix->size);
    SIM_NEW(&scratch, entries, matrix->size);
    for (Index place = 0; place < matrix->size; place++)
        place_of[unknown_at(operand, place)] = place;

    fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%d %d %zu\n", matrix->size,
            matrix->size, matrix->size ? matrix->row_start[matrix->size] : 0);
    for (Index place = 0; place < matrix->size; place++) {
        const Index row = unknown_at(operand, place);
        size_t count = 0;
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            entries[count++] = (RowEntry){place_of[matrix->columns[k]], matrix->values[k]};
        put_row(stream, place, entries, count);
    }
    return SIM_OK;
}

static SimStatus write_vector(Context *context, FILE *stream, const void *content) {
    (void)context;
    const Operand *operand = content;
    fprintf(stream, "%%%%MatrixMarket matrix array real general\n%d 1\n", operand->size);
    for (Index place = 0; place < operand->size; place++) {
        sim_put_number(stream, operand->vector[unknown_at(operand, place)]);
        fputc('\n', stream);
    }
    return SIM_OK;
}

SimStatus sim_write_matrix(Context *context, const char *path, const SparseMatrix *matrix,
                           const Index *order) {
    const Operand operand = {.size = matrix->size, .order = order, .matrix = matrix};
    return sim_output_write(context, path, write_matrix, &operand);
}

SimStatus sim_write_vector(Context *context, const char *path, Index size, const double *values,
                           const Index *order) {
    const Operand operand = {.size = size, .order = order, .vector = values};
    return sim_output_write(context, path, write_vector, &operand);
}
