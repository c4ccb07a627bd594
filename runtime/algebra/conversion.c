/* Between a BlockMatrix and plain compressed rows. */
#include "algebra/block_matrix.h"

#include "algebra/vector.h"

#include <stdlib.h>

/* As sim_block_matrix_row, but without the columns that `omitted` marks. */
static size_t list_row(const BlockMatrix *matrix, Index row, const bool *omitted, Index *columns,
                       double *values) {
    int field = 0;
    while (row >= matrix->field_start[field + 1])
        field++;
    const size_t height = (size_t)matrix->components[field];
    const size_t within = (size_t)(row - matrix->field_start[field]), node = within / height;
    size_t count = 0;
    for (int other = 0; other < matrix->field_count; other++) {
        const Submatrix *part = sim_submatrix(matrix, field, other);
        const int width = matrix->components[other];
        if (!part->row_start)
            continue;
        for (size_t block = part->row_start[node]; block < part->row_start[node + 1]; block++) {
            const double *line = part->values + (block * height + within % height) * (size_t)width;
            const Index first = matrix->field_start[other] + part->columns[block] * width;
            for (int k = 0; k < width; k++) {
                if (omitted && omitted[first + k])
                    continue;
                if (columns) {
                    columns[count] = first + k;
                    values[count] = line[k];
                }
                count++;
            }
        }
    }
    return count;
}

size_t sim_block_matrix_row(const BlockMatrix *matrix, Index row, Index *columns, double *values) {
    return list_row(matrix, row, NULL, columns, values);
}

SimStatus sim_block_matrix_to_sparse(Pool *pool, const BlockMatrix *matrix, const bool *replaced,
                                     double diagonal, SparseMatrix *sparse) {
    /* NOLINTNEXTLINE(*DeadStores): the pragmas read it */
    const int threads = sim_threads_for(pool->context, sim_block_matrix_size(matrix) / 4);
    *sparse = (SparseMatrix){.size = sim_unknown_count(matrix)};
    SIM_NEW(pool, sparse->row_start, (size_t)sparse->size + 1);
    size_t *start = sparse->row_start;
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < sparse->size; row++)
        start[row + 1] =
            replaced && replaced[row] ? 1 : list_row(matrix, row, replaced, NULL, NULL);
    for (Index row = 0; row < sparse->size; row++)
        start[row + 1] += start[row];
    SIM_NEW(pool, sparse->columns, start[sparse->size]);
    SIM_NEW(pool, sparse->values, start[sparse->size]);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < sparse->size; row++)
        if (replaced && replaced[row]) {
            sparse->columns[start[row]] = row;
            sparse->values[start[row]] = diagonal;
        } else {
            list_row(matrix, row, replaced, sparse->columns + start[row],
                     sparse->values + start[row]);
        }
    return SIM_OK;
}

/* The entries of a SparseMatrix that belong to one part. */
typedef struct Window {
    const SparseMatrix *sparse;
    Index top, left;
    BlockRows part;
    bool *seen; /* marks the nodes that the present row has shown */
} Window;

/* Lists a node's columns, in rising order, and returns how many there are. */
static size_t list_nodes(const Window *window, Index node, Index *columns) {
    const BlockRows *part = &window->part;
    const size_t *start = window->sparse->row_start + window->top + node * part->height;
    size_t count = 0;
    for (size_t k = start[0]; k < start[part->height]; k++) {
        const Index at = window->sparse->columns[k] - window->left, column = at / part->width;
        if (at >= 0 && column < part->column_count && !window->seen[column]) {
            window->seen[column] = true;
            columns[count++] = column;
        }
    }
    for (size_t place = 0; place < count; place++)
        window->seen[columns[place]] = false;
    return count;
}

static void fill_node(const Window *window, Index node) {
    const BlockRows *part = &window->part;
    Index *columns = part->columns + part->row_start[node];
    const size_t count = list_nodes(window, node, columns);
    qsort(columns, count, sizeof *columns, sim_compare_indices);
    for (int r = 0; r < part->height; r++) {
        const size_t *start = window->sparse->row_start + window->top + node * part->height + r;
        size_t block = part->row_start[node];
        for (size_t k = start[0]; k < start[1]; k++) {
            const Index at = window->sparse->columns[k] - window->left;
            if (at < 0 || at / part->width >= part->column_count)
                continue;
            while (part->columns[block] != at / part->width)
                block++;
            sim_block_at(part, block)[r * part->width + at % part->width] =
                window->sparse->values[k];
        }
    }
}

static SimStatus gather_part(Pool *pool, Window *window) {
    SIM_SCRATCH(scratch, pool->context);
    BlockRows *part = &window->part;
    Index *columns;
    SIM_NEW(&scratch, columns, part->column_count);
    SIM_NEW(&scratch, window->seen, part->column_count);
    SIM_NEW(pool, part->row_start, (size_t)part->row_count + 1);
    for (Index node = 0; node < part->row_count; node++)
        part->row_start[node + 1] = list_nodes(window, node, columns);
    SIM_TRY(sim_reserve_blocks(pool, part));
    for (Index node = 0; node < part->row_count; node++)
        fill_node(window, node);
    return SIM_OK;
}

SimStatus sim_block_matrix_from_sparse(Pool *pool, const SparseMatrix *sparse,
                                       const BlockMatrix *layout, BlockMatrix *matrix) {
    *matrix = *layout;
    SIM_NEW(pool, matrix->parts, layout->field_count * layout->field_count);
    for (int field = 0; field < layout->field_count; field++)
        for (int other = 0; other < layout->field_count; other++) {
            Window window = {sparse, layout->field_start[field], layout->field_start[other],
                             .part = sim_matrix_part(matrix, field, other)};
            SIM_TRY(gather_part(pool, &window));
            if (sim_block_count(&window.part) > 0)
                *sim_submatrix(matrix, field, other) =
                    (Submatrix){window.part.row_start, window.part.columns, window.part.values};
        }
    return SIM_OK;
}
