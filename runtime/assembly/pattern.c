/* The rows of all element matrices, here called uses, are sorted by their row of the matrix. Then
 * the rows can be built independently: one pass counts their columns, and one lists them. */
#include "assembly/pattern.h"

#include "base/buckets.h"
#include "base/threads.h"
#include "base/vectorised.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 16, SHORT_ROW = 16 * LANES, ROWS_AT_A_TIME = 1024 };

/* A contribution, whose uses are numbered from `first` on. */
typedef struct Source {
    size_t first, end;
    double entries_per_use;
    const Contribution *from;
} Source;

/* One thread's workspace. */
typedef struct Desk {
    Index *marks;   /* for each column */
    Index *columns; /* of the row at hand, as they are met; with room for LANES more */
} Desk;

typedef struct Builder {
    Source *sources;
    int count, threads;
    Index row_count;
    Buckets uses;
    Desk *desks;
} Builder;

/* What is done for each element entry of a row. */
typedef enum Visit { COUNT, COLLECT, RECORD } Visit;

static const Source *source_of(const Builder *builder, size_t use) {
    const Source *source = builder->sources;
    for (int left = builder->count; left > 1; left -= left / 2)
        source += use >= source[left / 2].first ? left / 2 : 0;
    return source;
}

SIM_INLINE void put_place(void *places, int size, size_t at, Index place) {
    if (size == 1)
        ((uint8_t *)places)[at] = (uint8_t)place;
    else if (size == 2)
        ((uint16_t *)places)[at] = (uint16_t)place;
    else
        ((uint32_t *)places)[at] = (uint32_t)place;
}

/* A walk over the uses of one row. */
typedef struct Walk {
    const uint32_t *use, *end;
    Desk desk;
    Index stamp;  /* marks the columns that it has met */
    size_t count; /* how many those are */
} Walk;

/* Goes on while the uses are those of one source. No branch asks whether a column is new, since
 * that could not be predicted. */
SIM_INLINE void walk_source(Walk *walk, Visit visit, Source source, size_t length, int place_size) {
    const Index *all_nodes = source.from->columns.nodes;
    void *places = source.from->places;
    for (; walk->use < walk->end && *walk->use < source.end; walk->use++) {
        const int64_t use = (int64_t)(*walk->use - source.first);
        const Index entry = (Index)(((double)use + 0.5) * source.entries_per_use);
        const Index *nodes = all_nodes + (size_t)entry * length;
#pragma GCC unroll 4
        for (size_t j = 0; j < length; j++) {
            const Index node = nodes[j];
            if (visit == RECORD) {
                put_place(places, place_size, (size_t)use * length + j, walk->desk.marks[node]);
                continue;
            }
            if (visit == COLLECT)
                walk->desk.columns[walk->count] = node;
            walk->count += walk->desk.marks[node] != walk->stamp;
            walk->desk.marks[node] = walk->stamp;
        }
    }
}

/* The loops are inlined for the smallest elements, where they would cost the most. */
SIM_INLINE size_t walk_row(const Builder *builder, Index row, Visit visit, Desk desk, Index stamp) {
    const uint32_t *start = builder->uses.start + row;
    Walk walk = {builder->uses.items + start[0], builder->uses.items + start[1], desk, stamp, 0};
    while (walk.use < walk.end) {
        const Source source = *source_of(builder, *walk.use);
        const int length = source.from->columns.length, place_size = source.from->place_size;
        if (visit == RECORD && place_size > 1)
            walk_source(&walk, visit, source, (size_t)length, place_size);
        else if (length == 3)
            walk_source(&walk, visit, source, 3, 1);
        else if (length == 4)
            walk_source(&walk, visit, source, 4, 1);
        else
            walk_source(&walk, visit, source, (size_t)length, 1);
    }
    return walk.count;
}

/* Returns the length of the longest. Its stamps are below -1. */
static size_t count_rows(const Builder *builder, size_t *row_start) {
    size_t longest = 0;
#pragma omp parallel for num_threads(builder->threads) schedule(dynamic, ROWS_AT_A_TIME)           \
    reduction(max                                                                                  \
              : longest)
    for (Index row = 0; row < builder->row_count; row++) {
        row_start[row + 1] =
            walk_row(builder, row, COUNT, builder->desks[omp_get_thread_num()], -2 - row);
        longest = SIM_MAX(longest, row_start[row + 1]);
    }
    for (Index row = 0; row < builder->row_count; row++)
        row_start[row + 1] += row_start[row];
    return longest;
}

