#include "assembly/feed.h"
#include "assembly/borrow.h"

typedef struct Connection {
    Pool *pool;
    const Scene *scene;
    const Sweep *sweep;
    const Strip *strip;
} Connection;

static Index member_at(const Connection *c, Index position) {
    return sim_sweep_member(c->sweep, sim_strip_entry(c->strip, position));
}

/* The cells of a region that each entry reads: its host, the one beyond it, or both. */
typedef struct Hosts {
    int region;
    bool first, second;
} Hosts;

static Hosts hosts_of_side(const Connection *c, int side) {
    const SimFormula *formula = c->sweep->formula;
    return (Hosts){formula->side_regions[side], !formula->beyond[side], formula->beyond[side]};
}

static Hosts hosts_of_field(const Connection *c, int field) {
    const SimFormula *formula = c->sweep->formula;
    Hosts hosts = {c->scene->program->fields[field]->region, true, false};
    for (int side = 1; side < formula->side_count; side++)
        hosts.second |= formula->beyond[side] && formula->side_regions[side] == hosts.region;
    return hosts;
}

static Host host_at(const Connection *c, int region, bool beyond, Index position) {
    Host host = {0};
    sim_scene_host_at(c->scene, region, beyond, c->sweep->region, member_at(c, position), &host);
    return host;
}

/* Writes the nodes of a host, relabelled: those of `space`, or else the mesh's. Returns how many.
 */
static int relabel(const Region *region, const Space *space, const Host *host, Index *nodes) {
    Index of_mesh[SIM_MAX_CELL_NODES];
    if (!space)
        sim_member_nodes(region, host->member, of_mesh);
    const Index *own = space ? space->member_nodes + space->member_start[host->member] : of_mesh;
    int order[SIM_MAX_ELEMENT_NODES];
    const int count = sim_element_trace(
        (space ? space->elements : region->mesh->geometry)[host->shape], &host->turn, order);
    for (int i = 0; i < count; i++)
        nodes[i] = own[order[i]];
    return count;
}

/* Where the list is a piece of an existing array, it is not copied. */
static SimStatus list_nodes(const Connection *c, Hosts hosts, const Space *space, NodeList *list) {
    const Region *region = c->scene->regions[hosts.region].members;
    const Mesh *mesh = region->mesh;
    list->length = 0;
    for (int beyond = !hosts.first; beyond <= hosts.second; beyond++)
        list->length +=
            (space ? space->elements : mesh->geometry)[host_at(c, hosts.region, beyond, 0).shape]
                ->node_count;
    if (region == c->sweep->region && !c->strip->entries && !c->sweep->locations &&
        (space || region == &mesh->cells)) {
        list->nodes = space ? space->member_nodes + space->member_start[c->strip->first]
                            : mesh->cell_nodes + mesh->cell_start[c->strip->first];
        return SIM_OK;
    }
    Index *nodes;
    SIM_NEW(c->pool, nodes, (size_t)c->strip->count * (size_t)list->length);
    list->nodes = nodes;
    for (Index position = 0; position < c->strip->count; position++)
        for (int beyond = !hosts.first; beyond <= hosts.second; beyond++) {
            const Host host = host_at(c, hosts.region, beyond, position);
            nodes += relabel(region, space, &host, nodes);
        }
    return SIM_OK;
}

static SimStatus list_field_nodes(const Connection *c, int field, const Space *space,
                                  NodeList *list) {
    if (sim_strip_lacks(c->sweep, c->strip, field))
        return SIM_OK;
    if (!sim_is_global(c->scene, field))
        return list_nodes(c, hosts_of_field(c, field), space, list);
    Index *zeros;
    SIM_NEW(c->pool, zeros, c->strip->count);
    *list = (NodeList){zeros, 1};
    return SIM_OK;
}

static Index cell_at(const Connection *c, int side, Index position) {
    const Hosts hosts = hosts_of_side(c, side);
    const Host host = host_at(c, hosts.region, hosts.second, position);
    return c->scene->regions[hosts.region].members->members[host.member].cell;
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

/* An input of an absent field, or of its side, is fed nothing. Only a branch that is not taken may
 * read what is left there. */
static SimStatus connect_input(const Connection *c, const SimInput *input, NodeList *coordinates,
                               Feed *feed) {
    const Mesh *mesh = c->sweep->region->mesh;
    *feed = (Feed){.components = 1, .offset = input->offset};
    if (sim_strip_lacks_side(c->scene, c->sweep, c->strip, input->side))
        return SIM_OK;
    switch (input->kind) {
    case SIM_INPUT_COORDINATES:
        if (!coordinates->nodes)
            SIM_TRY(list_nodes(c, hosts_of_side(c, input->side), NULL, coordinates));
        *feed = (Feed){*coordinates, mesh->coordinates, mesh->dimension, input->offset};
        return SIM_OK;
    case SIM_INPUT_FIELD:
        *feed = (Feed){sim_strip_nodes(c->sweep, c->strip, input->source),
                       c->scene->fields[input->source].values,
                       c->scene->program->fields[input->source]->components, input->offset};
        return SIM_OK;
    case SIM_INPUT_DIRECTION: /* whoever has the vector gathers it */
        return SIM_OK;
    case SIM_INPUT_BORROWED:
        feed->source = sim_strip_borrowed(c->strip, input->source);
        feed->list.length = c->strip->variant->point_count;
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
    for (int i = 0; i < sweep->formula->own_field_count; i++)
        SIM_TRY(list_field_nodes(&connection, fields.items[i], scene->fields[fields.items[i]].space,
                                 &strip->fields[i]));
    for (int role = 0; role < SIM_KERNEL_ROLES; role++) {
        const SimKernel *kernel = &strip->variant->kernels[role];
        SIM_NEW(pool, strip->feeds[role], kernel->input_count);
        for (int i = 0; i < kernel->input_count; i++)
            SIM_TRY(connect_input(&connection, &kernel->inputs[i],
                                  &strip->coordinates[kernel->inputs[i].side],
                                  &strip->feeds[role][i]));
    }
    return SIM_OK;
}

SimStatus sim_strip_nodes_in(Pool *pool, const Scene *scene, const Sweep *sweep, const Strip *strip,
                             int field, const Space *space, NodeList *list) {
    if (space != scene->fields[field].space)
        return list_field_nodes(&(Connection){pool, scene, sweep, strip}, field, space, list);
    *list = sim_strip_nodes(sweep, strip, field);
    return SIM_OK;
}
