/* Mapped patches: a curve, or a surface or a solid with the corners of a square or a cube, whose
 * cells are the image of a grid. */
#include "geometry/builder.h"

/* How a curve is divided, from its start to its end. */
typedef struct Division {
    double count, ratio;
} Division;

typedef struct Frame {
    int dimension;
    Entities parts[4]; /* of each dimension */
    int ends[12][2];   /* of each curve, among the corners */
    Vector corners[8];
    int labels[8]; /* bit k is set if the corner is at the far end of direction k */
} Frame;

void sim_note_patches(Builder *builder, const SimFigure *figure, Entities entities) {
    const int count = sim_entity_count(entities);
    SIM_WORKER_RESIZE(builder->worker, builder->patches, builder->patch_count + count);
    for (int i = 0; i < count; i++)
        builder->patches[builder->patch_count++] =
            (Patch){figure, sim_entity_signature(builder->worker, sim_entity_at(entities, i))};
}

static _Noreturn void refuse_cut(Worker *worker) {
    SIM_GIVE_UP(worker, "another part cuts this patch, so it cannot be mapped");
}

static void find_parts(Worker *worker, Entity patch, Frame *frame) {
    static const char *const NEEDS[] = {"", "a curve must have two ends",
                                        "a surface must have four sides",
                                        "a solid must have six faces, of four sides each"};
    frame->dimension = patch.dimension;
    frame->parts[patch.dimension] = sim_entity_alone(worker, patch.dimension, patch.tag);
    for (int d = patch.dimension; d > 0; d--)
        for (int i = 0; i < sim_entity_count(frame->parts[d]); i++) {
            if (sim_entity_is_slit(worker, sim_entity_at(frame->parts[d], i)))
                refuse_cut(worker);
            const Entities sides = sim_entity_sides(worker, sim_entity_at(frame->parts[d], i));
            sim_entity_add_all(worker, &frame->parts[d - 1], sides);
            if (sim_entity_count(sides) != 2 * d || (d == 1 && i >= 12) ||
                sim_entity_count(frame->parts[0]) > 1 << patch.dimension)
                SIM_GIVE_UP(worker,
                            "to be mapped, %s\nhint: a neighbour's corner divides a side in two",
                            NEEDS[patch.dimension]);
            for (int end = 0; d == 1 && end < 2; end++)
                frame->ends[i][end] = sim_entity_find(frame->parts[0], sim_entity_at(sides, end));
        }
    for (int c = 0; c < sim_entity_count(frame->parts[0]); c++) {
        double lower[3], upper[3];
        sim_entity_box(worker, sim_entity_at(frame->parts[0], c), lower, upper);
        frame->corners[c] = vector_at(lower);
    }
}

/* Highest for a direction along x; then along y. */
static double leaning(Vector from, Vector to) {
    const Vector way = vector_direction(vector_between(from, to));
    return fabs(way.x) + 1e-3 * fabs(way.y);
}

static int lowest_corner(const Frame *frame) {
    const Vector diagonal = {1, 1 + 1e-3, 1 + 2e-3}; /* tilted, to settle ties */
    int lowest = 0;
    for (int c = 1; c < 1 << frame->dimension; c++)
        if (vector_dot(vector_between(frame->corners[lowest], frame->corners[c]), diagonal) < 0)
            lowest = c;
    return lowest;
}

/* Each corner has all the bits of its neighbours that are nearer to the origin. */
static void label_corners(Frame *frame) {
    const int origin = lowest_corner(frame), curves = sim_entity_count(frame->parts[1]);
    int distances[8] = {0}, near[3], near_count = 0; /* counted from 1 at the origin */
    distances[origin] = 1;
    for (int distance = 1; distance <= frame->dimension; distance++) {
        for (int e = 0; e < 2 * curves; e++) {
            const int from = frame->ends[e / 2][e % 2], to = frame->ends[e / 2][1 - e % 2];
            if (distances[from] != distance || (distances[to] > 0 && distances[to] <= distance))
                continue;
            distances[to] = distance + 1;
            frame->labels[to] |= frame->labels[from];
            if (from == origin && near_count < 3)
                near[near_count++] = to;
        }
        for (int i = 0; distance == 1 && i < near_count; i++) {
            const double own = leaning(frame->corners[origin], frame->corners[near[i]]);
            int rank = 0;
            for (int j = 0; j < near_count; j++) {
                const double other = leaning(frame->corners[origin], frame->corners[near[j]]);
                rank += other > own || (other == own && j < i);
            }
            frame->labels[near[i]] = 1 << rank;
        }
    }
}