/* A column's place is the number of smaller ones. Counting those for many columns at once takes
 * less time than the branches of a proper sort. */
SIM_INLINE void sort_short_row(const Index *columns, size_t count, Index *sorted) {
    for (size_t first = 0; first < count; first += LANES) {
        Index places[LANES] = {0};
        for (size_t other = 0; other < count; other++)
            for (size_t lane = 0; lane < LANES; lane++)
                places[lane] += columns[other] < columns[first + lane];
        for (size_t k = first; k < SIM_MIN(count, first + LANES); k++)
            sorted[places[k - first]] = columns[k];
    }
}

/* It stamps with -1, and then overwrites all the marks that it set with places. */
SIM_VECTORISED static void fill_row(const Builder *builder, Index row, Desk desk, Index *columns) {
    const size_t count = walk_row(builder, row, COLLECT, desk, -1);
    if (count <= SHORT_ROW)
        sort_short_row(desk.columns, count, columns);
    else
        qsort(memcpy(columns, desk.columns, count * sizeof *columns), count, sizeof *columns,
              sim_compare_indices);
    for (size_t k = 0; k < count; k++)
        desk.marks[columns[k]] = (Index)k;
    walk_row(builder, row, RECORD, desk, 0);
}

static SimStatus sort_uses(Pool *pool, Contribution *const *contributions, Builder *builder) {
    KeyList *rows;
    SIM_NEW(pool, rows, builder->count);
    SIM_NEW(pool, builder->sources, builder->count);
    size_t first = 0, work = 0;
    for (int k = 0; k < builder->count; first += rows[k++].count) {
        const Contribution *from = contributions[k];
        rows[k] = (KeyList){from->rows.nodes, (size_t)from->count * (size_t)from->rows.length};
        builder->sources[k] = (Source){first, first + rows[k].count, 1.0 / from->rows.length, from};
        work += rows[k].count * (size_t)from->columns.length;
    }
    builder->threads = sim_threads_for(pool->context, work / 4);
    return sim_buckets_fill(pool, rows, builder->count, builder->row_count, &builder->uses);
}

SimStatus sim_pattern_create(Pool *pool, Index row_count, Index column_count, size_t block_size,
                             Contribution *const *contributions, int count, Submatrix *part) {
    SIM_SCRATCH(scratch, pool->context);
    Builder builder = {.count = count, .row_count = row_count};
    SIM_TRY(sort_uses(&scratch, contributions, &builder));
    SIM_NEW(&scratch, builder.desks, builder.threads);
    for (int thread = 0; thread < builder.threads; thread++)
        SIM_NEW(&scratch, builder.desks[thread].marks, column_count);
    SIM_NEW(pool, part->row_start, (size_t)row_count + 1);
    const size_t longest = count_rows(&builder, part->row_start);
    for (int thread = 0; thread < builder.threads; thread++)
        SIM_NEW(&scratch, builder.desks[thread].columns, longest + LANES);
    SIM_NEW(pool, part->columns, part->row_start[row_count]);
    for (int k = 0; k < count; k++) {
        Contribution *to = contributions[k];
        to->place_size = longest <= UINT8_MAX + 1 ? 1 : longest <= UINT16_MAX + 1 ? 2 : 4;
        to->places = sim_pool_array(pool, (size_t)to->count * (size_t)to->rows.length,
                                    (size_t)to->columns.length * (size_t)to->place_size);
        if (!to->places)
            return SIM_SOLVE_FAILED;
    }
#pragma omp parallel for num_threads(builder.threads) schedule(dynamic, ROWS_AT_A_TIME)
    for (Index row = 0; row < row_count; row++)
        fill_row(&builder, row, builder.desks[omp_get_thread_num()],
                 part->columns + part->row_start[row]);
    sim_pool_release(&scratch);
    SIM_NEW(pool, part->values, part->row_start[row_count] * block_size);
    return SIM_OK;
}
