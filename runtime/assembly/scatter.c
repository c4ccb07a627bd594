/* The loops are inlined for the common sizes, so that the innermost ones disappear. */
#include "assembly/scatter.h"
#include "assembly/batch.h"

#define SPECIALISED static inline __attribute__((always_inline))

SPECIALISED size_t place_at(const void *places, size_t at, size_t place_size) {
    return place_size == 1   ? ((const uint8_t *)places)[at]
           : place_size == 2 ? ((const uint16_t *)places)[at]
                             : ((const uint32_t *)places)[at];
}

/* Adds `count` consecutive blocks of one lane to those at `places` in `row`. */
SPECIALISED void add_row(const double *lane, double *row, const void *places, size_t place_size,
                         size_t count, size_t size) {
#pragma GCC unroll 4
    for (size_t j = 0; j < count; j++, lane += size * SIM_LANES) {
        double *block = row + place_at(places, j, place_size) * size;
#pragma GCC unroll 4
        for (size_t k = 0; k + 1 < size; k += 2)
            *(Pair *)&block[k] += (Pair){lane[k * SIM_LANES], lane[(k + 1) * SIM_LANES]};
        if (size % 2)
            block[size - 1] += lane[(size - 1) * SIM_LANES];
    }
}

SPECIALISED void add_vector(const double *batch, Index first, int lanes, NodeList rows,
                            size_t components, double *vector) {
    const size_t length = (size_t)rows.length;
    for (size_t lane = 0; lane < (size_t)lanes; lane++)
        add_row(batch + lane, vector, rows.nodes + ((size_t)first + lane) * length, sizeof(Index),
                length, components);
}

void sim_scatter_vector(const double *batch, Index first, int lanes, NodeList rows, int components,
                        double *vector) {
    switch (components) {
    case 1:
        add_vector(batch, first, lanes, rows, 1, vector);
        break;
    case 2:
        add_vector(batch, first, lanes, rows, 2, vector);
        break;
    case 3:
        add_vector(batch, first, lanes, rows, 3, vector);
        break;
    default:
        add_vector(batch, first, lanes, rows, (size_t)components, vector);
    }
}

/* A batch of element matrices, and where they go. */
typedef struct Elements {
    const double *batch;
    size_t lanes, height, width, place_size;
    const Index *nodes;
    const char *places;
    const size_t *row_start;
    double *values;
} Elements;

SPECIALISED void add_element_row(Elements e, size_t lane, size_t i, size_t size) {
    const size_t row = lane * e.height + i;
    add_row(e.batch + i * e.width * size * SIM_LANES + lane,
            e.values + e.row_start[e.nodes[row]] * size, e.places + row * e.width * e.place_size,
            e.place_size, e.width, size);
}

/* One row of all lanes at a time, which stays in the nearest cache while it is read. */
SPECIALISED void add_by_rows(Elements e, size_t place_size, size_t size) {
    e.place_size = place_size;
    for (size_t i = 0; i < e.height; i++)
        for (size_t lane = 0; lane < e.lanes; lane++)
            add_element_row(e, lane, i, size);
}

/* Small scalar matrices go one after another. Neighbours share rows, and by rows each addition
 * would have to wait for the last. */
SPECIALISED void add_by_lanes(Elements e, size_t order) {
    e.height = e.width = order;
    e.place_size = 1;
    for (size_t lane = 0; lane < e.lanes; lane++)
#pragma GCC unroll 10
        for (size_t i = 0; i < order; i++)
            add_element_row(e, lane, i, 1);
}

static void add_scalars(Elements e) {
    switch (e.height == e.width ? e.height : 0) {
    case 3:
        add_by_lanes(e, 3);
        break;
    case 4:
        add_by_lanes(e, 4);
        break;
    case 6:
        add_by_lanes(e, 6);
        break;
    case 8:
        add_by_lanes(e, 8);
        break;
    case 10:
        add_by_lanes(e, 10);
        break;
    default:
        add_by_rows(e, 1, 1);
    }
}

void sim_scatter_matrix(const double *batch, Index first, int lanes, const Contribution *to,
                        int block_size, const Submatrix *part) {
    const size_t height = (size_t)to->rows.length, width = (size_t)to->columns.length;
    const size_t place_size = (size_t)to->place_size, first_row = (size_t)first * height;
    const Elements e = {batch,
                        (size_t)lanes,
                        height,
                        width,
                        place_size,
                        to->rows.nodes + first_row,
                        (const char *)to->places + first_row * width * place_size,
                        part->row_start,
                        part->values};
    switch (place_size == 1 ? block_size : 0) {
    case 1:
        add_scalars(e);
        break;
    case 2:
        add_by_rows(e, 1, 2);
        break;
    case 3:
        add_by_rows(e, 1, 3);
        break;
    case 4:
        add_by_rows(e, 1, 4);
        break;
    case 9:
        add_by_rows(e, 1, 9);
        break;
    default:
        if (block_size == 1)
            add_by_rows(e, place_size, 1);
        else if (block_size == 9)
            add_by_rows(e, place_size, 9);
        else
            add_by_rows(e, place_size, (size_t)block_size);
    }
}

void sim_scatter_product(const double *left, const double *right, Index entry,
                         const Contribution *to, const BlockMatrix *matrix, int row_field,
                         int column_field) {
    const Submatrix *part = sim_submatrix(matrix, row_field, column_field);
    const size_t height = (size_t)matrix->components[row_field],
                 width = (size_t)matrix->components[column_field];
    const size_t rows = (size_t)to->rows.length, columns = (size_t)to->columns.length;
    for (size_t i = 0; i < rows * height; i++) {
        const double factor = left[i * SIM_LANES];
        const size_t row = (size_t)entry * rows + i / height;
        double *values =
            part->values + (part->row_start[to->rows.nodes[row]] * height + i % height) * width;
        for (size_t j = 0; j < columns && factor != 0; j++) {
            const size_t place = place_at(to->places, row * columns + j, (size_t)to->place_size);
            for (size_t c = 0; c < width; c++)
                values[place * height * width + c] += factor * right[(j * width + c) * SIM_LANES];
        }
    }
}
