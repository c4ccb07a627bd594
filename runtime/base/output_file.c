#include "base/output_file.h"

#include "base/c_locale.h"
#include "base/pool.h"
#include "base/system_error.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ANYONES_FOLDER = 0777, TEMPORARY_NAME_SIZE = 64 };

static SimStatus make_folder(Context *context, const char *path, unsigned mode) {
    if (mkdir(path, mode) == 0)
        return SIM_OK;
    const int error = errno;
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return SIM_OK;
    return SIM_FAIL_ON_FILE(context, "create the folder", path, error == EEXIST ? ENOTDIR : error);
}

/* Creates the folder that the first `length` bytes of the path name. */
static SimStatus make_leading_folders(Context *context, const char *path, size_t length,
                                      unsigned mode) {
    SIM_SCRATCH(scratch, context);
    char *prefix;
    SIM_NEW(&scratch, prefix, length + 1);
    for (size_t i = 0; i < length; i++) {
        prefix[i] = path[i];
        if (i + 1 == length || path[i + 1] == '/')
            SIM_TRY(make_folder(context, prefix, mode));
    }
    return SIM_OK;
}

SimStatus sim_make_folders(Context *context, const char *path, unsigned mode) {
    return make_leading_folders(context, path, strlen(path), mode);
}

/* Completes `name`, which holds the folder. Creation is exclusive, so no two writers get the same
 * name; unlike mkstemp, it leaves the permissions to the umask. */
static FILE *create_temporary(char *name, size_t folder_length) {
    for (unsigned attempt = 0;; attempt++) {
        snprintf(name + folder_length, TEMPORARY_NAME_SIZE, ".simc-%ld-%u.tmp", (long)getpid(),
                 attempt);
        FILE *stream = fopen(name, "wbxe");
        if (stream || errno != EEXIST)
            return stream;
    }
}

static SimStatus write_and_close(Context *context, const char *path, FILE *stream,
                                 FileWriter *writer, const void *content) {
    SIM_USE_C_LOCALE();
    errno = 0;
    const SimStatus status = writer(context, stream, content);
    const bool lost_data = ferror(stream);
    const bool closed = fclose(stream) == 0;
    if (status == SIM_OK && (lost_data || !closed))
        return SIM_FAIL_ON_FILE(context, "write", path, errno ? errno : EIO);
    return status;
}

static SimStatus write_in_place(Context *context, const char *path, FileWriter *writer,
                                const void *content) {
    FILE *stream = fopen(path, "wbe");
    if (!stream)
        return SIM_FAIL_ON_FILE(context, "write", path, errno);
    return write_and_close(context, path, stream, writer, content);
}

SimStatus sim_output_write(Context *context, const char *path, FileWriter *writer,
                           const void *content) {
    /* A device or a pipe must not be replaced by a file, and a folder fails here by its name. */
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return write_in_place(context, path, writer, content);

    const char *slash = strrchr(path, '/');
    const size_t folder_length = slash ? (size_t)(slash - path) + 1 : 0;
    if (slash && !slash[1])
        return SIM_FAIL_ON_FILE(context, "write", path, EISDIR);
    SIM_TRY(make_leading_folders(context, path, folder_length, ANYONES_FOLDER));

    SIM_SCRATCH(scratch, context);
    char *temporary;
    SIM_NEW(&scratch, temporary, folder_length + TEMPORARY_NAME_SIZE);
    memcpy(temporary, path, folder_length);
    FILE *stream = create_temporary(temporary, folder_length);
    if (!stream)
        return SIM_FAIL_ON_FILE(context, "write", path, errno);

    SimStatus status = write_and_close(context, path, stream, writer, content);
    if (status == SIM_OK && rename(temporary, path))
        status = SIM_FAIL_ON_FILE(context, "write", path, errno);
    if (status != SIM_OK)
        unlink(temporary);
    return status;
}
