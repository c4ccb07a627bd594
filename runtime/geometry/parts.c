/* Joins the parts of a geometry into one model, in which neighbours share what is between them. */
#include "geometry/builder.h"

static const SimFigure *figure_of(const Builder *builder, int part) {
    return &builder->geometry->figures[builder->geometry->parts[part].figure];
}

/* Layers do not survive a cut. So the bases of layered parts cut one another, and are then swept.
 */
static void build_each(Builder *builder) {
    const int count = builder->geometry->part_count;
    Entities *bases = NULL;
    SIM_WORKER_RESIZE(builder->worker, bases, count);
    for (int i = 0; i < count; i++)
        if (sim_is_layered(figure_of(builder, i)))
            bases[i] =
                sim_build_figure(builder, sim_figure_operand(builder, figure_of(builder, i), 0));
    sim_fragment(builder->worker, bases, count);
    SIM_WORKER_RESIZE(builder->worker, builder->bases, count);
    for (int i = 0; i < count; i++)
        builder->bases[i] =
            (Base){sim_entity_count(bases[i]), sim_entity_signatures(builder->worker, bases[i])};
    for (int i = 0; i < count; i++)
        builder->parts[i] = sim_is_layered(figure_of(builder, i))
                                ? sim_sweep(builder, figure_of(builder, i), bases[i])
                                : sim_build_figure(builder, figure_of(builder, i));
}

/* For each layered part, a count that rises if it is cut, or a side or an edge of it is. */
static int *count_layered_sides(Builder *builder) {
    Worker *worker = builder->worker;
    int *counts = NULL;
    SIM_WORKER_RESIZE(worker, counts, builder->geometry->part_count);
    sim_synchronise(worker);
    for (int p = 0; p < builder->geometry->part_count; p++) {
        Entities all = {0};
        if (sim_is_layered(figure_of(builder, p)))
            sim_entity_add_all(worker, &all, builder->parts[p]);
        for (int i = 0; i < sim_entity_count(all); i++) {
            sim_entity_add_all(worker, &all, sim_entity_sides(worker, sim_entity_at(all, i)));
            counts[p] += 1 + sim_entity_is_slit(worker, sim_entity_at(all, i));
        }
    }
    return counts;
}

static void join(Builder *builder) {
    Worker *worker = builder->worker;
    sim_worker_begin(worker, NULL, "join the parts");
    const int *before = count_layered_sides(builder);
    sim_fragment(worker, builder->parts, builder->geometry->part_count);
    const int *after = count_layered_sides(builder);
    for (int p = 0; p < builder->geometry->part_count; p++) {
        if (after[p] <= before[p])
            continue;
        sim_worker_begin(worker, &builder->geometry->parts[p].place, NULL);
        SIM_GIVE_UP(
            worker,
            "another part cuts this one or one of its sides, so it cannot have layers\n"
            "hint: sweep the other's outline through the same layers, as a part of its own");
    }
}

/* The pieces of the highest parts, and all that bounds them or lies in them. */
static Entities find_attached(Builder *builder) {
    Worker *worker = builder->worker;
    Entities attached = {0};
    for (int i = 0; i < builder->geometry->part_count; i++)
        if (figure_of(builder, i)->dimension == builder->mesh->cell_dimension)
            sim_entity_add_all(worker, &attached, builder->parts[i]);
    for (int i = 0; i < sim_entity_count(attached); i++) {
        const Entity entity = sim_entity_at(attached, i);
        sim_entity_add_all(worker, &attached, sim_entity_inclusions(worker, entity));
        sim_entity_add_all(worker, &attached, sim_entity_sides(worker, entity));
    }
    return attached;
}

/* What lies outside the cells goes: the rest of a line, and whatever served to build a shape. */
static void trim(Builder *builder) {
    Worker *worker = builder->worker;
    const Entities attached = find_attached(builder);
    for (int i = 0; i < builder->geometry->part_count; i++) {
        builder->parts[i] = sim_entities_choose(worker, builder->parts[i], attached, true);
        if (builder->parts[i].size > 0)
            continue;
        const SimPart *part = &builder->geometry->parts[i];
        sim_worker_begin(worker, &part->place, NULL);
        SIM_GIVE_UP(worker, "the part '%s' lies outside the parts that have cells", part->name);
    }
    for (int dimension = 3; dimension >= 0; dimension--) {
        const Entities loose =
            sim_entities_choose(worker, sim_worker_entities(worker, dimension), attached, false);
        GMSH(worker, ModelRemoveEntities, GIVE(loose), false);
    }
}

static void add_group(Worker *worker, const char *name, int number, Entities members) {
    const int count = sim_entity_count(members);
    if (count == 0)
        return;
    int *tags = NULL;
    SIM_WORKER_RESIZE(worker, tags, count);
    for (int i = 0; i < count; i++)
        tags[i] = sim_entity_at(members, i).tag;
    const int dimension = sim_entity_at(members, 0).dimension;
    number = GMSH_TAG(worker, ModelAddPhysicalGroup, dimension, tags, (size_t)count, number);
    GMSH(worker, ModelSetPhysicalName, dimension, number, name);
}

static void run_script(Builder *builder) {
    Worker *worker = builder->worker;
    const SimPart *part = &builder->geometry->parts[0];
    sim_merge_file(worker, &figure_of(builder, 0)->place, builder->blueprint->paths[part->figure]);
    GMSH(worker, ModelMeshClear, NULL, 0);
    builder->parts[0] = sim_kept_entities(worker, builder->mesh->cell_dimension);
    if (part->name)
        add_group(worker, part->name, -1, builder->parts[0]);
}

void sim_build_parts(Builder *builder) {
    Worker *worker = builder->worker;
    const SimGeometry *geometry = builder->geometry;
    SIM_WORKER_RESIZE(worker, builder->parts, geometry->part_count);
    if (figure_of(builder, 0)->kind == SIM_FIGURE_SCRIPT) {
        run_script(builder);
        return;
    }
    build_each(builder);
    join(builder);
    trim(builder);
    Entities taken = {0};
    for (int i = geometry->part_count - 1; i >= 0; i--) {
        builder->parts[i] = sim_entities_choose(worker, builder->parts[i], taken, false);
        sim_entity_add_all(worker, &taken, builder->parts[i]);
        const char *name = geometry->parts[i].name;
        add_group(worker, name ? name : "", i + 1, builder->parts[i]);
    }
}
