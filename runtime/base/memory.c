#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Amounts are doubles here, so that one that is unknown can be a NaN, which fmin passes over. */

enum { KIB = 1024, REPORT_SIZE = 8192 };

/* One of the kernel's small files. It is empty if it cannot be read. */
typedef struct Report {
    char text[REPORT_SIZE];
} Report;

/* How one version of the control groups names things. */
typedef struct Hierarchy {
    const char *controller; /* as it stands in /proc/self/cgroup */
    const char *mount, *limit, *usage, *active_cache, *inactive_cache;
} Hierarchy;

static const Hierarchy HIERARCHIES[] = {
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
     "\ntotal_active_file ", "\ntotal_inactive_file "},
    {"::", "/sys/fs/cgroup", "memory.max", "memory.current", "\nactive_file ", "\ninactive_file "},
};

static const Report *read_report(const char *folder, const char *name, Report *report) {
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = length < PATH_MAX ? fopen(path, "r") : NULL;
    report->text[file ? fread(report->text, 1, REPORT_SIZE - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
    return report;
}

static double number_after(const Report *report, const char *label) {
    const char *found = strstr(report->text, label);
    if (!found)
        return NAN;
    char *end = NULL;
    const double number = (double)strtoull(found + strlen(label), &end, 10);
    return end > found + strlen(label) ? number : NAN;
}

/* The kernel drops cached files before it kills. */
static double room_in_group(const Hierarchy *hierarchy, const char *folder) {
    Report report;
    const double limit = number_after(read_report(folder, hierarchy->limit, &report), "");
    if (!(limit < 0x1p62)) /* as the first version says that there is none */
        return NAN;
    const double usage = number_after(read_report(folder, hierarchy->usage, &report), "");
    read_report(folder, "memory.stat", &report);
    const double cache = number_after(&report, hierarchy->active_cache) +
                         number_after(&report, hierarchy->inactive_cache);
    return limit - fmax(usage - fmax(cache, 0), 0);
}

/* Every group from the process's own up to the top may have a limit. */
static double room_in_groups(const char *root, const Hierarchy *hierarchy, const Report *groups) {
    const char *group = strstr(groups->text, hierarchy->controller);
    if (!group)
        return NAN;
    group += strlen(hierarchy->controller);
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%.*s/", root, hierarchy->mount, (int)strcspn(group, "\n"),
             group);
    const char *top = folder + strlen(root) + strlen(hierarchy->mount);
    double room = NAN;
    for (char *end = strrchr(folder, '/'); end && end >= top; end = strrchr(folder, '/')) {
        *end = '\0';
        room = fmin(room, room_in_group(hierarchy, folder));
    }
    return room;
}

static double room_in_system(const char *root) {
    Report report;
    double room = KIB * number_after(read_report(root, "proc/meminfo", &report), "MemAvailable:");
    read_report(root, "proc/self/cgroup", &report);
    for (size_t h = 0; h < sizeof HIERARCHIES / sizeof *HIERARCHIES; h++)
        room = fmin(room, room_in_groups(root, &HIERARCHIES[h], &report));
    return room;
}

static double room_below(int resource, double used) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return NAN;
    return (double)limit.rlim_cur - fmax(used, 0);
}

/* All that malloc has handed out, to libraries too. */
static double allocated(void) {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
    const struct mallinfo2 heap = mallinfo2();
    return (double)heap.uordblks + (double)heap.hblkhd;
#else
    return NAN;
#endif
}

static size_t in_bytes(double room) {
    return room < (double)SIZE_MAX ? (size_t)fmax(room, 0) : SIZE_MAX;
}

size_t sim_system_memory(const char *root) {
    return in_bytes(room_in_system(root));
}

size_t sim_available_memory(void) {
    Report status;
    read_report("/proc/self", "status", &status);
    const double touched =
        KIB * (number_after(&status, "RssAnon:") + number_after(&status, "VmSwap:"));
    double room = room_in_system("") - fmax(allocated() - touched, 0);
    room = fmin(room, room_below(RLIMIT_AS, KIB * number_after(&status, "VmSize:")));
    room = fmin(room, room_below(RLIMIT_DATA, KIB * number_after(&status, "VmData:")));
    return in_bytes(room);
}

size_t sim_peak_memory(void) {
    Report status;
    return in_bytes(
        fmax(KIB * number_after(read_report("/proc/self", "status", &status), "VmHWM:"), 0));
}
