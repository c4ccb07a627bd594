#include "base/system_error.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

/* The causes that users meet, in their words and in no locale. */
static const struct {
    int error;
    const char *cause;
} plain_causes[] = {
    {ENOENT, "there is no such file"},
    {EISDIR, "it is a folder, not a file"},
    {ENOTDIR, "a part of the path is a file, not a folder"},
    {EACCES, "permission denied"},
    {EROFS, "the file system is read-only"},
    {ENOSPC, "the disk is full"},
    {EDQUOT, "the disk quota is used up"},
    {EFBIG, "the file would be larger than is allowed"},
};

void sim_set_file_message(Context *context, const char *action, const char *path, int error) {
    char system_cause[256] = "";
    if (strerror_r(error, system_cause, sizeof system_cause))
        snprintf(system_cause, sizeof system_cause, "error %d", error);
    system_cause[0] = (char)tolower((unsigned char)system_cause[0]);

    const char *cause = system_cause;
    for (size_t i = 0; i < SIM_COUNT_OF(plain_causes); i++)
        if (plain_causes[i].error == error)
            cause = plain_causes[i].cause;
    sim_set_message(context, "cannot %s '%s': %s", action, path, cause);
}
