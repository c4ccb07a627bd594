#include "mesh/entities.h"

enum { LINKS = 2 };

SimStatus sim_entities_create(Pool *pool, Index node_count, unsigned shapes, size_t capacity,
                              EntityTable *table) {
    if (capacity >= SIM_INDEX_MAX)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                        "the mesh is too large: its edges and faces cannot be numbered");
    *table = (EntityTable){.width = 1};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (shapes >> shape & 1)
            table->width = SIM_MAX(table->width, sim_cell(shape)->vertex_count);
    SIM_NEW(pool, table->roots, node_count);
    SIM_NEW(pool, table->entries, capacity * (size_t)(LINKS + table->width - 1));
    return SIM_OK;
}

/* A sorting network, since the branches of a cleverer sort could not be predicted. */
static inline void make_key(const Index *vertices, int count, int width, Index *key) {
    for (int i = 0; i < count; i++) {
        Index rising = vertices[i];
        for (int j = 0; j < i; j++) {
            const Index lower = SIM_MIN(key[j], rising);
            rising = SIM_MAX(key[j], rising);
            key[j] = lower;
        }
        key[i] = rising;
    }
    for (int i = count; i < width; i++)
        key[i] = -1;
}

/* The link that leads to the entity, or the empty one where it belongs. */
static inline Index *find_link(const EntityTable *table, int width, const Index *key) {
    uint64_t path = 0;
    for (int i = 1; i < width; i++)
        path = (path + (uint32_t)key[i]) * 0x9E3779B97F4A7C15U;
    Index *link = &table->roots[key[0]];
    for (; *link != 0; path <<= 1) {
        Index *entry = table->entries + (size_t)(*link - 1) * (size_t)(LINKS + width - 1);
        Index difference = 0;
        for (int i = 1; i < width; i++)
            difference |= entry[LINKS + i - 1] ^ key[i];
        if (difference == 0)
            break;
        link = &entry[path >> 63];
    }
    return link;
}

static inline Index add(EntityTable *table, const Index *vertices, int count, int width) {
    Index key[SIM_MAX_VERTICES] = {0};
    make_key(vertices, count, width, key);
    Index *link = find_link(table, width, key);
    if (*link == 0) {
        Index *entry = table->entries + (size_t)table->count * (size_t)(LINKS + width - 1);
        for (int i = 1; i < width; i++)
            entry[LINKS + i - 1] = key[i];
        *link = ++table->count;
    }
    return *link - 1;
}

Index sim_entities_add(EntityTable *table, const Index *vertices, int count) {
    /* Constant sizes let the C compiler unroll the common cases. */
    switch (count == table->width ? count : 0) {
    case 2:
        return add(table, vertices, 2, 2);
    case 3:
        return add(table, vertices, 3, 3);
    case 4:
        return add(table, vertices, 4, 4);
    default:
        return add(table, vertices, count, table->width);
    }
}

Index sim_entities_find(const EntityTable *table, const Index *vertices, int count) {
    if (count > table->width)
        return -1;
    Index key[SIM_MAX_VERTICES] = {0};
    make_key(vertices, count, table->width, key);
    return *find_link(table, table->width, key) - 1;
}

unsigned sim_part_shapes(unsigned shapes, int dimension) {
    unsigned found = 0;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int p = 0; (shapes >> shape & 1) && p < sim_cell(shape)->part_count[dimension]; p++)
            found |= 1U << sim_cell(shape)->parts[dimension][p].shape;
    return found;
}

int sim_most_parts(unsigned shapes, int dimension) {
    int most = 0;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (shapes >> shape & 1)
            most = SIM_MAX(most, sim_cell(shape)->part_count[dimension]);
    return most;
}

int sim_part_vertices(const Part *part, const Index *of_cell, Index vertices[SIM_MAX_VERTICES]) {
    const int count = sim_cell(part->shape)->vertex_count;
    for (int v = 0; v < count; v++)
        vertices[v] = of_cell[part->vertices[v]];
    return count;
}
