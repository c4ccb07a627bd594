/* Moves members between a host's structs and the lanes of a kernel. */
#include "export/adapter.h"

#include <math.h>
#include <string.h>

/* Vertices are the same if they are nearer than this share of their cell's diameter. */
static const double NEARNESS = 1e-6;

static const double *position_of(const SimExportTerm *term, const double *input, int side,
                                 int node) {
    return input + term->sides[side].coordinates + (ptrdiff_t)node * term->dimension;
}

static double squared_distance(const SimExportTerm *term, const double *a, const double *b) {
    double square = 0;
    for (int k = 0; k < term->dimension; k++)
        square += (a[k] - b[k]) * (a[k] - b[k]);
    return square;
}

static double diameter_of(const SimExportTerm *term, const double *input, int side) {
    const SimNumbers vertices = term->sides[side].vertices;
    double greatest = 0;
    for (int v = 0; v < vertices.count; v++)
        for (int w = 0; w < v; w++)
            greatest = SIM_MAX(
                greatest, squared_distance(term, position_of(term, input, side, vertices.items[v]),
                                           position_of(term, input, side, vertices.items[w])));
    return sqrt(greatest);
}

/* Whether edges a and b lie on opposite sides of c: the sign of (a x c) . (b x c). */
static bool are_opposed(double products[4][4], int a, int b, int c) {
    return products[a][b] * products[c][c] < products[a][c] * products[b][c];
}

/* As a quadrilateral is whose vertices are given as a walk round it. One dent is no twist. */
static bool is_twisted(const SimExportTerm *term, const double *input, int side) {
    static const int ENDS[4][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3}};
    double products[4][4] = {0};
    for (int k = 0; k < term->dimension; k++) {
        double edges[4];
        for (int e = 0; e < 4; e++)
            edges[e] = position_of(term, input, side, ENDS[e][1])[k] -
                       position_of(term, input, side, ENDS[e][0])[k];
        for (int e = 0; e < 4; e++)
            for (int f = 0; f < 4; f++)
                products[e][f] += edges[e] * edges[f];
    }
    return (are_opposed(products, 0, 1, 2) && are_opposed(products, 0, 1, 3)) ||
           (are_opposed(products, 2, 3, 0) && are_opposed(products, 2, 3, 1));
}

/* The placement that puts the member's vertices where the lead has them; -1 if none does. */
static int match_placement(const SimExportTerm *term, const double *input, const SimPlacement *lead,
                           int side) {
    const double reach = NEARNESS * diameter_of(term, input, side);
    double least = reach * reach;
    int best = -1;
    for (int k = 0; k < term->sides[side].placement_count; k++) {
        const SimPlacement *own = &term->sides[side].placements[k];
        double sum = 0;
        for (int v = 0; v < term->vertex_count && own->part >= 0 && sum <= least; v++)
            sum += squared_distance(term, position_of(term, input, term->lead, lead->vertices[v]),
                                    position_of(term, input, side, own->vertices[v]));
        if (own->part >= 0 && sum <= least) {
            least = sum;
            best = k;
        }
    }
    return best;
}

static bool serves(const SimExportTerm *term, const SimExportVariant *variant,
                   const int *placements) {
    for (int side = 1; side < term->side_count; side++)
        if (variant->parts[side] != term->sides[side].placements[placements[side]].part)
            return false;
    return true;
}

/* Null if a cell is twisted, or does not hold the member. */
static const SimExportVariant *place_member(const SimExportTerm *term, const double *input,
                                            int *placements) {
    for (int side = 0; side < term->side_count; side++)
        if (term->sides[side].may_twist && is_twisted(term, input, side))
            return NULL;
    placements[0] = 0;
    if (!term->lead)
        return term->variants;
    const SimExportSide *lead = &term->sides[term->lead];
    int64_t part;
    memcpy(&part, input + term->part_offset, sizeof part);
    if (part < 0 || part >= lead->placement_count || lead->placements[part].part < 0)
        return NULL;
    for (int side = 1; side < term->side_count; side++) {
        placements[side] = side == term->lead
                               ? (int)part
                               : match_placement(term, input, &lead->placements[part], side);
        if (placements[side] < 0)
            return NULL;
    }
    for (int i = 0; i < term->variant_count; i++)
        if (serves(term, &term->variants[i], placements))
            return &term->variants[i];
    return NULL;
}

SimStatus sim_take_lanes(Lanes *lanes, SimExportRole role, const double *inputs, size_t available) {
    const SimExportTerm *term = lanes->term;
    const SimExportVariant *variant = place_member(term, inputs, lanes->placements[0]);
    if (!variant)
        return SIM_BAD_INPUT;
    const int most = (int)SIM_MIN(available, (size_t)term->library->lanes);
    lanes->kernel = &variant->kernels[role];
    lanes->count = 1;
    while (lanes->count < most &&
           place_member(term, inputs + (ptrdiff_t)lanes->count * term->input_size,
                        lanes->placements[lanes->count]) == variant)
        lanes->count++;
    return SIM_OK;
}

