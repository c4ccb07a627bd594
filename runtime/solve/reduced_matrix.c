/* T'AT, row by row, with the rows of bound unknowns replaced. */
#include "solve/constraints.h"

#include <stdlib.h>

typedef struct Builder {
    const Constraints *constraints;
    Pool *pool;
    SparseMatrix *matrix;
    size_t capacity;
    /* The row being summed: its entries, and for each column 1 more than its place among them. */
    Share *entries;
    Index entry_count, *places;
    /* A row of an assembled matrix. */
    Index *columns;
    double *values;
} Builder;

static void add_entry(Builder *builder, Index column, double value) {
    if (!builder->places[column]) {
        builder->entries[builder->entry_count] = (Share){column, 0};
        builder->places[column] = ++builder->entry_count;
    }
    builder->entries[builder->places[column] - 1].weight += value;
}

static void add_row(Builder *builder, const BlockMatrix *from, Index row, double factor) {
    const Shares *masters = &builder->constraints->elimination.masters;
    const size_t count = sim_block_matrix_row(from, row, builder->columns, builder->values);
    for (size_t k = 0; k < count; k++) {
        const Index column = builder->columns[k];
        const double value = factor * builder->values[k];
        add_entry(builder, column, value);
        for (size_t m = masters->start[column]; m < masters->start[column + 1]; m++)
            add_entry(builder, masters->items[m].index, value * masters->items[m].weight);
    }
}

/* A line's assembler has summed a node's derivatives over the cells that share it. */
static void subtract_slope(Builder *builder, Share source) {
    const Constraints *constraints = builder->constraints;
    const int line = sim_line_of_source(constraints, source.index);
    const Fix *fix = &constraints->fixes[line];
    if (!fix->coupling)
        return;
    const SimAssignment *spec = &constraints->system->fixes[line];
    const ptrdiff_t at = constraints->given + source.index - fix->nodes.values,
                    stride = fix->nodes.sweep->formula->components;
    const ptrdiff_t node = at / stride;
    add_row(builder, sim_assembler_matrix(fix->coupling),
            sim_unknown_at(constraints, spec->field, fix->nodes.nodes[node],
                           spec->components.items[at % stride]),
            -source.weight / fix->nodes.shares[node]);
}

static void sum_row(Builder *builder, Index row, double diagonal) {
    const Elimination *elimination = &builder->constraints->elimination;
    if (elimination->bound[row]) {
        add_entry(builder, row, diagonal);
        for (size_t k = elimination->sources.start[row]; k < elimination->sources.start[row + 1];
             k++)
            subtract_slope(builder, elimination->sources.items[k]);
        return;
    }
    add_row(builder, builder->constraints->matrix, row, 1);
    for (size_t k = elimination->slaves.start[row]; k < elimination->slaves.start[row + 1]; k++)
        add_row(builder, builder->constraints->matrix, elimination->slaves.items[k].index,
                elimination->slaves.items[k].weight);
}

static int compare_shares(const void *a, const void *b) {
    const Index first = ((const Share *)a)->index, second = ((const Share *)b)->index;
    return SIM_COMPARE(first, second);
}

static SimStatus reserve(Builder *builder, size_t count) {
    if (count <= builder->capacity)
        return SIM_OK;
    builder->capacity = count + builder->capacity / 8;
    SIM_RESIZE(builder->pool, builder->matrix->columns, builder->capacity);
    SIM_RESIZE(builder->pool, builder->matrix->values, builder->capacity);
    return SIM_OK;
}

static SimStatus store_row(Builder *builder, Index row) {
    SparseMatrix *matrix = builder->matrix;
    size_t at = matrix->row_start[row];
    SIM_TRY(reserve(builder, at + (size_t)builder->entry_count));
    bool sorted = true;
    for (Index k = 1; k < builder->entry_count; k++)
        sorted &= builder->entries[k - 1].index < builder->entries[k].index;
    if (!sorted)
        qsort(builder->entries, (size_t)builder->entry_count, sizeof(Share), compare_shares);
    for (Index k = 0; k < builder->entry_count; k++, at++) {
        matrix->columns[at] = builder->entries[k].index;
        matrix->values[at] = builder->entries[k].weight;
        builder->places[matrix->columns[at]] = 0;
    }
    matrix->row_start[row + 1] = at;
    builder->entry_count = 0;
    return SIM_OK;
}

SimStatus sim_constrain_jacobian(const Constraints *constraints, Pool *pool, double diagonal,
                                 SparseMatrix *jacobian) {
    SIM_SCRATCH(scratch, pool->context);
    for (int line = 0; line < constraints->system->fix_count; line++)
        if (constraints->fixes[line].coupling)
            sim_assemble_jacobian(constraints->fixes[line].coupling);
    const Index size = constraints->elimination.size;
    *jacobian = (SparseMatrix){.size = size};
    Builder builder = {.constraints = constraints, .pool = pool, .matrix = jacobian};
    SIM_NEW(&scratch, builder.entries, size);
    SIM_NEW(&scratch, builder.places, size);
    SIM_NEW(&scratch, builder.columns, size);
    SIM_NEW(&scratch, builder.values, size);
    SIM_NEW(pool, jacobian->row_start, (size_t)size + 1);
    size_t room = 1;
    for (Index row = 0; row < size; row++)
        room += sim_block_matrix_row(constraints->matrix, row, NULL, NULL);
    SIM_TRY(reserve(&builder, room));
    for (Index row = 0; row < size; row++) {
        sum_row(&builder, row, diagonal);
        SIM_TRY(store_row(&builder, row));
    }
    return SIM_OK;
}
