#include "assembly/crossing.h"
#include "assembly/scatter.h"

#include <omp.h>
#include <string.h>

/* A block of each of the two kernels, for the same borrowed value. */
struct Product {
    const Bridge *bridge;
    size_t slopes, weights; /* their offsets */
};

/* The entries of a crossing's contributions. */
typedef struct Pairings {
    Index count;
    Index *positions, *lent_positions;
} Pairings;

static const SimKernel *jacobian_of(const Strip *strip) {
    return &strip->variant->kernels[SIM_KERNEL_JACOBIAN];
}

/* The place in [entry][point] of the strip that a lent position stands for. It rises. */
static size_t target_of(Lent lent, Index position) {
    return lent.targets[sim_strip_entry(lent.strip, position)];
}

static Index member_of(Lent lent, Index position) {
    return sim_sweep_member(lent.sweep, sim_strip_entry(lent.strip, position));
}

static SimStatus pair_members(Pool *pool, Pool *scratch, Crossing *crossing, Pairings *pairings) {
    const Lent lent = crossing->lent;
    const size_t points = (size_t)crossing->strip->variant->point_count;
    SIM_NEW(pool, crossing->start, (size_t)crossing->strip->count + 1);
    SIM_NEW(pool, crossing->pairings, lent.strip->count);
    SIM_NEW(scratch, pairings->positions, lent.strip->count);
    SIM_NEW(scratch, pairings->lent_positions, lent.strip->count);
    for (Index position = 0, at = 0; position < crossing->strip->count; position++) {
        const Index first = pairings->count;
        for (; at < lent.strip->count && target_of(lent, at) / points == (size_t)position; at++) {
            Index pairing = first;
            while (pairing < pairings->count &&
                   member_of(lent, pairings->lent_positions[pairing]) != member_of(lent, at))
                pairing++;
            pairings->count += pairing == pairings->count;
            pairings->positions[pairing] = position;
            pairings->lent_positions[pairing] = at;
            crossing->pairings[at] = pairing;
        }
        crossing->start[position + 1] = at;
    }
    return SIM_OK;
}

static SimStatus pick_nodes(Pool *pool, NodeList all, const Index *positions, Index count,
                            NodeList *picked) {
    const size_t length = (size_t)all.length;
    Index *nodes;
    SIM_NEW(pool, nodes, (size_t)count * length);
    for (size_t i = 0; i < (size_t)count; i++)
        memcpy(nodes + i * length, all.nodes + (size_t)positions[i] * length,
               length * sizeof *nodes);
    *picked = (NodeList){nodes, all.length};
    return SIM_OK;
}

static Bridge *bridge_for(Crossing *crossing, int row_field, int column_field) {
    for (int i = 0; i < crossing->bridge_count; i++)
        if (crossing->bridges[i].row_field == row_field &&
            crossing->bridges[i].column_field == column_field)
            return &crossing->bridges[i];
    Bridge *bridge = &crossing->bridges[crossing->bridge_count++];
    *bridge = (Bridge){.row_field = row_field, .column_field = column_field};
    return bridge;
}

/* A block of the strip's kernel matches at most one of the lender's. */
static SimStatus match_blocks(Pool *pool, SimNumbers unknowns, Crossing *crossing) {
    const SimKernel *own = jacobian_of(crossing->strip),
                    *theirs = jacobian_of(crossing->lent.strip);
    SIM_NEW(pool, crossing->bridges, own->block_count);
    SIM_NEW(pool, crossing->products, own->block_count);
    for (int i = 0; i < own->block_count; i++)
        for (int k = 0; k < theirs->block_count; k++) {
            const SimBlock *a = &own->blocks[i], *b = &theirs->blocks[k];
            if (a->column_field == b->column_field)
                crossing->products[crossing->product_count++] =
                    (Product){bridge_for(crossing, sim_place_among(unknowns, a->row_field),
                                         sim_place_among(unknowns, b->row_field)),
                              (size_t)a->offset, (size_t)b->offset};
        }
    return SIM_OK;
}

