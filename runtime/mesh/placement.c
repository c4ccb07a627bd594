#include "mesh/placement.h"

#include "base/buckets.h"
#include "base/scramble.h"
#include "base/threads.h"
#include "mesh/entities.h"
#include "mesh/order.h"

#include <string.h>

/* The elements of one shape that are to be cells, sorted by the rank of their last vertex. */
typedef struct Queue {
    SimShape shape;
    bool highest;
    Buckets by_rank;
    Index count;
    uint32_t *signatures; /* by element, of its set of vertices; null if none can be repeated */
    bool *suspect;        /* for each place in the queue, whether it may have a twin */
    Index suspect_count;
} Queue;

static int threads_for(const Context *context, const Placement *placement) {
    return sim_threads_for(context, (size_t)placement->survey->draft->cell_count);
}

static void find_node(const void *owner, Index node, double position[3]) {
    const Survey *survey = owner;
    for (int k = 0; k < 3; k++)
        position[k] = k < survey->dimension ? survey->draft->coordinates[node][k] : 0;
}

static SimStatus rank_nodes(Pool *pool, Placement *placement) {
    const Survey *survey = placement->survey;
    SIM_SCRATCH(scratch, pool->context);
    Keyed *order;
    SIM_NEW(&scratch, order, survey->draft->node_count);
    SIM_NEW(pool, placement->ranks, survey->draft->node_count);
    Index count = 0;
    for (Index node = 0; node < survey->draft->node_count; node++)
        if (survey->used[node])
            order[count++].item = node;
    SIM_TRY(
        sim_sort_along_curve(pool->context, survey->dimension, find_node, survey, order, count));
    for (Index rank = 0; rank < count; rank++)
        placement->ranks[order[rank].item] = rank;
    return SIM_OK;
}

/* The rank of the element's last vertex, or -1 if it is not for this queue. */
static inline Index key_of(const Placement *placement, const Queue *queue, Index element) {
    if (placement->survey->draft->cells[element].shape != queue->shape ||
        (!queue->highest && placement->sides[placement->entities[element]].count > 0))
        return -1;
    Index vertices[SIM_MAX_VERTICES], last = 0;
    const int count = sim_draft_vertices(placement->survey, element, vertices);
    for (int v = 0; v < count; v++)
        last = SIM_MAX(last, placement->ranks[vertices[v]]);
    if (queue->signatures) {
        uint64_t sum = 0;
        for (int v = 0; v < count; v++)
            sum += sim_scramble((uint64_t)vertices[v]);
        queue->signatures[element] = (uint32_t)(sum >> 32);
    }
    return last;
}

static SimStatus line_up(Pool *pool, Placement *placement, Queue *queue) {
    const MeshDraft *draft = placement->survey->draft;
    SIM_SCRATCH(scratch, pool->context);
    Index *keys;
    SIM_NEW(&scratch, keys, draft->cell_count);
    if (!draft->regular || !queue->highest)
        SIM_NEW(pool, queue->signatures, draft->cell_count);
    int degree = placement->degree;
#pragma omp parallel for num_threads(threads_for(pool->context, placement)) reduction(max : degree)
    for (Index e = 0; e < draft->cell_count; e++) {
        keys[e] = key_of(placement, queue, e);
        degree = SIM_MAX(degree, keys[e] < 0 ? 0 : draft->cells[e].degree);
    }
    placement->degree = degree;
    SIM_TRY(sim_buckets_fill(pool, &(KeyList){keys, (size_t)draft->cell_count}, 1,
                             draft->node_count, &queue->by_rank));
    queue->count = (Index)queue->by_rank.start[draft->node_count];
    return SIM_OK;
}

/* A crowded bucket is not searched, since that takes the square of its size. */
static bool may_hold_twins(const uint32_t *signatures, const uint32_t *elements, size_t count) {
    enum { CROWD = 128 };
    if (count > CROWD)
        return true;
    uint32_t earlier[CROWD];
    uint64_t sieve[4] = {0};
    for (size_t i = 0; i < count; i++) {
        const uint32_t own = earlier[i] = signatures[elements[i]];
        uint64_t *word = &sieve[own / 64 % 4];
        for (size_t j = 0; *word >> own % 64 & 1 && j < i; j++)
            if (earlier[j] == own)
                return true;
        *word |= (uint64_t)1 << own % 64;
    }
    return false;
}

