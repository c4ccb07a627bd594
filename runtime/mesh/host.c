#include "mesh/host.h"

/* Three vertices fix a face and its orientation; each takes three bits of a key. */
enum { KEY_VERTICES = 3, KEY_COUNT = 1 << (3 * KEY_VERTICES) };

typedef struct Alignment {
    bool exists;
    int part;
    Part turn;
} Alignment;

/* Lists of hosts, one after another. */
typedef struct Lists {
    size_t *start;
    Index *hosts;
} Lists;

struct HostFinder {
    const Region *hosts;
    /* What sim_cell_align would answer, as [host's shape][guest's dimension][key]. */
    Alignment (*alignments[SIM_SHAPE_COUNT])[KEY_COUNT];
    Index *first_in_cell; /* cell_count + 1 offsets into the hosts; null if each cell is one */
    Lists at_vertex;      /* absent if every cell is a host, as a guest's own then always serves */
};

static int key_of(const Part *part) {
    int key = 0;
    for (int v = 0; v < KEY_VERTICES; v++)
        key = key << 3 | part->vertices[v];
    return key;
}

static void tabulate_alignments(SimShape shape, int dimension, Alignment *alignments) {
    const ReferenceCell *cell = sim_cell(shape);
    for (int p = 0; p < cell->part_count[dimension]; p++)
        for (int s = 0; s < cell->symmetry_count; s++) {
            const Part turn = sim_cell_symmetry(shape, s);
            const Part image = sim_part_compose(&turn, &cell->parts[dimension][p]);
            if (!alignments[key_of(&image)].exists)
                alignments[key_of(&image)] = (Alignment){true, p, turn};
        }
}

static SimStatus list_by_vertex(Pool *pool, const Region *hosts, Lists *lists) {
    const Index node_count = hosts->mesh->node_count;
    SIM_NEW(pool, lists->start, (size_t)node_count + 1);
    Index vertices[SIM_MAX_VERTICES];
    for (Index m = 0; m < hosts->count; m++)
        for (int v = sim_member_vertices(hosts, m, vertices) - 1; v >= 0; v--)
            lists->start[vertices[v]]++;
    for (Index n = 0; n < node_count; n++)
        lists->start[n + 1] += lists->start[n];
    /* Filling each list from its end leaves the offsets at the starts. */
    SIM_NEW(pool, lists->hosts, lists->start[node_count]);
    for (Index m = hosts->count - 1; m >= 0; m--)
        for (int v = sim_member_vertices(hosts, m, vertices) - 1; v >= 0; v--)
            lists->hosts[--lists->start[vertices[v]]] = m;
    return SIM_OK;
}

SimStatus sim_host_finder_create(Pool *pool, const Region *hosts, const HostFinder **finder) {
    const Mesh *mesh = hosts->mesh;
    HostFinder *made;
    SIM_NEW(pool, made, 1);
    made->hosts = hosts;
    const unsigned shapes = sim_region_shapes(hosts);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        if (!(shapes >> shape & 1))
            continue;
        SIM_NEW(pool, made->alignments[shape], 3);
        for (int dimension = 0; dimension < 3; dimension++)
            tabulate_alignments(shape, dimension, made->alignments[shape][dimension]);
    }
    *finder = made;
    if (hosts->dimension == mesh->cell_dimension && hosts->count == mesh->cell_count)
        return SIM_OK;
    SIM_NEW(pool, made->first_in_cell, (size_t)mesh->cell_count + 1);
    for (Index m = 0; m < hosts->count; m++)
        made->first_in_cell[hosts->members[m].cell + 1]++;
    for (Index c = 0; c < mesh->cell_count; c++)
        made->first_in_cell[c + 1] += made->first_in_cell[c];
    return list_by_vertex(pool, hosts, &made->at_vertex);
}

