/* A temporary folder for a test's files, and a context for the calls that use them. */
#ifndef TESTS_UNIT_TEST_FILES_H
#define TESTS_UNIT_TEST_FILES_H

#include "base/input_file.h"

#include "expect.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>

enum { PATH_SIZE = 1024 };

typedef struct Folder {
    Context context;
    Pool pool;
    char path[PATH_SIZE];
} Folder;

static inline const char *path_in(Folder *folder, const char *name) {
    const size_t size = strlen(folder->path) + strlen(name) + 2;
    char *path = sim_pool_array(&folder->pool, size, 1);
    snprintf(path, size, "%s/%s", folder->path, name);
    return path;
}

static inline const char *put_bytes(Folder *folder, const char *name, const void *bytes,
                                    size_t size) {
    const char *path = path_in(folder, name);
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    assert_int_equal(fwrite(bytes, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
    return path;
}

static inline const char *content_of(Folder *folder, const char *path) {
    InputFile file;
    expect_ok(sim_input_read(&folder->pool, path, &file));
    return file.bytes;
}

static inline void expect_text(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' lacks '%s'", text, part);
}

static inline void expect_refusal(Folder *folder, SimStatus status, const char *cause) {
    expect_bad_input(status, &folder->context, cause);
}

static inline void open_folder(Folder *folder) {
    const char *parent = getenv("TMPDIR");
    *folder = (Folder){.context = {.threads = 1}, .pool = {.context = &folder->context}};
    snprintf(folder->path, sizeof folder->path, "%s/simc-test-XXXXXX", parent ? parent : "/tmp");
    assert_non_null(mkdtemp(folder->path));
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static inline void close_folder(Folder *folder) {
    nftw(folder->path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    sim_pool_release(&folder->pool);
}

/* Declares a folder that is removed when its scope is left. */
#define TEST_FOLDER(name)                                                                          \
    Folder name __attribute__((cleanup(close_folder)));                                            \
    open_folder(&(name))

#endif
