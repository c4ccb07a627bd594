/* A mesh as its reader or its generator handed it over. */
#include "checkpoint/sections.h"

/* The file's number for a shape is its place here. */
static const SimShape SHAPES[] = {SIM_POINT,       SIM_LINE,       SIM_TRIANGLE, SIM_QUADRILATERAL,
                                  SIM_TETRAHEDRON, SIM_HEXAHEDRON, SIM_PRISM};

_Static_assert(SIM_COUNT_OF(SHAPES) == SIM_SHAPE_COUNT, "a new shape goes to the end of SHAPES");

static void encode_cell(Encoder *out, const MeshDraft *draft, const DraftCell *cell) {
    uint64_t shape = 0;
    while (SHAPES[shape] != cell->shape)
        shape++;
    sim_encode_whole(out, LONG_WORD, (uint64_t)cell->id);
    sim_encode_whole(out, BYTE, shape);
    sim_encode_whole(out, BYTE, cell->degree);
    const int count = sim_element_node_count(cell->shape, cell->degree);
    for (int n = 0; n < count; n++)
        sim_encode_whole(out, WORD, (uint64_t)draft->cell_nodes[cell->start + (size_t)n] + 1);
}

static void encode_group(Encoder *out, const DraftGroup *group) {
    sim_encode_text(out, group->name);
    sim_encode_whole(out, WORD, (uint32_t)group->number);
    sim_encode_whole(out, BYTE, (uint64_t)group->dimension);
    sim_encode_whole(out, WORD, (uint64_t)group->count);
    for (Index i = 0; i < group->count; i++)
        sim_encode_whole(out, WORD, (uint64_t)group->cells[i]);
}

void sim_encode_draft(Encoder *out, const MeshDraft *draft) {
    sim_encode_whole(out, BYTE, (uint64_t)draft->dimension);
    sim_encode_whole(out, BYTE, draft->regular);
    sim_encode_whole(out, WORD, (uint64_t)draft->node_count);
    for (Index n = 0; n < draft->node_count; n++) {
        sim_encode_whole(out, LONG_WORD, (uint64_t)(draft->node_ids ? draft->node_ids[n] : n + 1));
        sim_encode_reals(out, draft->coordinates[n], 3);
    }
    sim_encode_whole(out, WORD, (uint64_t)draft->cell_count);
    for (Index c = 0; c < draft->cell_count; c++)
        encode_cell(out, draft, &draft->cells[c]);
    sim_encode_whole(out, WORD, (uint64_t)draft->group_count);
    for (int g = 0; g < draft->group_count; g++)
        encode_group(out, &draft->groups[g]);
}

static SimStatus decode_nodes(Decoder *in, Pool *pool, MeshDraft *draft) {
    draft->node_count = sim_decode_count(in, LONG_WORD + 3 * REAL);
    SIM_NEW(pool, draft->node_ids, draft->node_count);
    SIM_NEW(pool, draft->coordinates, draft->node_count);
    for (Index n = 0; n < draft->node_count; n++) {
        draft->node_ids[n] = (int64_t)sim_decode_whole(in, LONG_WORD);
        sim_decode_reals(in, draft->coordinates[n], 3);
    }
    return in->status;
}

static SimStatus decode_cells(Decoder *in, Pool *pool, MeshDraft *draft) {
    draft->cell_count = sim_decode_count(in, LONG_WORD + 2 * BYTE + WORD);
    SIM_NEW(pool, draft->cells, draft->cell_count);
    size_t used = 0, capacity = 0;
    for (Index c = 0; c < draft->cell_count; c++) {
        DraftCell *cell = &draft->cells[c];
        cell->id = (int64_t)sim_decode_whole(in, LONG_WORD);
        cell->shape = (uint8_t)SHAPES[sim_decode_below(in, BYTE, SIM_COUNT_OF(SHAPES))];
        cell->degree = (uint8_t)sim_decode_below(in, BYTE, 3);
        cell->start = used;
        SIM_TRY(sim_decoder_expect(in, cell->degree > 0));
        for (int left = sim_element_node_count(cell->shape, cell->degree); left > 0; left--) {
            SIM_GROW(pool, draft->cell_nodes, used, capacity);
            draft->cell_nodes[used++] =
                (Index)sim_decode_below(in, WORD, (uint64_t)draft->node_count + 1) - 1;
        }
    }
    return in->status;
}

static SimStatus decode_group(Decoder *in, Pool *pool, const MeshDraft *draft, DraftGroup *group) {
    group->name = sim_decode_text(in, pool);
    group->number = (int32_t)sim_decode_whole(in, WORD);
    group->dimension = (int)sim_decode_below(in, BYTE, 4);
    group->count = sim_decode_count(in, WORD);
    SIM_NEW(pool, group->cells, group->count);
    for (Index i = 0; i < group->count; i++) {
        group->cells[i] = (Index)sim_decode_below(in, WORD, (uint64_t)draft->cell_count);
        SIM_TRY(in->status);
        const SimShape shape = draft->cells[group->cells[i]].shape;
        SIM_TRY(sim_decoder_expect(in, sim_cell(shape)->dimension == group->dimension));
    }
    return in->status;
}

SimStatus sim_decode_draft(Decoder *in, Pool *pool, MeshDraft *draft) {
    *draft = (MeshDraft){.name = in->path};
    draft->dimension = (int)sim_decode_below(in, BYTE, 4);
    draft->regular = sim_decode_below(in, BYTE, 2);
    SIM_TRY(decode_nodes(in, pool, draft));
    SIM_TRY(decode_cells(in, pool, draft));
    draft->group_count = sim_decode_count(in, TEXT + WORD + BYTE + WORD);
    SIM_NEW(pool, draft->groups, draft->group_count);
    for (int g = 0; g < draft->group_count; g++)
        SIM_TRY(decode_group(in, pool, draft, &draft->groups[g]));
    return in->status;
}