SimStatus sim_host_finder_extend(Pool *pool, const HostFinder *finder,
                                 const HostFinder **extended) {
    *extended = finder;
    if (finder->at_vertex.start)
        return SIM_OK;
    HostFinder *made;
    SIM_NEW(pool, made, 1);
    *made = *finder;
    SIM_TRY(list_by_vertex(pool, made->hosts, &made->at_vertex));
    *extended = made;
    return SIM_OK;
}

/* A guest of at most two dimensions. */
typedef struct Guest {
    SimShape shape;
    int vertex_count;
    Index vertices[SIM_MAX_VERTICES];
} Guest;

static Guest guest_of(const Region *guests, Index member) {
    Guest guest = {.shape = sim_member_shape(guests, member)};
    guest.vertex_count = sim_member_vertices(guests, member, guest.vertices);
    return guest;
}

static bool try_host(const HostFinder *finder, Index member, const Guest *guest, Host *host) {
    Index vertices[SIM_MAX_VERTICES] = {0};
    const int count = sim_member_vertices(finder->hosts, member, vertices);
    Part target = {.shape = guest->shape};
    for (int v = 0; v < guest->vertex_count; v++) {
        while (vertices[target.vertices[v]] != guest->vertices[v])
            if (++target.vertices[v] == count)
                return false;
    }
    const SimShape shape = sim_member_shape(finder->hosts, member);
    const int dimension = sim_cell(guest->shape)->dimension;
    const Alignment *found = &finder->alignments[shape][dimension][key_of(&target)];
    if (!found->exists)
        return false;
    /* The key leaves out the shape and the last vertex of a quadrilateral. */
    const Part *part = &sim_cell(shape)->parts[dimension][found->part];
    const int last = guest->vertex_count - 1;
    if (part->shape != guest->shape ||
        found->turn.vertices[part->vertices[last]] != target.vertices[last])
        return false;
    *host = (Host){member, shape, found->part, found->turn};
    return true;
}

/* Tries the hosts at the guest's least crowded vertex, but for `excluded`. */
static bool try_neighbours(const HostFinder *finder, const Guest *guest, Index excluded,
                           Host *host) {
    if (!finder->at_vertex.start)
        return false;
    const size_t *list = &finder->at_vertex.start[guest->vertices[0]];
    for (int v = 1; v < guest->vertex_count; v++) {
        const size_t *other = &finder->at_vertex.start[guest->vertices[v]];
        if (other[1] - other[0] < list[1] - list[0])
            list = other;
    }
    for (size_t h = list[0]; h < list[1]; h++)
        if (finder->at_vertex.hosts[h] != excluded &&
            try_host(finder, finder->at_vertex.hosts[h], guest, host))
            return true;
    return false;
}

bool sim_find_host(const HostFinder *finder, const Region *guests, Index guest, Host *host) {
    const Region *hosts = finder->hosts;
    if (guests->mesh != hosts->mesh || guests->dimension > hosts->dimension)
        return false;
    const Index cell = guests->members[guest].cell;
    const Index first = finder->first_in_cell ? finder->first_in_cell[cell] : cell;
    const Index end = finder->first_in_cell ? finder->first_in_cell[cell + 1] : cell + 1;
    const SimShape shape = hosts->mesh->cell_shapes[cell];
    if (guests->dimension == sim_cell(shape)->dimension) {
        /* A whole cell is part of no other. */
        if (first < end)
            *host = (Host){first, shape, 0, sim_cell(shape)->parts[guests->dimension][0]};
        return first < end;
    }
    const Guest sought = guest_of(guests, guest);
    for (Index member = first; member < end; member++)
        if (try_host(finder, member, &sought, host))
            return true;
    return try_neighbours(finder, &sought, -1, host);
}

bool sim_find_host_beyond(const HostFinder *finder, const Region *guests, Index guest, Host *host) {
    if (guests->dimension >= finder->hosts->dimension ||
        !sim_find_host(finder, guests, guest, host))
        return false;
    const Guest sought = guest_of(guests, guest);
    return try_neighbours(finder, &sought, host->member, host);
}