static void divide_curves(Builder *builder, const Frame *frame, const double *numbers,
                          Entities curves, Division *divisions) {
    Worker *worker = builder->worker;
    for (int i = 0; i < sim_entity_count(frame->parts[1]); i++) {
        const Entity curve = sim_entity_at(frame->parts[1], i);
        const int start = frame->labels[frame->ends[i][0]], end = frame->labels[frame->ends[i][1]];
        const int k = (start ^ end) >> 1 & 1 ? 1 : (start ^ end) >> 2 ? 2 : 0;
        const double ratio =
            sim_progression(builder, "the number of divisions", numbers[k], numbers[3 + k]);
        const Division own = {numbers[k], start < end ? ratio : 1 / ratio};
        Division *known = &divisions[sim_entity_find(curves, curve)];
        if (known->count > 0 && known->count != own.count)
            SIM_GIVE_UP(worker, "this patch has %g divisions on a side where its neighbour has %g",
                        own.count, known->count);
        if (known->count > 0 && fabs(known->ratio - own.ratio) > 1e-9)
            SIM_GIVE_UP(worker, "this patch and its neighbour grade their common side differently");
        *known = own;
        GMSH(worker, ModelMeshSetTransfiniteCurve, curve.tag, (int)own.count + 1, "Progression",
             own.ratio);
    }
}

static void map_interior(Builder *builder, const Frame *frame) {
    Worker *worker = builder->worker;
    const SimShape cell = builder->mesh->cell;
    for (int i = 0; i < sim_entity_count(frame->parts[2]); i++) {
        const int tag = sim_entity_at(frame->parts[2], i).tag;
        GMSH(worker, ModelMeshSetTransfiniteSurface, tag, "Left", NULL, 0);
        if (cell != SIM_TRIANGLE && cell != SIM_TETRAHEDRON && cell != SIM_PRISM)
            GMSH(worker, ModelMeshSetRecombine, 2, tag);
    }
    if (frame->dimension == 3)
        GMSH(worker, ModelMeshSetTransfiniteVolume, sim_entity_at(frame->parts[3], 0).tag, NULL, 0);
}

void sim_map_patches(Builder *builder) {
    Worker *worker = builder->worker;
    const Entities curves = sim_worker_entities(worker, 1);
    const Signature *signatures[4] = {0};
    Division *divisions = NULL;
    SIM_WORKER_RESIZE(worker, divisions, sim_entity_count(curves));
    for (int i = 0; i < builder->patch_count; i++) {
        const SimFigure *figure = builder->patches[i].figure;
        const double *numbers = sim_figure_numbers(builder, figure).others;
        sim_worker_begin(worker, &figure->place, "map this patch");
        sim_limit_cells(worker, numbers[0] * numbers[1] * numbers[2]);
        const Entities candidates = sim_worker_entities(worker, figure->dimension);
        if (!signatures[figure->dimension])
            signatures[figure->dimension] = sim_entity_signatures(worker, candidates);
        const int found =
            sim_signature_find(signatures[figure->dimension], sim_entity_count(candidates),
                               builder->patches[i].signature);
        if (found < 0)
            refuse_cut(worker);
        Frame frame = {0};
        find_parts(worker, sim_entity_at(candidates, found), &frame);
        label_corners(&frame);
        divide_curves(builder, &frame, numbers, curves, divisions);
        map_interior(builder, &frame);
    }
}
