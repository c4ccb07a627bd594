#include "cli/workshop.h"

#include "base/output_file.h"
#include "cli/failure.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void remove_folder(const char *path) {
    DIR *folder = opendir(path);
    if (folder) {
        for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
            unlinkat(dirfd(folder), entry->d_name, 0);
        closedir(folder);
    }
    rmdir(path);
}

static _Noreturn void sweep_when_closed(const int lifeline[2], const char *folder) {
    setsid(); /* out of reach of the Ctrl-C that ends the compiler */
    close(lifeline[1]);
    char nothing;
    while (read(lifeline[0], &nothing, 1) < 0 && errno == EINTR)
        continue;
    remove_folder(folder);
    _exit(0);
}

/* Sets errno on failure. */
static bool start_sweeper(Workshop *workshop) {
    int lifeline[2];
    if (pipe(lifeline) != 0)
        return false;
    fcntl(lifeline[1], F_SETFD, FD_CLOEXEC);
    workshop->lifeline = lifeline[1];
    workshop->sweeper = fork();
    if (workshop->sweeper == 0)
        sweep_when_closed(lifeline, workshop->folder);
    close(lifeline[0]);
    if (workshop->sweeper < 0)
        close(lifeline[1]);
    return workshop->sweeper > 0;
}

bool workshop_open(Diagnostics *diagnostics, Workshop *workshop) {
    const char *parent = getenv("TMPDIR");
    if (!parent || access(parent, W_OK | X_OK) != 0)
        parent = "/tmp";
    workshop->folder = mkdtemp(arena_format(diagnostics->arena, "%s/simc-XXXXXX", parent));
    if (!workshop->folder)
        return fail_on_file(diagnostics, "create a temporary folder in", parent, errno);
    if (start_sweeper(workshop))
        return true;
    fail_on_file(diagnostics, "start a process to clean up", workshop->folder, errno);
    rmdir(workshop->folder);
    return false;
}

void workshop_close(const Workshop *workshop) {
    close(workshop->lifeline);
    while (waitpid(workshop->sweeper, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* Whoever may read the copy of an executable may run it. */
static bool copy_right_to_run(int original, int copy) {
    struct stat from;
    struct stat to;
    if (fstat(original, &from) != 0 || fstat(copy, &to) != 0)
        return false;
    if (!(from.st_mode & S_IXUSR) || !S_ISREG(to.st_mode))
        return true;
    return fchmod(copy, to.st_mode | (to.st_mode & (S_IRUSR | S_IRGRP | S_IROTH)) >> 2) == 0;
}

static SimStatus write_copy(Context *context, FILE *stream, const void *content) {
    const char *path = content;
    FILE *original = fopen(path, "rbe");
    if (!original)
        return SIM_FAIL_ON_FILE(context, "read", path, errno);
    char block[1 << 16];
    while (!feof(original) && !ferror(original))
        fwrite(block, 1, fread(block, 1, sizeof block, original), stream);
    const bool copied = !ferror(original) && copy_right_to_run(fileno(original), fileno(stream));
    const int error = errno;
    fclose(original);
    return copied ? SIM_OK : SIM_FAIL_ON_FILE(context, "copy", path, error);
}

bool workshop_deliver(Arena *arena, const char *finished, const char *path) {
    return sim_output_write(&arena->context, path, write_copy, finished) == SIM_OK;
}
