/* The points, curves, surfaces and volumes of Gmsh's model, and lists of them. */
#ifndef SIM_GEOMETRY_ENTITY_H
#define SIM_GEOMETRY_ENTITY_H

#include "geometry/vector.h"
#include "geometry/worker.h"

typedef struct Entity {
    int dimension, tag;
} Entity;

/* A list as Gmsh has it: each entity's dimension, then its tag. */
typedef struct Entities {
    int *numbers;
    size_t size;
} Entities;

/* A list as the two arguments that pass it to Gmsh, and that take it from there. */
#define GIVE(list) (list).numbers, (list).size
#define TAKE(list) &(list).numbers, &(list).size

static inline int sim_entity_count(Entities list) {
    return (int)(list.size / 2);
}

static inline Entity sim_entity_at(Entities list, int index) {
    return (Entity){list.numbers[2 * (size_t)index], list.numbers[2 * (size_t)index + 1]};
}

/* -1 if it is absent. */
int sim_entity_find(Entities list, Entity entity);

/* These add what the list lacks. It must have started empty, and not be one of Gmsh's. */
void sim_entity_add(Worker *worker, Entities *list, Entity entity);
void sim_entity_add_all(Worker *worker, Entities *list, Entities more);

Entities sim_entity_alone(Worker *worker, int dimension, int tag);
Entities sim_entities_of_dimension(Worker *worker, Entities list, int dimension);

/* Those that are among the others, or those that are not. */
Entities sim_entities_choose(Worker *worker, Entities from, Entities others, bool among_them);

/* Cuts the entities of all the lists at one another, so that they share what they have in common.
 * Each list is replaced by its pieces. */
void sim_fragment(Worker *worker, Entities *lists, int count);

/* What tells an entity from others when its tag has changed. */
typedef struct Signature {
    double measure;
    Vector centre;
} Signature;

Signature sim_entity_signature(Worker *worker, Entity entity);

/* The one of the candidates that has the signature, or -1. */
int sim_signature_find(const Signature *candidates, int count, Signature wanted);
Signature *sim_entity_signatures(Worker *worker, Entities list);

/* Brings the model up to date with OpenCASCADE's shapes. The functions below read the model. */
void sim_synchronise(Worker *worker);

/* Those of one dimension, or of all for -1. */
Entities sim_worker_entities(Worker *worker, int dimension);
int sim_worker_dimension(Worker *worker);

/* What bounds an entity. For a curve that is its start and then its end. */
Entities sim_entity_sides(Worker *worker, Entity entity);

/* The entities of lower dimension that lie inside one, and that its cells follow. */
Entities sim_entity_inclusions(Worker *worker, Entity entity);

/* Whether any of those is more than a point. */
bool sim_entity_is_slit(Worker *worker, Entity entity);

/* A box round an entity, with a small margin. WHOLE_MODEL stands for all. */
#define WHOLE_MODEL ((Entity){-1, -1})
void sim_entity_box(Worker *worker, Entity entity, double lower[3], double upper[3]);

#endif
