/* How much memory this process has taken, and how much the system will still give it. */
#ifndef SIM_BASE_MEMORY_H
#define SIM_BASE_MEMORY_H

#include <stddef.h>

/* The bytes that may yet be allocated and used without swapping: the least that the machine, the
 * process's control groups and its resource limits leave. What has been allocated but not yet
 * touched counts as taken. SIZE_MAX if nothing is known. It reads several files, so it takes some
 * tens of microseconds. */
size_t sim_available_memory(void);

/* The most that the process has had in memory, or 0 if that is not known. getrusage would count the
 * program that started it too. */
size_t sim_peak_memory(void);

/* What the machine and the control groups leave, going by the proc and sys folders of `root`. */
size_t sim_system_memory(const char *root);

#endif
