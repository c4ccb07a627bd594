#include "format/folder.h"

#include "base/system_error.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

bool has_source_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && dot > path && strcasecmp(dot, SOURCE_EXTENSION) == 0;
}

const char *source_stem(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const size_t extension = has_source_extension(name) ? strlen(SOURCE_EXTENSION) : 0;
    return arena_text(arena, name, strlen(name) - extension);
}

static void add_entry(Arena *arena, Folder *folder, const char *path) {
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
        PUSH(arena, folder->folders, path);
    else if (has_source_extension(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode))
        PUSH(arena, folder->sources, path);
}

SimStatus folder_read(Arena *arena, const char *path, Folder *folder) {
    *folder = (Folder){0};
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return SIM_FAIL_ON_FILE(&arena->context, "read", path, errno);
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.')
            add_entry(arena, folder,
                      arena_format(arena, "%s%s%s", path, slash, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return SIM_OK;
}

Paths sources_in(Arena *arena, const char *path) {
    Folder folder;
    return folder_read(arena, path, &folder) == SIM_OK ? folder.sources : (Paths){0};
}