static SimStatus find_suspects(Pool *pool, const Placement *placement, Queue *queue) {
    const Buckets buckets = queue->by_rank;
    Index total = 0;
    SIM_NEW(pool, queue->suspect, queue->count);
#pragma omp parallel for num_threads(threads_for(pool->context, placement)) reduction(+ : total)
    for (Index rank = 0; rank < placement->survey->draft->node_count; rank++) {
        const size_t first = buckets.start[rank], count = buckets.start[rank + 1] - first;
        if (may_hold_twins(queue->signatures, buckets.items + first, count)) {
            memset(queue->suspect + first, true, count);
            total += (Index)count;
        }
    }
    queue->suspect_count = total;
    return SIM_OK;
}

/* Makes a cell of each element in the queue but for repeated ones. */
static SimStatus admit(Pool *pool, Placement *placement, const Queue *queue) {
    EntityTable suspects = {0};
    Index *suspects_cells = NULL;
    if (queue->suspect_count > 0) {
        SIM_TRY(sim_entities_create(pool, placement->survey->draft->node_count, 1U << queue->shape,
                                    (size_t)queue->suspect_count, &suspects));
        SIM_NEW(pool, suspects_cells, queue->suspect_count);
    }
    Index count = placement->cell_count;
    for (Index i = 0; i < queue->count; i++) {
        const Index element = (Index)queue->by_rank.items[i];
        Index cell = count;
        if (suspects_cells && queue->suspect[i]) {
            Index vertices[SIM_MAX_VERTICES];
            const int vertex_count = sim_draft_vertices(placement->survey, element, vertices);
            const Index known = suspects.count,
                        entity = sim_entities_add(&suspects, vertices, vertex_count);
            if (entity == known)
                suspects_cells[entity] = cell;
            cell = suspects_cells[entity];
        }
        if (cell == count)
            placement->sources[count++] = element;
        if (!queue->highest)
            placement->sides[placement->entities[element]] = (Sides){.cells = {cell}, .count = 1};
        else if (placement->entities)
            placement->entities[element] = cell;
    }
    if (count > placement->cell_count)
        placement->runs[placement->run_count++] =
            (CellRun){queue->shape, placement->cell_count, count};
    placement->cell_count = count;
    return SIM_OK;
}

/* Makes cells of the elements of one dimension that are part of no other. */
static SimStatus append_cells(Context *context, Placement *placement, int dimension) {
    const Survey *survey = placement->survey;
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++) {
        if (sim_cell(shape)->dimension != dimension || survey->shape_counts[shape] == 0)
            continue;
        SIM_SCRATCH(scratch, context);
        Queue queue = {.shape = shape, .highest = dimension == survey->cell_dimension};
        SIM_TRY(line_up(&scratch, placement, &queue));
        if (queue.signatures)
            SIM_TRY(find_suspects(&scratch, placement, &queue));
        SIM_TRY(admit(&scratch, placement, &queue));
    }
    return SIM_OK;
}

/* The distinct elements of one of the lower dimensions. */
typedef struct Layer {
    int dimension;
    unsigned shapes;
    Index listed; /* with the repeated ones */
    EntityTable table;
    Sides *sides;  /* as the table numbers them */
    bool *touched; /* for each node, whether it is a vertex of one */
} Layer;

static Layer layer_of(const Survey *survey, int dimension) {
    Layer layer = {.dimension = dimension};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (sim_cell(shape)->dimension == dimension && survey->shape_counts[shape] > 0) {
            layer.shapes |= 1U << shape;
            layer.listed += survey->shape_counts[shape];
        }
    return layer;
}

