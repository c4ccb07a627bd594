#include "assembly/scene.h"

#include <inttypes.h>
#include <string.h>

int sim_place_among(SimNumbers list, int number) {
    int place = 0;
    while (place < list.count && list.items[place] != number)
        place++;
    return place;
}

SimStatus sim_place_failure(Scene *scene, const SimPlace *place, SimStatus status) {
    if (status != SIM_OK && !scene->place)
        scene->place = place;
    else if (status != SIM_OK && !scene->outer_place && place != scene->place)
        scene->outer_place = place;
    return status;
}

void sim_forget_failure(Scene *scene) {
    scene->place = scene->outer_place = NULL;
}

SimStatus sim_scene_prepare_hosts(Scene *scene, int region) {
    SceneRegion *own = &scene->regions[region];
    return own->hosts ? SIM_OK : sim_host_finder_create(own->pool, own->members, &own->hosts);
}

SimStatus sim_scene_prepare_locator(Scene *scene, int region) {
    SceneRegion *own = &scene->regions[region];
    return own->locator ? SIM_OK : sim_locator_create(own->pool, own->members, &own->locator);
}

bool sim_scene_host(const Scene *scene, int region, const Region *guests, Index guest, Host *host) {
    const SceneRegion *own = &scene->regions[region];
    if (own->members != guests)
        return sim_find_host(own->hosts, guests, guest, host);
    const SimShape shape = sim_member_shape(guests, guest);
    *host = (Host){guest, shape, 0, sim_cell(shape)->parts[guests->dimension][0]};
    return true;
}

bool sim_scene_host_at(const Scene *scene, int region, bool beyond, const Region *guests,
                       Index guest, Host *host) {
    return beyond ? sim_find_host_beyond(scene->regions[region].hosts, guests, guest, host)
                  : sim_scene_host(scene, region, guests, guest, host);
}

int sim_field_nodes_on(const Scene *scene, int field, const Region *guests, Index guest,
                       Index *nodes) {
    const Space *space = scene->fields[field].space;
    if (sim_is_global(scene, field)) {
        nodes[0] = 0;
        return 1;
    }
    if (space->region == guests) {
        const size_t first = space->member_start[guest],
                     count = space->member_start[guest + 1] - first;
        memcpy(nodes, space->member_nodes + first, count * sizeof *nodes);
        return (int)count;
    }
    Host host;
    if (!sim_scene_host(scene, scene->program->fields[field]->region, guests, guest, &host))
        return 0;
    const Part part =
        sim_part_compose(&host.turn, &sim_cell(host.shape)->parts[guests->dimension][host.part]);
    int local[SIM_MAX_ELEMENT_NODES];
    const int count = sim_element_trace(space->elements[host.shape], &part, local);
    for (int i = 0; i < count; i++)
        nodes[i] = space->member_nodes[space->member_start[host.member] + (size_t)local[i]];
    return count;
}

bool sim_scene_contains(const Scene *scene, int region, const Region *guests, Index guest,
                        Index cell) {
    const Mesh *mesh = guests->mesh;
    Host host;
    if (scene->regions[region].members->dimension < mesh->cell_dimension)
        return sim_scene_host(scene, region, guests, guest, &host);
    return cell < mesh->cells.count && sim_scene_host(scene, region, &mesh->cells, cell, &host);
}

PositionText sim_position_text(int dimension, const double position[3]) {
    PositionText result;
    const double x = position[0] + 0.0, y = position[1] + 0.0, z = position[2] + 0.0;
    if (dimension == 1)
        snprintf(result.text, sizeof result.text, "x = %.6g", x);
    else if (dimension == 2)
        snprintf(result.text, sizeof result.text, "(%.6g, %.6g)", x, y);
    else
        snprintf(result.text, sizeof result.text, "(%.6g, %.6g, %.6g)", x, y, z);
    return result;
}

PositionText sim_member_text(const Region *region, Index member) {
    double centre[3], position[3];
    sim_cell_centre(sim_member_shape(region, member), centre);
    sim_member_position(region, member, centre, position);
    PositionText result;
    snprintf(result.text, sizeof result.text, "cell %" PRId64 ", near %.50s",
             sim_cell_id(region->mesh, region->members[member].cell),
             sim_position_text(region->mesh->dimension, position).text);
    return result;
}
