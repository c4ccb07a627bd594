/* The members of a region, by the ids of their cells. The order of a mesh's cells is left free. */
#include "checkpoint/sections.h"
#include "mesh/order.h"

#include <stdlib.h>

typedef struct MeshCell {
    int64_t id;
    Index cell;
    const Mesh *mesh;
} MeshCell;

/* Some files give one id to several cells. */
static int compare_cells(const void *left, const void *right) {
    const MeshCell *a = left, *b = right;
    if (a->id != b->id)
        return SIM_COMPARE(a->id, b->id);
    const Mesh *mesh = a->mesh;
    const size_t *own = &mesh->cell_start[a->cell], *other = &mesh->cell_start[b->cell];
    int order = SIM_COMPARE(own[1] - own[0], other[1] - other[0]);
    for (size_t n = 0; order == 0 && n < own[1] - own[0]; n++)
        order = SIM_COMPARE(mesh->node_ids[mesh->cell_nodes[own[0] + n]],
                            mesh->node_ids[mesh->cell_nodes[other[0] + n]]);
    return order;
}

static int compare_names(const void *left, const void *right) {
    const CellName *a = left, *b = right;
    return a->id != b->id ? SIM_COMPARE(a->id, b->id) : SIM_COMPARE(a->twin, b->twin);
}

SimStatus sim_name_cells(Pool *pool, const Mesh *mesh, bool sorted, CellName **names) {
    SIM_SCRATCH(scratch, pool->context);
    MeshCell *cells;
    SIM_NEW(&scratch, cells, mesh->cell_count);
    SIM_NEW(pool, *names, mesh->cell_count);
    for (Index c = 0; c < mesh->cell_count; c++)
        cells[c] = (MeshCell){sim_cell_id(mesh, c), c, mesh};
    qsort(cells, (size_t)mesh->cell_count, sizeof *cells, compare_cells);
    uint32_t twin = 0;
    for (Index i = 0; i < mesh->cell_count; i++) {
        twin = i > 0 && cells[i].id == cells[i - 1].id ? twin + 1 : 0;
        (*names)[sorted ? i : cells[i].cell] = (CellName){cells[i].id, twin, cells[i].cell};
    }
    return SIM_OK;
}

void sim_encode_members(Encoder *out, const CellName *by_cell, const Region *region) {
    sim_encode_whole(out, BYTE, (uint64_t)region->dimension);
    sim_encode_whole(out, WORD, (uint64_t)region->count);
    for (Index m = 0; m < region->count; m++) {
        const Member *member = &region->members[m];
        sim_encode_whole(out, LONG_WORD, (uint64_t)by_cell[member->cell].id);
        sim_encode_whole(out, WORD, by_cell[member->cell].twin);
        sim_encode_whole(out, BYTE, member->part);
        sim_encode_whole(out, BYTE, member->reversed);
    }
}

/* `taken` has a bit for each part of each cell that has been read. */
static SimStatus decode_member(Decoder *in, const Stored *stored, int dimension, uint16_t *taken,
                               Member *member) {
    _Static_assert(SIM_MAX_PARTS <= 16, "a cell's parts are bits of a uint16_t");
    const Mesh *mesh = stored->edition->mesh;
    CellName wanted = {.id = (int64_t)sim_decode_whole(in, LONG_WORD)};
    wanted.twin = (uint32_t)sim_decode_whole(in, WORD);
    const CellName *found =
        bsearch(&wanted, stored->names, (size_t)mesh->cell_count, sizeof wanted, compare_names);
    if (!found)
        return sim_decoder_expect(in, false);
    const ReferenceCell *cell = sim_cell(mesh->cell_shapes[found->cell]);
    member->cell = found->cell;
    member->part = (uint8_t)sim_decode_below(in, BYTE, (uint64_t)cell->part_count[dimension]);
    member->reversed = sim_decode_below(in, BYTE, dimension == 1 && cell->dimension > 1 ? 2 : 1);
    SIM_TRY(sim_decoder_expect(in, !(taken[member->cell] >> member->part & 1)));
    taken[member->cell] |= (uint16_t)(1U << member->part);
    return SIM_OK;
}

SimStatus sim_decode_members(Passage *passage, Pool *pool, const Stored *stored,
                             const Region **region, Index **places) {
    SIM_SCRATCH(scratch, pool->context);
    Decoder *in = passage->in;
    const Mesh *mesh = stored->edition->mesh;
    const int dimension = (int)sim_decode_below(in, BYTE, (uint64_t)mesh->cell_dimension + 1);
    const Index count = sim_decode_count(in, LONG_WORD + WORD + 2 * BYTE);
    SIM_TRY(sim_decoder_expect(in, count > 0));
    Member *listed;
    Keyed *order;
    uint16_t *taken;
    SIM_NEW(&scratch, listed, count);
    SIM_NEW(&scratch, order, 2 * (size_t)count);
    SIM_NEW(&scratch, taken, mesh->cell_count);
    for (Index m = 0; m < count; m++) {
        SIM_TRY(decode_member(in, stored, dimension, taken, &listed[m]));
        order[m] = (Keyed){(uint32_t)listed[m].cell, m};
    }
    sim_sort_by_key(order, order + count, count);

    Region *made;
    SIM_NEW(pool, made, 1);
    *made = (Region){mesh, dimension, count, NULL};
    SIM_NEW(pool, made->members, count);
    SIM_NEW(&passage->pool, *places, count);
    for (Index m = 0; m < count; m++) {
        made->members[m] = listed[order[m].item];
        (*places)[order[m].item] = m;
    }
    *region = dimension == mesh->cell_dimension && count == mesh->cells.count ? &mesh->cells : made;
    return SIM_OK;
}