static SimStatus collect_layer(Pool *pool, Placement *placement, Layer *layer) {
    const MeshDraft *draft = placement->survey->draft;
    SIM_TRY(sim_entities_create(pool, draft->node_count, layer->shapes, (size_t)layer->listed,
                                &layer->table));
    SIM_NEW(pool, layer->touched, draft->node_count);
    for (Index e = 0, left = layer->listed; left > 0; e++) {
        if (!(layer->shapes >> draft->cells[e].shape & 1))
            continue;
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_draft_vertices(placement->survey, e, vertices);
        for (int v = 0; v < count; v++)
            layer->touched[vertices[v]] = true;
        placement->entities[e] =
            placement->entity_count + sim_entities_add(&layer->table, vertices, count);
        left--;
    }
    layer->sides = placement->sides + placement->entity_count;
    placement->entity_count += layer->table.count;
    return SIM_OK;
}

static void add_side(Sides *sides, Index cell, int part) {
    if (sides->count == 2)
        return;
    sides->cells[sides->count] = cell;
    sides->parts[sides->count++] = (uint8_t)part;
}

static void attach_to_cell(const Placement *placement, const Layer *layer, Index cell) {
    const Index source = placement->sources[cell];
    const ReferenceCell *reference = sim_cell(placement->survey->draft->cells[source].shape);
    Index of_cell[SIM_MAX_VERTICES];
    sim_draft_vertices(placement->survey, source, of_cell);
    for (int p = 0; p < reference->part_count[layer->dimension]; p++) {
        Index vertices[SIM_MAX_VERTICES];
        const int count =
            sim_part_vertices(&reference->parts[layer->dimension][p], of_cell, vertices);
        const Index entity = sim_entities_find(&layer->table, vertices, count);
        if (entity >= 0)
            add_side(&layer->sides[entity], cell, p);
    }
}

/* Seeks the layer's elements among the parts of the cells so far, all of a higher dimension. */
static SimStatus attach_layer(Pool *pool, const Placement *placement, const Layer *layer) {
    const Survey *survey = placement->survey;
    bool *near; /* by element, since in that order their nodes are quickest to read */
    SIM_NEW(pool, near, survey->draft->cell_count);
#pragma omp parallel for num_threads(threads_for(pool->context, placement))
    for (Index e = 0; e < survey->draft->cell_count; e++) {
        Index vertices[SIM_MAX_VERTICES];
        int touching = 0;
        for (int v = sim_draft_vertices(survey, e, vertices) - 1; v >= 0; v--)
            touching += layer->touched[vertices[v]];
        near[e] = touching > layer->dimension;
    }
    for (Index cell = 0; cell < placement->cell_count; cell++)
        if (near[placement->sources[cell]])
            attach_to_cell(placement, layer, cell);
    return SIM_OK;
}

static SimStatus place_layer(Context *context, Placement *placement, int dimension) {
    SIM_SCRATCH(scratch, context);
    Layer layer = layer_of(placement->survey, dimension);
    if (layer.listed == 0)
        return SIM_OK;
    SIM_TRY(collect_layer(&scratch, placement, &layer));
    SIM_TRY(attach_layer(&scratch, placement, &layer));
    for (Index entity = 0; entity < layer.table.count; entity++)
        if (layer.sides[entity].count == 0)
            return append_cells(context, placement, dimension);
    return SIM_OK;
}

SimStatus sim_place_elements(Pool *pool, const Survey *survey, Placement *placement) {
    const MeshDraft *draft = survey->draft;
    const int highest = survey->cell_dimension;
    const Index lower_count = draft->cell_count - layer_of(survey, highest).listed;
    *placement = (Placement){.survey = survey};
    SIM_TRY(rank_nodes(pool, placement));
    SIM_NEW(pool, placement->sources, draft->cell_count);
    SIM_NEW(pool, placement->sides, lower_count);
    if (draft->group_count > 0 || lower_count > 0)
        SIM_NEW(pool, placement->entities, draft->cell_count);
    SIM_TRY(append_cells(pool->context, placement, highest));
    placement->highest_count = placement->cell_count;
    for (int dimension = highest - 1; dimension >= (highest == 1 ? 0 : 1); dimension--)
        SIM_TRY(place_layer(pool->context, placement, dimension));
    return SIM_OK;
}
