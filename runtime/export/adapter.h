/* What the files of the adapter (simexport.h) share. They are linked into every library of kernels,
 * so they may call nothing that needs a context, a pool or OpenMP. */
#ifndef SIM_EXPORT_ADAPTER_H
#define SIM_EXPORT_ADAPTER_H

#include "base/context.h"
#include "simexport.h"

/* In doubles. A call that needs more takes it from the heap. */
enum { STACK_ROOM = 2048 };

/* The memory of one call. */
typedef struct Room {
    double *slots, *inputs, *outputs, *scratch;
    double *spare; /* as much as the caller asked for */
    void *allocation;
    _Alignas(64) double stack[STACK_ROOM];
} Room;

/* room.c */

/* Also fills in the slots. The room must be released whatever this returns. */
SimStatus sim_room_prepare(Room *room, const SimExportTerm *term, SimExportRole role,
                           const double *parameters, size_t spare);
void sim_room_release(const Room *room);

/* lanes.c */

/* Consecutive members that one kernel serves. */
typedef struct Lanes {
    const SimExportTerm *term;
    const SimExportKernel *kernel;
    const Room *room;
    int count;
    int placements[SIM_LANES][SIM_MAX_SIDES];
} Lanes;

/* Takes at least one of the `available` members. Fails if its cells do not hold it. */
SimStatus sim_take_lanes(Lanes *lanes, SimExportRole role, const double *inputs, size_t available);

/* `directions` is null unless the kernel reads some. */
void sim_run_lanes(const Lanes *lanes, const double *inputs, const double *directions);

/* Each writes one vector or matrix for each member. */
void sim_deliver_vectors(const Lanes *lanes, double *vectors);
void sim_deliver_matrices(const Lanes *lanes, double *matrices);

#endif
