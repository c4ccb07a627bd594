#include "base/output_file.h"

#include "base/c_locale.h"
#include "base/pool.h"
#include "base/system_error.h"

#include <errno.h>
#include <fcntl.h>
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

void sim_sync_path(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return;
    fsync(descriptor);
    close(descriptor);
}

/* A file on its way to `path`. */
typedef struct Delivery {
    Context *context;
    const char *path;
    bool durable;
    char *temporary; /* null if it is written in place */
    size_t folder_length;
    FILE *stream;
} Delivery;

/* Creation is exclusive, so no two writers get the same file; unlike mkstemp, it leaves the
 * permissions to the umask. */
static bool try_temporary(Delivery *delivery, unsigned attempt, size_t size) {
    char *name = delivery->temporary + delivery->folder_length;
    delivery->context->unfinished_file = NULL;
    if (delivery->durable) {
        snprintf(name, size, ".simc-%s.tmp", delivery->path + delivery->folder_length);
        unlink(delivery->temporary);
    } else {
        snprintf(name, size, ".simc-%ld-%u.tmp", (long)getpid(), attempt);
    }
    delivery->context->unfinished_file = delivery->temporary;
    delivery->stream = fopen(delivery->temporary, "wbxe");
    return delivery->stream || errno != EEXIST || delivery->durable;
}

static SimStatus open_temporary(Pool *pool, Delivery *delivery) {
    const char *path = delivery->path, *slash = strrchr(path, '/');
    delivery->folder_length = slash ? (size_t)(slash - path) + 1 : 0;
    if (slash && !slash[1])
        return SIM_FAIL_ON_FILE(pool->context, "write", path, EISDIR);
    SIM_TRY(make_leading_folders(pool->context, path, delivery->folder_length, ANYONES_FOLDER));
    const size_t size = strlen(path) + TEMPORARY_NAME_SIZE;
    SIM_NEW(pool, delivery->temporary, delivery->folder_length + size);
    memcpy(delivery->temporary, path, delivery->folder_length);
    for (unsigned attempt = 0; !try_temporary(delivery, attempt, size); attempt++)
        continue;
    if (delivery->stream)
        return SIM_OK;
    pool->context->unfinished_file = NULL;
    return SIM_FAIL_ON_FILE(pool->context, "write", path, errno);
}

static SimStatus write_and_close(const Delivery *delivery, FileWriter *writer,
                                 const void *content) {
    SIM_USE_C_LOCALE();
    FILE *stream = delivery->stream;
    errno = 0;
    const SimStatus status = writer(delivery->context, stream, content);
    const bool syncs = delivery->durable && delivery->temporary;
    const bool lost_data =
        ferror(stream) ||
        (syncs && (fflush(stream) != 0 || (fsync(fileno(stream)) != 0 && errno != EINVAL)));
    const bool closed = fclose(stream) == 0;
    if (status == SIM_OK && (lost_data || !closed))
        return SIM_FAIL_ON_FILE(delivery->context, "write", delivery->path, errno ? errno : EIO);
    return status;
}

/* A device or a pipe must not be replaced by a file, and a folder fails by its name. */
static bool is_special(const char *path, struct stat *existing) {
    return stat(path, existing) == 0 && !S_ISREG(existing->st_mode);
}

static SimStatus deliver(Delivery delivery, FileWriter *writer, const void *content) {
    Context *context = delivery.context;
    if (is_special(delivery.path, &(struct stat){0})) {
        delivery.stream = fopen(delivery.path, "wbe");
        return delivery.stream ? write_and_close(&delivery, writer, content)
                               : SIM_FAIL_ON_FILE(context, "write", delivery.path, errno);
    }
    SIM_SCRATCH(scratch, context);
    SIM_TRY(open_temporary(&scratch, &delivery));
    SimStatus status = write_and_close(&delivery, writer, content);
    if (status == SIM_OK && rename(delivery.temporary, delivery.path))
        status = SIM_FAIL_ON_FILE(context, "write", delivery.path, errno);
    if (status != SIM_OK)
        unlink(delivery.temporary);
    context->unfinished_file = NULL;
    delivery.temporary[delivery.folder_length] = '\0';
    if (status == SIM_OK && delivery.durable)
        sim_sync_path(delivery.folder_length > 0 ? delivery.temporary : ".");
    return status;
}

SimStatus sim_output_write(Context *context, const char *path, FileWriter *writer,
                           const void *content) {
    return deliver((Delivery){.context = context, .path = path}, writer, content);
}

SimStatus sim_output_write_durably(Context *context, const char *path, FileWriter *writer,
                                   const void *content) {
    return deliver((Delivery){.context = context, .path = path, .durable = true}, writer, content);
}

SimStatus sim_output_prepare(Context *context, const char *path) {
    struct stat existing;
    if (is_special(path, &existing))
        return S_ISDIR(existing.st_mode) ? SIM_FAIL_ON_FILE(context, "write", path, EISDIR)
                                         : SIM_OK;
    SIM_SCRATCH(scratch, context);
    Delivery trial = {.context = context, .path = path, .durable = true};
    SIM_TRY(open_temporary(&scratch, &trial));
    fclose(trial.stream);
    unlink(trial.temporary);
    context->unfinished_file = NULL;
    return SIM_OK;
}

SimStatus sim_write_text(Context *context, FILE *stream, const void *text) {
    (void)context;
    fputs(text, stream);
    return SIM_OK;
}