static SimStatus list_nodes(Pool *pool, const Sweep *sweep, SimNumbers unknowns,
                            Crossing *crossing) {
    SIM_SCRATCH(scratch, pool->context);
    const Lent lent = crossing->lent;
    Pairings pairings = {0};
    SIM_TRY(pair_members(pool, &scratch, crossing, &pairings));
    for (int i = 0; i < crossing->bridge_count; i++) {
        Bridge *bridge = &crossing->bridges[i];
        const int row = unknowns.items[bridge->row_field],
                  column = unknowns.items[bridge->column_field];
        bridge->contribution.count = pairings.count;
        SIM_TRY(pick_nodes(pool, sim_strip_nodes(sweep, crossing->strip, row), pairings.positions,
                           pairings.count, &bridge->contribution.rows));
        SIM_TRY(pick_nodes(pool, sim_strip_nodes(lent.sweep, lent.strip, column),
                           pairings.lent_positions, pairings.count, &bridge->contribution.columns));
    }
    return SIM_OK;
}

SimStatus sim_crossings_create(Pool *pool, const Scene *scene, const Sweep *sweep,
                               const Strip *strip, SimNumbers unknowns, Crossings *crossings) {
    size_t capacity = 0;
    *crossings = (Crossings){0};
    for (int loan = 0; loan < strip->loan_count; loan++)
        for (int v = 0; v < sim_strip_lent(strip, loan, 0).sweep->formula->variant_count; v++) {
            Crossing crossing = {.strip = strip, .lent = sim_strip_lent(strip, loan, v)};
            SIM_TRY(match_blocks(pool, unknowns, &crossing));
            if (crossing.product_count == 0 || crossing.lent.strip->count == 0)
                continue;
            SIM_TRY(list_nodes(pool, sweep, unknowns, &crossing));
            SIM_TRY(sim_workspaces_create(pool, scene, &crossing.lent.sweep, 1,
                                          pool->context->threads, &crossing.workspaces));
            SIM_GROW(pool, crossings->items, crossings->count, capacity);
            crossings->items[crossings->count++] = crossing;
        }
    return SIM_OK;
}

/* `slopes` and `weights` are the outputs of the two kernels, each from the lane of this point. */
static void add_point(const Crossing *crossing, Index pairing, size_t point, const double *slopes,
                      const double *weights, const BlockMatrix *matrix) {
    for (int i = 0; i < crossing->product_count; i++) {
        const Product *product = &crossing->products[i];
        const Bridge *bridge = product->bridge;
        const size_t height = (size_t)bridge->contribution.rows.length *
                              (size_t)matrix->components[bridge->row_field];
        sim_scatter_product(slopes + (product->slopes + point * height) * SIM_LANES,
                            weights + product->weights * SIM_LANES, pairing, &bridge->contribution,
                            matrix, bridge->row_field, bridge->column_field);
    }
}

/* `slopes` is the output for the strip's positions from `first` up to `end`. */
static void add_batch(const Crossing *crossing, const double *slopes, Index first, Index end,
                      const BlockMatrix *matrix) {
    const Workspace *workspace = &crossing->workspaces[omp_get_thread_num()];
    const size_t points = (size_t)crossing->strip->variant->point_count;
    for (Index at = crossing->start[first]; at < crossing->start[end]; at++) {
        const int lane = (at - crossing->start[first]) % SIM_LANES;
        if (lane == 0)
            sim_run_batch(workspace, crossing->lent.strip, SIM_KERNEL_JACOBIAN, at);
        const size_t target = target_of(crossing->lent, at);
        add_point(crossing, crossing->pairings[at], target % points,
                  slopes + (target / points - (size_t)first), workspace->outputs + lane, matrix);
    }
}

void sim_crossings_add(Crossings crossings, const Workspace *workspace, Index first, Index end,
                       const BlockMatrix *matrix) {
    for (; crossings.count > 0 && first < end; first += SIM_LANES) {
        sim_run_batch(workspace, crossings.items->strip, SIM_KERNEL_JACOBIAN, first);
        for (int i = 0; i < crossings.count; i++)
            add_batch(&crossings.items[i], workspace->outputs, first,
                      SIM_MIN(first + SIM_LANES, end), matrix);
    }
}
