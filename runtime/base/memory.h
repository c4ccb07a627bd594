/* How much memory the system will still give to this process. */
#ifndef SIM_BASE_MEMORY_H
#define SIM_BASE_MEMORY_H

#include <stddef.h>

/* The bytes that may yet be allocated and used without swapping: the least that the machine, the
 * process's control groups and its resource limits leave. What has been allocated but not yet
 * touched counts as taken. SIZE_MAX if nothing is known. It reads several files, so it takes some
 * tens of microseconds. */
size_t sim_available_memory(void);

/* What the machine and the control groups leave, going by the proc and sys folders of `root`. */
size_t sim_system_memory(const char *root);

#endif
