#include "assembly/feed.h"

typedef struct Connection {
    Pool *pool;
    const Scene *scene;
    const Sweep *sweep;
    Strip *strip;
} Connection;

static Index member_at(const Connection *c, Index position) {
    return sim_sweep_member(c->sweep, sim_strip_entry(c->strip, position));
}

static Host host_at(const Connection *c, int region, Index position) {
    Host host = {0};
    sim_scene_host(c->scene, region, c->sweep->region, member_at(c, position), &host);
    return host;
}

/* Lists the nodes of each entry's host in `region`, relabelled: those of `space`, or else those of
 * the mesh. Where that is a piece of an existing array, it is not copied. */
static SimStatus list_nodes(const Connection *c, int region, const Space *space, NodeList *list) {
    const Region *hosts = c->scene->regions[region].members;
    const Mesh *mesh = hosts->mesh;
    const Element *element =
        (space ? space->elements : mesh->geometry)[host_at(c, region, 0).shape];
    list->length = element->node_count;
    if (hosts == c->sweep->region && !c->strip->entries && !c->sweep->locations &&
        (space || hosts == &mesh->cells)) {
        list->nodes = space ? space->member_nodes + space->member_start[c->strip->first]
                            : mesh->cell_nodes + mesh->cell_start[c->strip->first];
        return SIM_OK;
    }
    Index *nodes;
    SIM_NEW(c->pool, nodes, (size_t)c->strip->count * (size_t)list->length);
    list->nodes = nodes;
    for (Index position = 0; position < c->strip->count; position++) {
        const Host host = host_at(c, region, position);
        Index of_mesh[SIM_MAX_CELL_NODES];
        if (!space)
            sim_member_nodes(hosts, host.member, of_mesh);
        const Index *own = space ? space->member_nodes + space->member_start[host.member] : of_mesh;
        int order[SIM_MAX_ELEMENT_NODES];
        sim_element_trace(element, &host.turn, order);
        for (int i = 0; i < list->length; i++)
            *nodes++ = own[order[i]];
    }
    return SIM_OK;
}

static SimStatus list_field_nodes(const Connection *c, int field, NodeList *list) {
    if (!sim_is_global(c->scene, field))
        return list_nodes(c, c->scene->program->fields[field]->region,
                          c->scene->fields[field].space, list);
    Index *zeros;
    SIM_NEW(c->pool, zeros, c->strip->count);
    *list = (NodeList){zeros, 1};
    return SIM_OK;
}

static Index cell_at(const Connection *c, int side, Index position) {
    const int region = c->sweep->formula->side_regions[side];
    return c->scene->regions[region].members->members[host_at(c, region, position).member].cell;
}

static double diameter_of_cell(const Mesh *mesh, Index cell) {
    const Region alone = {mesh, sim_cell(mesh->cell_shapes[cell])->dimension, 1,
                          &(Member){.cell = cell}};
    return sim_member_diameter(&alone, 0);
}

static SimStatus feed_cell_data(const Connection *c, const SimInput *input, Feed *feed) {
    const Region *region = c->sweep->region;
    double *data;
    SIM_NEW(c->pool, data, c->strip->count);
    for (Index position = 0; position < c->strip->count; position++) {
        const Index cell = cell_at(c, input->side, position);
        data[position] =
            input->kind == SIM_INPUT_DIAMETER
                ? diameter_of_cell(region->mesh, cell)
                : sim_scene_contains(c->scene, input->source, region, member_at(c, position), cell);
    }
    feed->source = data;
    feed->list.length = 1;
    return SIM_OK;
}

/* An element that is at hand is not made again. */
static SimStatus find_element(const Connection *c, const SimInput *input, const Element **element) {
    const SimShape shape = c->strip->variant->shapes[input->side];
    const SimNumbers fields = c->sweep->formula->fields;
    for (int i = 0; i <= fields.count; i++) {
        *element = i < fields.count ? c->scene->fields[fields.items[i]].space->elements[shape]
                                    : c->sweep->region->mesh->geometry[shape];
        if (*element && (*element)->family == input->element.family &&
            (*element)->degree == input->element.degree)
            return SIM_OK;
    }
    return sim_element_describe(c->pool, shape, input->element, element);
}

static SimStatus feed_basis(const Connection *c, const SimInput *input, Feed *feed) {
    const Element *element;
    SIM_TRY(find_element(c, input, &element));
    const Part *part =
        &sim_cell(element->shape)
             ->parts[c->sweep->region->dimension][c->strip->variant->parts[input->side]];
    double *data;
    SIM_NEW(c->pool, data, (size_t)c->strip->count * (size_t)element->node_count);
    feed->source = data;
    feed->list.length = element->node_count;
    for (Index position = 0; position < c->strip->count; position++, data += element->node_count) {
        double point[3];
        sim_part_point(element->shape, part,
                       c->sweep->locations[sim_strip_entry(c->strip, position)].reference, point);
        sim_element_tabulate(element, point, input->derivative, data);
    }
    return SIM_OK;
}

static SimStatus connect_input(const Connection *c, const SimInput *input, Feed *feed) {
    const Mesh *mesh = c->sweep->region->mesh;
    NodeList *coordinates = &c->strip->coordinates[input->side];
    *feed = (Feed){.components = 1, .offset = input->offset};
    switch (input->kind) {
    case SIM_INPUT_COORDINATES:
        if (!coordinates->nodes)
            SIM_TRY(list_nodes(c, c->sweep->formula->side_regions[input->side], NULL, coordinates));
        *feed = (Feed){*coordinates, mesh->coordinates, mesh->dimension, input->offset};
        return SIM_OK;
    case SIM_INPUT_FIELD:
        *feed = (Feed){sim_strip_nodes(c->sweep, c->strip, input->source),
                       c->scene->fields[input->source].values,
                       c->scene->program->fields[input->source]->components, input->offset};
        return SIM_OK;
    case SIM_INPUT_BASIS:
        return feed_basis(c, input, feed);
    default:
        return feed_cell_data(c, input, feed);
    }
}

SimStatus sim_strip_connect(Pool *pool, const Scene *scene, const Sweep *sweep, Strip *strip) {
    const Connection connection = {pool, scene, sweep, strip};
    const SimNumbers fields = sweep->formula->fields;
    SIM_NEW(pool, strip->fields, fields.count);
    for (int i = 0; i < fields.count; i++)
        SIM_TRY(list_field_nodes(&connection, fields.items[i], &strip->fields[i]));
    for (int role = 0; role < SIM_KERNEL_ROLES; role++) {
        const SimKernel *kernel = &strip->variant->kernels[role];
        SIM_NEW(pool, strip->feeds[role], kernel->input_count);
        for (int i = 0; i < kernel->input_count; i++)
            SIM_TRY(connect_input(&connection, &kernel->inputs[i], &strip->feeds[role][i]));
    }
    return SIM_OK;
}
