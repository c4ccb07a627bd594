#include "cli/cache.h"

#include "base/output_file.h"
#include "cli/workshop.h"
#include "support/sha256.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { MAX_IDLE_SECONDS = 30 * 24 * 60 * 60 };

static const struct {
    const char *variable, *below;
} PLACES[] = {{"SIMC_CACHE", ""}, {"XDG_CACHE_HOME", "/simc"}, {"HOME", "/.cache/simc"}};

/* What the cache holds gets run, so no stranger may have put it there. */
static bool is_users_own(const struct stat *status) {
    return status->st_uid == geteuid() && !(status->st_mode & S_IWOTH);
}

const char *cache_folder(Arena *arena) {
    for (size_t i = 0; i < SIM_COUNT_OF(PLACES); i++) {
        const char *base = getenv(PLACES[i].variable);
        if (!base || !*base)
            continue;
        const char *folder = arena_format(arena, "%s%s", base, PLACES[i].below);
        struct stat status;
        if (sim_make_folders(&arena->context, folder, S_IRWXU) == SIM_OK &&
            stat(folder, &status) == 0 && is_users_own(&status) && access(folder, W_OK) == 0)
            return folder;
    }
    return NULL;
}

const char *cache_key(Arena *arena, Words ingredients) {
    Sha256 hash = sha256_start();
    for (int i = 0; i < ingredients.count; i++)
        sha256_add(&hash, ingredients.items[i], strlen(ingredients.items[i]) + 1);
    char *key = NEW_ARRAY(arena, char, SHA256_DIGITS + 1);
    sha256_finish(hash, key);
    return key;
}

static const char *entry_path(Arena *arena, const char *folder, const char *key) {
    return arena_format(arena, "%s/%s", folder, key);
}

int cache_open(Arena *arena, const char *folder, const char *key) {
    const char *path = entry_path(arena, folder, key);
    /* The right to run is also missing where the file system forbids it. */
    const int entry = access(path, X_OK) == 0 ? open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW) : -1;
    if (entry < 0)
        return -1;
    /* A power cut can leave a renamed file empty. */
    struct stat status;
    if (fstat(entry, &status) != 0 || !is_users_own(&status) || status.st_size == 0) {
        close(entry);
        return -1;
    }
    futimens(entry, NULL);
    return entry;
}

bool cache_store(Arena *arena, const char *folder, const char *key, const char *executable) {
    const mode_t usual_mask = umask(S_IRWXG | S_IRWXO);
    const bool stored = workshop_deliver(arena, executable, entry_path(arena, folder, key));
    umask(usual_mask);
    return stored;
}

typedef struct Entry {
    const char *path;
    time_t used;
    size_t size;
} Entry;

typedef LIST(Entry) Entries;

static bool is_key(const char *name) {
    return strspn(name, "0123456789abcdef") == SHA256_DIGITS && name[SHA256_DIGITS] == 0;
}

static Entries list_entries(Arena *arena, const char *folder) {
    Entries entries = {0};
    DIR *listing = opendir(folder);
    if (!listing)
        return entries;
    for (const struct dirent *file = readdir(listing); file; file = readdir(listing)) {
        const char *path = entry_path(arena, folder, file->d_name);
        struct stat status;
        if (is_key(file->d_name) && lstat(path, &status) == 0)
            PUSH(arena, entries, (Entry){path, status.st_mtime, (size_t)status.st_size});
    }
    closedir(listing);
    return entries;
}

static int latest_first(const void *left, const void *right) {
    const Entry *a = left;
    const Entry *b = right;
    return (a->used < b->used) - (a->used > b->used);
}

void cache_prune(Arena *arena, const char *folder, size_t max_bytes) {
    const Entries entries = list_entries(arena, folder);
    if (entries.count == 0)
        return;
    qsort(entries.items, (size_t)entries.count, sizeof(Entry), latest_first);
    const time_t now = time(NULL);
    size_t total = 0;
    for (int i = 0; i < entries.count; i++) {
        total += entries.items[i].size;
        if (total > max_bytes || now - entries.items[i].used > MAX_IDLE_SECONDS)
            unlink(entries.items[i].path);
    }
}
