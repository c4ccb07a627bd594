#include "direct/node_graph.h"

#include <string.h>

static bool repeats_previous_row(const SparseMatrix *matrix, Index row) {
    const size_t length = sim_row_length(matrix, row);
    const Index *columns = matrix->columns + matrix->row_start[row];
    return length == sim_row_length(matrix, row - 1) &&
           memcmp(columns, columns - length, length * sizeof *columns) == 0;
}

/* Sets `leads` to the node of each unknown that is the first of one, and to -1 elsewhere. */
static void find_nodes(const SparseMatrix *matrix, NodeGraph *graph, Index *leads) {
    for (Index row = 0; row < matrix->size; row++) {
        const bool is_multiplier = sim_sparse_entry(matrix, row, row) == 0;
        leads[row] = -1;
        if (row > 0 && is_multiplier == graph->is_multiplier[graph->count - 1] &&
            repeats_previous_row(matrix, row))
            continue;
        leads[row] = graph->count++;
        graph->first_unknown[leads[row]] = row;
        graph->is_multiplier[leads[row]] = is_multiplier;
    }
    graph->first_unknown[graph->count] = matrix->size;
}

SimStatus sim_node_graph(Pool *pool, const SparseMatrix *matrix, NodeGraph *graph) {
    SIM_SCRATCH(scratch, pool->context);
    Index *leads;
    *graph = (NodeGraph){0};
    SIM_NEW(&scratch, leads, matrix->size);
    SIM_NEW(pool, graph->first_unknown, (size_t)matrix->size + 1);
    SIM_NEW(pool, graph->is_multiplier, matrix->size);
    find_nodes(matrix, graph, leads);

    size_t room = 0, count = 0;
    for (Index node = 0; node < graph->count; node++)
        room += sim_row_length(matrix, graph->first_unknown[node]);
    SIM_NEW(pool, graph->start, (size_t)graph->count + 1);
    SIM_NEW(pool, graph->neighbours, room);
    for (Index node = 0; node < graph->count; node++) {
        const Index row = graph->first_unknown[node];
        for (size_t k = matrix->row_start[row], end = matrix->row_start[row + 1]; k < end; k++) {
            const Index other = leads[matrix->columns[k]];
            graph->neighbours[count] = other;
            count += (other >= 0) & (other != node);
        }
        graph->start[node + 1] = count;
    }
    return SIM_OK;
}
