#include "base/process_lock.h"

#include <pthread.h>

pthread_mutex_t sim_process_locks[LOCK_COUNT] = {
    PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

/* The dynamic linker then binds all copies to one, also in libraries that are opened privately. */
__asm__(".type sim_process_locks, %gnu_unique_object");

ProcessLock sim_lock(ProcessLock lock) {
    pthread_mutex_lock(&sim_process_locks[lock]);
    return lock;
}

void sim_unlock(const ProcessLock *lock) {
    pthread_mutex_unlock(&sim_process_locks[*lock]);
}
