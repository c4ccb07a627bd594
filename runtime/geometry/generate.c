/* From a blueprint to a draft. */
#include "geometry/builder.h"
#include "geometry/unfold.h"

/* A power of two changes no digit of a length. A file keeps its own numbers, for which its
 * tolerances were chosen. */
static double choose_zoom(const Builder *builder) {
    const SimGeometry *geometry = builder->geometry;
    double longest = 0;
    for (int f = 0; f < geometry->figure_count; f++) {
        const SimFigure *figure = &geometry->figures[f];
        const double *numbers = builder->blueprint->slots + figure->slot;
        if (builder->blueprint->paths[f])
            return 1 / numbers[SIM_LOAD_SCALE];
        for (int i = 0; i < figure->length_count; i++)
            longest = SIM_MAX(longest, fabs(numbers[i]));
    }
    return isnormal(longest) ? ldexp(1, SIM_MIN(6 - ilogb(longest), 1000)) : 1;
}

bool sim_has_structure(const SimGeometry *geometry) {
    for (int f = 0; f < geometry->figure_count; f++)
        if (geometry->figures[f].structured)
            return true;
    return false;
}

/* Pairing triangles may leave some over. Dividing each cell of a mesh twice as coarse leaves none,
 * but would spoil cells that have been counted out. */
static void choose_cells(Builder *builder) {
    enum { INTO_QUADRILATERALS = 1, INTO_HEXAHEDRA = 2 };
    Worker *worker = builder->worker;
    const SimShape cell = builder->mesh->cell;
    if (cell != SIM_QUADRILATERAL && cell != SIM_HEXAHEDRON)
        return;
    const bool divides = !sim_has_structure(builder->geometry);
    GMSH(worker, OptionSetNumber, "Mesh.RecombineAll", cell == SIM_QUADRILATERAL || !divides);
    if (!divides)
        return;
    GMSH(worker, OptionSetNumber, "Mesh.MeshSizeFactor", 2);
    GMSH(worker, OptionSetNumber, "Mesh.SubdivisionAlgorithm",
         cell == SIM_QUADRILATERAL ? INTO_QUADRILATERALS : INTO_HEXAHEDRA);
}

/* Gmsh passes over an entity that it cannot mesh. */
static void check_parts(Builder *builder) {
    Worker *worker = builder->worker;
    for (int p = 0; p < builder->geometry->part_count; p++)
        for (int i = 0; i < sim_entity_count(builder->parts[p]); i++) {
            const Entity entity = sim_entity_at(builder->parts[p], i);
            int *types;
            size_t count;
            GMSH(worker, ModelMeshGetElementTypes, &types, &count, entity.dimension, entity.tag);
            if (count > 0)
                continue;
            sim_worker_begin(worker, &builder->geometry->parts[p].place, NULL);
            SIM_GIVE_UP(worker, "Gmsh could not fill this part with cells");
        }
}

/* Blames the part that has the entity at which meshing stopped. */
static _Noreturn void refuse_mesh(Builder *builder, const char *error) {
    Worker *worker = builder->worker;
    Entities culprits;
    GMSH(worker, ModelMeshGetLastEntityError, TAKE(culprits));
    for (int p = 0; p < builder->geometry->part_count; p++)
        if (builder->geometry->part_count == 1 ||
            (culprits.size > 0 &&
             sim_entity_find(builder->parts[p], sim_entity_at(culprits, 0)) >= 0))
            sim_worker_begin(worker, &builder->geometry->parts[p].place, NULL);
    SIM_GIVE_UP(
        worker, "Gmsh could not mesh this: %s\nhint: %s", error,
        sim_has_structure(builder->geometry)
            ? "neighbours must have the same layers and divisions where they meet"
            : "the boundary may touch itself, or have a gap that is much narrower than the size");
}

static void extract(Builder *builder, MeshDraft *draft) {
    sim_extract_draft(builder->worker, builder->zoom, draft);
    draft->dimension = builder->mesh->dimension;
    /* A shape that has been turned or mirrored leaves its plane by rounding. */
    for (Index n = 0; n < draft->node_count; n++)
        for (int k = draft->dimension; k < 3; k++)
            if (fabs(draft->coordinates[n][k] * builder->zoom) < SIM_NO_LENGTH)
                draft->coordinates[n][k] = 0;
}

/* Curving may fold cells. If it folds few, or there will be no better mesh, those are straightened.
 * That is put off on sides that must match. */
static bool finish_cells(Builder *builder, MeshDraft *draft, bool is_last) {
    Worker *worker = builder->worker;
    const bool curved = builder->mesh->degree > 1;
    check_parts(builder);
    if (curved)
        GMSH(worker, ModelMeshSetOrder, builder->mesh->degree);
    extract(builder, draft);
    const double few = builder->blueprint->period_count > 0 ? 0 : 0.005;
    bool mended = true;
    if (curved)
        sim_worker_require(worker,
                           sim_unfold_cells(&worker->context, draft, is_last ? 1 : few, &mended));
    return mended;
}

/* Where cells are too coarse for a bend, they cross or fold. Each attempt puts more of them round
 * the bends, but has a least size, since the tip of a cone would take any number. */
static void make_cells(Builder *builder, MeshDraft *draft) {
    static const int CELLS_PER_TURN[] = {12, 24, 48};
    Worker *worker = builder->worker;
    sim_worker_begin(worker, NULL, "mesh this");
    GMSH(worker, OptionSetNumber, "Mesh.ElementOrder", 1);
    for (size_t attempt = 0;; attempt++) {
        const bool is_last = attempt == SIM_COUNT_OF(CELLS_PER_TURN);
        GMSH_TRY(worker, ModelMeshGenerate, builder->mesh->cell_dimension);
        const char *error = sim_worker_take_error(worker);
        if (error && is_last)
            refuse_mesh(builder, error);
        if (!error && (finish_cells(builder, draft, is_last) || is_last))
            return;
        GMSH(worker, ModelMeshClear, NULL, 0);
        GMSH(worker, OptionSetNumber, "Mesh.MeshSizeFromCurvature", CELLS_PER_TURN[attempt]);
        GMSH(worker, OptionSetNumber, "Mesh.MeshSizeMin", builder->finest / (4 << attempt));
    }
}

static void generate(Worker *worker, const void *order, MeshDraft *draft) {
    const Blueprint *blueprint = order;
    Builder builder = {.worker = worker,
                       .blueprint = blueprint,
                       .mesh = blueprint->mesh,
                       .geometry = blueprint->mesh->geometry};
    builder.zoom = choose_zoom(&builder);
    sim_build_parts(&builder);
    sim_map_patches(&builder);
    for (int i = 0; i < blueprint->period_count; i++)
        sim_pair_facets(&builder, &blueprint->periods[i]);
    sim_set_sizes(&builder);
    choose_cells(&builder);
    make_cells(&builder, draft);
}

SimStatus sim_generate(Pool *pool, const Blueprint *blueprint, MeshDraft *draft,
                       const SimPlace **blamed) {
    return sim_run_worker(pool, generate, blueprint, draft, blamed);
}