static const int *order_of(const Lanes *lanes, const SimPiece *piece, int lane) {
    return piece->orders
               ? piece->orders + (ptrdiff_t)lanes->placements[lane][piece->side] * piece->nodes
               : NULL;
}

static ptrdiff_t host_offset(const SimPiece *piece, const int *order, int node) {
    return piece->host + (ptrdiff_t)(order ? order[node] : node) * piece->components;
}

static void gather(const Lanes *lanes, SimPieces pieces, const double *members, ptrdiff_t size) {
    const ptrdiff_t width = lanes->term->library->lanes;
    for (const SimPiece *piece = pieces.items; piece < pieces.items + pieces.count; piece++)
        for (int lane = 0; lane < lanes->count; lane++) {
            const int components = piece->components;
            const int *order = order_of(lanes, piece, lane);
            double *to = lanes->room->inputs + piece->kernel * width + lane;
            for (int node = 0; node < piece->nodes; node++) {
                const double *from = members + lane * size + host_offset(piece, order, node);
                for (int c = 0; c < components; c++, to += width)
                    *to = from[c];
            }
        }
}

void sim_run_lanes(const Lanes *lanes, const double *inputs, const double *directions) {
    const SimExportTerm *term = lanes->term;
    const SimExportKernel *kernel = lanes->kernel;
    const Room *room = lanes->room;
    const ptrdiff_t width = term->library->lanes;
    gather(lanes, kernel->inputs, inputs, term->input_size);
    gather(lanes, kernel->directions, directions, term->row_count);
    for (int i = 0; i < kernel->diameters.count; i++) {
        const SimPiece *piece = &kernel->diameters.items[i];
        double *to = room->inputs + piece->kernel * width;
        for (ptrdiff_t lane = 0; lane < lanes->count; lane++)
            to[lane] = diameter_of(term, inputs + lane * term->input_size, piece->side);
    }
    for (ptrdiff_t lane = lanes->count; lane < width; lane++) /* which repeat the first member */
        for (ptrdiff_t item = 0; item < kernel->input_size * width; item += width)
            room->inputs[item + lane] = room->inputs[item];
    if (kernel->function)
        kernel->function(room->slots, room->inputs, room->outputs, room->scratch);
}

void sim_deliver_vectors(const Lanes *lanes, double *vectors) {
    const ptrdiff_t width = lanes->term->library->lanes, size = lanes->term->row_count;
    const SimPieces pieces = lanes->kernel->outputs;
    memset(vectors, 0, (size_t)(lanes->count * size) * sizeof *vectors);
    for (const SimPiece *piece = pieces.items; piece < pieces.items + pieces.count; piece++)
        for (int lane = 0; lane < lanes->count; lane++) {
            const int *order = order_of(lanes, piece, lane);
            const double *from = lanes->room->outputs + piece->kernel * width + lane;
            for (int node = 0; node < piece->nodes; node++) {
                double *to = vectors + lane * size + host_offset(piece, order, node);
                for (int c = 0; c < piece->components; c++, from += width)
                    to[c] = *from;
            }
        }
}

static void deliver_pair(const Lanes *lanes, const SimPiecePair *pair, int lane, double *matrix) {
    const ptrdiff_t width = lanes->term->library->lanes, size = lanes->term->row_count;
    const SimPiece row = pair->row, column = pair->column;
    const int *rows = order_of(lanes, &row, lane), *columns = order_of(lanes, &column, lane);
    const ptrdiff_t node_step = (ptrdiff_t)row.components * column.components * width;
    for (int i = 0; i < row.nodes; i++)
        for (ptrdiff_t a = 0; a < row.components; a++) {
            const double *from =
                lanes->room->outputs + lane +
                (row.kernel + (ptrdiff_t)i * column.kernel + a * column.components) * width;
            double *line = matrix + (host_offset(&row, rows, i) + a) * size;
            for (int j = 0; j < column.nodes; j++, from += node_step) {
                double *to = line + host_offset(&column, columns, j);
                for (ptrdiff_t b = 0; b < column.components; b++)
                    to[b] = from[b * width];
            }
        }
}

void sim_deliver_matrices(const Lanes *lanes, double *matrices) {
    const size_t size = (size_t)lanes->term->row_count * (size_t)lanes->term->row_count;
    for (int lane = 0; lane < lanes->count; lane++, matrices += size) {
        if ((size_t)lanes->kernel->output_size < size)
            memset(matrices, 0, size * sizeof *matrices);
        for (int i = 0; i < lanes->kernel->pair_count; i++)
            deliver_pair(lanes, &lanes->kernel->pairs[i], lane, matrices);
    }
}
