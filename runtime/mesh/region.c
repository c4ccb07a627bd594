/* Regions as sets. */
#include "mesh/region.h"

#include "mesh/entities.h"

static SimStatus begin_region(Pool *pool, const Mesh *mesh, int dimension, size_t capacity,
                              Region *region) {
    *region = (Region){.mesh = mesh, .dimension = dimension};
    SIM_NEW(pool, region->members, capacity);
    return SIM_OK;
}

static SimStatus check_operands(Context *context, const Region *a, const Region *b) {
    if (a->mesh != b->mesh)
        return SIM_FAIL(context, SIM_BAD_INPUT, "regions of different meshes cannot be combined");
    if (a->dimension != b->dimension)
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "regions of different dimensions cannot be combined");
    return SIM_OK;
}

SimStatus sim_region_union(Pool *pool, const Region *a, const Region *b, Region *result) {
    SIM_SCRATCH(scratch, pool->context);
    Region rest;
    SIM_TRY(sim_region_difference(&scratch, b, a, &rest));
    Region merged;
    SIM_TRY(
        begin_region(pool, a->mesh, a->dimension, (size_t)a->count + (size_t)rest.count, &merged));
    for (Index i = 0, j = 0; i < a->count || j < rest.count;) {
        const bool from_a =
            j == rest.count || (i < a->count && a->members[i].cell <= rest.members[j].cell);
        merged.members[merged.count++] = from_a ? a->members[i++] : rest.members[j++];
    }
    *result = merged;
    return SIM_OK;
}

SimStatus sim_region_difference(Pool *pool, const Region *a, const Region *b, Region *result) {
    SIM_TRY(check_operands(pool->context, a, b));
    SIM_SCRATCH(scratch, pool->context);
    EntityTable removed;
    SIM_TRY(sim_entities_create(&scratch, b->mesh->node_count, sim_region_shapes(b),
                                (size_t)b->count, &removed));
    Index vertices[SIM_MAX_VERTICES];
    for (Index m = 0; m < b->count; m++)
        sim_entities_add(&removed, vertices, sim_member_vertices(b, m, vertices));
    bool *keep;
    SIM_NEW(&scratch, keep, a->count);
    for (Index m = 0; m < a->count; m++)
        keep[m] = sim_entities_find(&removed, vertices, sim_member_vertices(a, m, vertices)) < 0;
    return sim_region_filter(pool, a, keep, result);
}

SimStatus sim_region_filter(Pool *pool, const Region *region, const bool *keep, Region *result) {
    size_t count = 0;
    for (Index m = 0; m < region->count; m++)
        count += keep[m];
    Region kept;
    SIM_TRY(begin_region(pool, region->mesh, region->dimension, count, &kept));
    for (Index m = 0; m < region->count; m++)
        if (keep[m])
            kept.members[kept.count++] = region->members[m];
    *result = kept;
    return SIM_OK;
}
