/* Locks for the libraries that have global variables. A process has one of each, even if it has
 * opened several models that each carry a copy of the runtime. */
#ifndef SIM_BASE_PROCESS_LOCK_H
#define SIM_BASE_PROCESS_LOCK_H

typedef enum ProcessLock { LOCK_GMSH, LOCK_ARPACK, LOCK_MUMPS, LOCK_COUNT } ProcessLock;

ProcessLock sim_lock(ProcessLock lock);
void sim_unlock(const ProcessLock *lock);

/* Holds the lock until the scope is left. */
#define SIM_HOLD(lock)                                                                             \
    const ProcessLock held __attribute__((cleanup(sim_unlock), unused)) = sim_lock(lock)

#endif
