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
    return dot && strcasecmp(dot, SOURCE_EXTENSION) == 0;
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
