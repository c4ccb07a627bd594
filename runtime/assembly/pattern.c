#include "assembly/pattern.h"

#include <omp.h>
#include <stdlib.h>

enum { MIN_THREADED_ROWS = 4096, SHORT_ROW = 200 };

/* One row of one element matrix. */
typedef struct Use {
    Index entry;
    uint32_t row : 11, contribution : 21;
} Use;

typedef struct Builder {
    Contribution *const *contributions;
    int count;
    Index row_count, column_count;
    int threads;
    size_t *use_start;
    Use *uses;    /* by row of the matrix */
    Index *marks; /* for each thread, a number for each column */
} Builder;

static SimStatus list_uses(Pool *scratch, Builder *builder) {
    SIM_NEW(scratch, builder->use_start, (size_t)builder->row_count + 2);
    size_t *start = builder->use_start + 1;
    for (int k = 0; k < builder->count; k++) {
        const Contribution *from = builder->contributions[k];
        for (size_t i = 0; i < (size_t)from->count * (size_t)from->rows.length; i++)
            start[from->rows.nodes[i] + 1]++;
    }
    for (Index row = 0; row < builder->row_count; row++)
        start[row + 1] += start[row];
    SIM_NEW(scratch, builder->uses, start[builder->row_count]);
    for (int k = 0; k < builder->count; k++) {
        const Contribution *from = builder->contributions[k];
        const Index *node = from->rows.nodes;
        for (Index entry = 0; entry < from->count; entry++)
            for (int row = 0; row < from->rows.length; row++)
                builder->uses[start[*node++]++] = (Use){entry, (uint32_t)row, (uint32_t)k};
    }
    return SIM_OK;
}

static const Index *columns_of(const Contribution *from, Use use) {
    return from->columns.nodes + (size_t)use.entry * (size_t)from->columns.length;
}

/* Counts a row's columns and, with `columns`, lists them. A column is marked as seen with `stamp`.
 */
static size_t collect(const Builder *builder, Index row, Index stamp, Index *marks,
                      Index *columns) {
    size_t count = 0;
    for (size_t u = builder->use_start[row]; u < builder->use_start[row + 1]; u++) {
        const Contribution *from = builder->contributions[builder->uses[u].contribution];
        const Index *nodes = columns_of(from, builder->uses[u]);
        for (int j = 0; j < from->columns.length; j++) {
            if (columns && marks[nodes[j]] != stamp)
                columns[count] = nodes[j];
            count += marks[nodes[j]] != stamp;
            marks[nodes[j]] = stamp;
        }
    }
    return count;
}

static int compare_indices(const void *a, const void *b) {
    return SIM_COMPARE(*(const Index *)a, *(const Index *)b);
}

static void sort(Index *columns, size_t count) {
    if (count > SHORT_ROW) {
        qsort(columns, count, sizeof *columns, compare_indices);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        const Index column = columns[i];
        size_t at = i;
        for (; at > 0 && columns[at - 1] > column; at--)
            columns[at] = columns[at - 1];
        columns[at] = column;
    }
}

static void record_places(const Builder *builder, Index row, const Index *place_of) {
    for (size_t u = builder->use_start[row]; u < builder->use_start[row + 1]; u++) {
        const Use use = builder->uses[u];
        const Contribution *from = builder->contributions[use.contribution];
        const Index *nodes = columns_of(from, use);
        const size_t length = (size_t)from->columns.length;
        const size_t first = ((size_t)use.entry * (size_t)from->rows.length + use.row) * length;
        for (size_t j = 0; j < length; j++)
            if (from->place_size == 1)
                ((uint8_t *)from->places)[first + j] = (uint8_t)place_of[nodes[j]];
            else if (from->place_size == 2)
                ((uint16_t *)from->places)[first + j] = (uint16_t)place_of[nodes[j]];
            else
                ((uint32_t *)from->places)[first + j] = (uint32_t)place_of[nodes[j]];
    }
}

static Index *own_marks(const Builder *builder) {
    return builder->marks + (size_t)omp_get_thread_num() * (size_t)builder->column_count;
}

/* Returns the length of the longest. Its stamps are positive. */
static size_t count_rows(const Builder *builder, size_t *row_start) {
    size_t longest = 0;
#pragma omp parallel for num_threads(builder->threads) schedule(static) reduction(max : longest)
    for (Index row = 0; row < builder->row_count; row++) {
        row_start[row + 1] = collect(builder, row, row + 1, own_marks(builder), NULL);
        longest = SIM_MAX(longest, row_start[row + 1]);
    }
    for (Index row = 0; row < builder->row_count; row++)
        row_start[row + 1] += row_start[row];
    return longest;
}

/* The marks now hold places, so its stamp is negative, and each row overwrites all that it set. */
static void fill_rows(const Builder *builder, const Submatrix *part) {
#pragma omp parallel for num_threads(builder->threads) schedule(static)
    for (Index row = 0; row < builder->row_count; row++) {
        Index *marks = own_marks(builder), *columns = part->columns + part->row_start[row];
        const size_t count = collect(builder, row, -1, marks, columns);
        sort(columns, count);
        for (size_t k = 0; k < count; k++)
            marks[columns[k]] = (Index)k;
        record_places(builder, row, marks);
    }
}

SimStatus sim_pattern_create(Pool *pool, Index row_count, Index column_count, size_t block_size,
                             Contribution *const *contributions, int count, Submatrix *part) {
    SIM_SCRATCH(scratch, pool->context);
    Builder builder = {.contributions = contributions,
                       .count = count,
                       .row_count = row_count,
                       .column_count = column_count,
                       .threads = row_count < MIN_THREADED_ROWS ? 1 : pool->context->threads};
    SIM_TRY(list_uses(&scratch, &builder));
    SIM_NEW(&scratch, builder.marks, (size_t)builder.threads * (size_t)column_count);
    SIM_NEW(pool, part->row_start, (size_t)row_count + 1);
    const size_t longest = count_rows(&builder, part->row_start);
    SIM_NEW(pool, part->columns, part->row_start[row_count]);
    SIM_NEW(pool, part->values, part->row_start[row_count] * block_size);
    for (int k = 0; k < count; k++) {
        Contribution *to = contributions[k];
        to->place_size = longest <= UINT8_MAX + 1 ? 1 : longest <= UINT16_MAX + 1 ? 2 : 4;
        to->places = sim_pool_array(pool, (size_t)to->count * (size_t)to->rows.length,
                                    (size_t)to->columns.length * (size_t)to->place_size);
        if (!to->places)
            return SIM_SOLVE_FAILED;
    }
    fill_rows(&builder, part);
    return SIM_OK;
}
