#include "mesh/unpaired.h"

#include "base/scramble.h"
#include "base/threads.h"
#include "base/vectorised.h"

enum { LANES = 32 };

/* Consecutive members of one shape, so that the walk through its tables is shared. */
typedef struct MemberBatch {
    SimShape shape;
    int count;
    Index vertices[SIM_MAX_VERTICES][LANES]; /* further lanes hold any nodes */
} MemberBatch;

static void fill_batch(const Region *region, Index first, Index end, MemberBatch *batch) {
    const SimShape shape = sim_member_shape(region, first);
    int lane = 0;
    for (; lane < SIM_MIN(LANES, end - first) && sim_member_shape(region, first + lane) == shape;
         lane++) {
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_member_vertices(region, first + lane, vertices);
        for (int v = 0; v < count; v++)
            batch->vertices[v][lane] = vertices[v];
    }
    batch->shape = shape;
    batch->count = lane;
}

SIM_VECTORISED static void toggle_batch(const MemberBatch *batch, uint64_t *toggled) {
    const ReferenceCell *cell = sim_cell(batch->shape);
    uint64_t names[SIM_MAX_VERTICES][LANES], toggles[SIM_MAX_VERTICES][LANES];
    for (int v = 0; v < cell->vertex_count; v++)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            names[v][lane] = sim_scramble((uint64_t)batch->vertices[v][lane] + 1);
            toggles[v][lane] = 0;
        }
    for (int p = 0; p < cell->part_count[cell->dimension - 1]; p++) {
        const Part *facet = &cell->parts[cell->dimension - 1][p];
        const int count = sim_cell(facet->shape)->vertex_count;
        uint64_t signatures[LANES] = {0};
        for (int v = 0; v < count; v++) {
#pragma omp simd
            for (int lane = 0; lane < LANES; lane++)
                signatures[lane] += names[facet->vertices[v]][lane];
        }
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++)
            signatures[lane] = sim_scramble(signatures[lane]);
        for (int v = 0; v < count; v++)
#pragma omp simd
            for (int lane = 0; lane < LANES; lane++)
                toggles[facet->vertices[v]][lane] ^= signatures[lane];
    }
    for (int v = 0; v < cell->vertex_count; v++)
        for (int lane = 0; lane < batch->count; lane++)
            toggled[batch->vertices[v][lane]] ^= toggles[v][lane];
}

static void toggle_members(const Region *region, Index first, Index end, uint64_t *toggled) {
    for (MemberBatch batch = {0}; first < end; first += batch.count) {
        fill_batch(region, first, end, &batch);
        toggle_batch(&batch, toggled);
    }
}

SimStatus sim_mark_unpaired(Pool *pool, const Region *region, bool **marked) {
    SIM_SCRATCH(scratch, pool->context);
    const size_t count = region->dimension > 0 ? (size_t)region->count : 0,
                 node_count = (size_t)region->mesh->node_count;
    const int threads = sim_threads_for(pool->context, count), slices = sim_slice_count(threads);
    uint64_t *toggled; /* [slice][node] */
    SIM_NEW(&scratch, toggled, (size_t)slices * node_count);
    SIM_NEW(pool, *marked, node_count);
#pragma omp parallel num_threads(threads)
    {
#pragma omp for
        for (int slice = 0; slice < slices; slice++)
            toggle_members(region, (Index)sim_slice_start(count, slice, slices),
                           (Index)sim_slice_start(count, slice + 1, slices),
                           toggled + (size_t)slice * node_count);
#pragma omp for
        for (size_t node = 0; node < node_count; node++) {
            uint64_t total = 0;
            for (size_t slice = 0; slice < (size_t)slices; slice++)
                total ^= toggled[slice * node_count + node];
            (*marked)[node] = total != 0;
        }
    }
    return SIM_OK;
}
