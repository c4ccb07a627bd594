/* A program's regions and fields as they are at some moment: what kernels are fed from. */
#ifndef SIM_ASSEMBLY_SCENE_H
#define SIM_ASSEMBLY_SCENE_H

#include "mesh/host.h"
#include "mesh/locate.h"
#include "simprogram.h"
#include "space/space.h"

typedef struct SceneRegion {
    Pool *pool; /* which holds all of this */
    const Region *members;
    const HostFinder *hosts; /* these two are made when they are first needed */
    const Locator *locator;
    Index point_count; /* of a region of points, which has no members */
    double (*points)[3];
} SceneRegion;

typedef struct SceneField {
    const Space *space;
    double *values; /* [node][component] */
} SceneField;

/* Numbered as in the program. Whoever passes a formula has brought all that it reads up to date. */
typedef struct Scene {
    Context *context;
    const SimProgram *program;
    double *slots;
    SceneRegion *regions;
    SceneField *fields;
    /* The place in the source of the last failure, and that of the statement which led there. */
    const SimPlace *place, *outer_place;
} Scene;

/* Where a number is in a list; the list's length if it is absent. */
int sim_place_among(SimNumbers list, int number);

/* Gives a failure a place. The first that it is given is the innermost. Returns `status`. */
SimStatus sim_place_failure(Scene *scene, const SimPlace *place, SimStatus status);

/* For a failure that the run gets over: the next is placed afresh. */
void sim_forget_failure(Scene *scene);

#define SIM_FAIL_AT(scene, place, status, ...)                                                     \
    (sim_set_message((scene)->context, __VA_ARGS__), sim_place_failure(scene, place, status),      \
     (status))

/* These make `hosts` and `locator` of a region ready. */
SimStatus sim_scene_prepare_hosts(Scene *scene, int region);
SimStatus sim_scene_prepare_locator(Scene *scene, int region);

/* As sim_find_host, among the members of a region whose hosts are ready or that is `guests`. */
bool sim_scene_host(const Scene *scene, int region, const Region *guests, Index guest, Host *host);

/* The same, or else the host beyond the guest, for which the hosts must have been extended. */
bool sim_scene_host_at(const Scene *scene, int region, bool beyond, const Region *guests,
                       Index guest, Host *host);

static inline bool sim_is_global(const Scene *scene, int field) {
    return scene->program->fields[field]->element.family == SIM_GLOBAL;
}

/* A field's nodes on a member of any region, in the member's own order. Returns how many, which is
 * 0 if the field does not live there. The hosts of the field's region must be ready. */
int sim_field_nodes_on(const Scene *scene, int field, const Region *guests, Index guest,
                       Index *nodes);

/* Whether a mesh cell is in a region of cells, or else the guest on a region of facets. */
bool sim_scene_contains(const Scene *scene, int region, const Region *guests, Index guest,
                        Index cell);

typedef struct PositionText {
    char text[96];
} PositionText;

/* "(0.5, 1)", or "x = 0.5" in 1D. */
PositionText sim_position_text(int dimension, const double position[3]);

/* "cell 12, near (0.5, 1)" */
PositionText sim_member_text(const Region *region, Index member);

#endif
