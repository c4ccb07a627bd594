/* The loops are inlined for the common sizes, so that the innermost one disappears. */
#include "assembly/scatter.h"

#define SPECIALISED static inline __attribute__((always_inline)) void

SPECIALISED add_vector(const double *restrict batch, Index first, int lanes, NodeList rows,
                       size_t components, double *restrict vector) {
    const size_t length = (size_t)rows.length;
    const Index *nodes = rows.nodes + (size_t)first * length;
    for (size_t i = 0; i < length; i++, batch += components * SIM_LANES)
        for (size_t lane = 0; lane < (size_t)lanes; lane++) {
            double *to = vector + (size_t)nodes[lane * length + i] * components;
            for (size_t c = 0; c < components; c++)
                to[c] += batch[c * SIM_LANES + lane];
        }
}

void sim_scatter_vector(const double *batch, Index first, int lanes, NodeList rows, int components,
                        double *vector) {
    if (components == 1)
        add_vector(batch, first, lanes, rows, 1, vector);
    else if (components == 2)
        add_vector(batch, first, lanes, rows, 2, vector);
    else if (components == 3)
        add_vector(batch, first, lanes, rows, 3, vector);
    else
        add_vector(batch, first, lanes, rows, (size_t)components, vector);
}

static inline size_t place_at(const void *places, size_t at, int place_size) {
    return place_size == 1   ? ((const uint8_t *)places)[at]
           : place_size == 2 ? ((const uint16_t *)places)[at]
                             : ((const uint32_t *)places)[at];
}

/* One row of all lanes at a time, which stays in the nearest cache while it is read. */
SPECIALISED add_matrix(const double *restrict batch, Index first, int lanes, const Contribution *to,
                       size_t size, int place_size, size_t width, const Submatrix *part) {
    const size_t height = (size_t)to->rows.length;
    const Index *nodes = to->rows.nodes + (size_t)first * height;
    const void *places =
        (const char *)to->places + (size_t)first * height * width * (size_t)place_size;
    const size_t *row_start = part->row_start;
    double *restrict values = part->values;
    for (size_t i = 0; i < height; i++, batch += width * size * SIM_LANES)
        for (size_t lane = 0; lane < (size_t)lanes; lane++) {
            const size_t element_row = lane * height + i;
            double *row = values + row_start[nodes[element_row]] * size;
#pragma GCC unroll 4
            for (size_t j = 0; j < width; j++) {
                double *block = row + place_at(places, element_row * width + j, place_size) * size;
#pragma GCC unroll 9
                for (size_t k = 0; k < size; k++)
                    block[k] += batch[(j * size + k) * SIM_LANES + lane];
            }
        }
}

SPECIALISED add_blocks(const double *batch, Index first, int lanes, const Contribution *to,
                       size_t size, const Submatrix *part) {
    const size_t width = (size_t)to->columns.length;
    if (to->place_size == 1)
        add_matrix(batch, first, lanes, to, size, 1, width, part);
    else
        add_matrix(batch, first, lanes, to, size, to->place_size, width, part);
}

void sim_scatter_matrix(const double *batch, Index first, int lanes, const Contribution *to,
                        int block_size, const Submatrix *part) {
    switch (block_size) {
    case 1:
        add_blocks(batch, first, lanes, to, 1, part);
        break;
    case 2:
        add_blocks(batch, first, lanes, to, 2, part);
        break;
    case 3:
        add_blocks(batch, first, lanes, to, 3, part);
        break;
    case 4:
        add_blocks(batch, first, lanes, to, 4, part);
        break;
    case 9:
        add_blocks(batch, first, lanes, to, 9, part);
        break;
    default:
        add_blocks(batch, first, lanes, to, (size_t)block_size, part);
    }
}
