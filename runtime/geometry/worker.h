/* Runs Gmsh in a process of its own.
 *
 * Gmsh keeps global state, prints, and may crash or exit on bad input. In a child process none of
 * that reaches the program, and each mesh starts from the same state. The library is opened at its
 * first use, so nothing links to it. A job's failure ends the child, so its calls return no status,
 * and it frees nothing.
 */
#ifndef SIM_GEOMETRY_WORKER_H
#define SIM_GEOMETRY_WORKER_H

#include "geometry/gmsh_api.h"
#include "mesh/draft.h"
#include "simprogram.h"

typedef struct Worker {
    GmshApi api;
    int raised; /* by the last call */
    Context context;
    Pool pool;
    FILE *channel;       /* to the parent */
    const char *subject; /* what Gmsh is asked to do, as in "Gmsh could not ..." */
} Worker;

typedef void Job(Worker *worker, const void *order, MeshDraft *draft);

/* `blamed` is the place that the job had last named, or null. */
SimStatus sim_run_worker(Pool *pool, Job *job, const void *order, MeshDraft *draft,
                         const SimPlace **blamed);

/* The rest is for jobs. */

/* Says what a failure from now on is about. */
void sim_worker_begin(Worker *worker, const SimPlace *place, const char *subject);

_Noreturn void sim_worker_stop(Worker *worker, SimStatus status);
#define SIM_GIVE_UP(worker, ...)                                                                   \
    sim_worker_stop(worker, SIM_FAIL(&(worker)->context, SIM_BAD_INPUT, __VA_ARGS__))

/* Takes the status of a call on the worker's context. */
void sim_worker_require(Worker *worker, SimStatus status);

void *sim_worker_resize(Worker *worker, void *array, size_t count, size_t size);
#define SIM_WORKER_RESIZE(worker, pointer, count)                                                  \
    ((pointer) = sim_worker_resize(worker, pointer, (size_t)(count), sizeof *(pointer)))

/* The first error since this was last asked, or null. */
const char *sim_worker_take_error(Worker *worker);

/* Gives up if there has been an error. It returns `result`. */
int sim_worker_check(Worker *worker, int result);

/* GMSH(worker, ModelMeshGenerate, 3) calls gmshModelMeshGenerate. GMSH_TAG serves a function that
 * has a result, and GMSH_TRY leaves the error to be taken. */
#define GMSH_TRY(worker, name, ...) (worker)->api.name(__VA_ARGS__, &(worker)->raised)
#define GMSH_TAG(worker, name, ...) sim_worker_check(worker, GMSH_TRY(worker, name, __VA_ARGS__))
#define GMSH(worker, name, ...) (GMSH_TRY(worker, name, __VA_ARGS__), sim_worker_check(worker, 0))

#endif
