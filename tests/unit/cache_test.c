#include "cli/cache.h"
#include "cli/workshop.h"
#include "support/sha256.h"

#include "arena_fixture.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static void expect_hash(const char *text, int times, const char *expected) {
    Sha256 hash = sha256_start();
    for (int i = 0; i < times; i++)
        sha256_add(&hash, text, strlen(text));
    char digits[SHA256_DIGITS + 1];
    sha256_finish(hash, digits);
    assert_string_equal(digits, expected);
}

static const char *key_of(Arena *arena, const char *first, const char *second) {
    return cache_key(arena, (Words){.items = (const char *[]){first, second}, .count = 2});
}

static Workshop open_workshop(Diagnostics *diagnostics) {
    Workshop workshop;
    assert_true(workshop_open(diagnostics, &workshop));
    return workshop;
}

/* An executable of four bytes. */
static const char *make_file(Arena *arena, const char *folder, const char *name, int days_old) {
    const char *path = arena_format(arena, "%s/%s", folder, name);
    const int file = open(path, O_WRONLY | O_CREAT, S_IRWXU);
    const struct timespec then = {.tv_sec = time(NULL) - days_old * 86400L};
    assert_int_equal(write(file, "code", 4), 4);
    assert_int_equal(futimens(file, (struct timespec[]){then, then}), 0);
    close(file);
    return path;
}

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

static void the_hash_is_sha256(void **state) {
    (void)state;
    expect_hash("", 1, "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
    expect_hash("abc", 1, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    expect_hash("a", 55, "9f4390f8d30c2dd92ec9f095b65e2b9ae9b0a925a5258e241c9f1e910f734318");
    expect_hash("a", 56, "b35439a4ac6f0948b6d6f9e3c6af0f5f590ce20f1bde7090ef7970686ec6738a");
    expect_hash("a", 64, "ffe054fe7ae0cb6dc65c3af9b61d5209f439851db43d0ba5997337df154668eb");
    expect_hash("é", 1000, "75628d88c411e2c7a3e1cbb3f0eb5498e51455875142fedd62677987cdecf107");
}

static void a_key_knows_where_words_end(void **state) {
    Arena *arena = arena_of(state);
    assert_string_equal(key_of(arena, "ab", "c"), key_of(arena, "ab", "c"));
    assert_string_not_equal(key_of(arena, "ab", "c"), key_of(arena, "a", "bc"));
}

static void an_entry_is_private_and_outlives_its_removal(void **state) {
    Arena *arena = arena_of(state);
    const Workshop workshop = open_workshop(*state);
    const char *key = key_of(arena, "a", "b");
    assert_int_equal(cache_open(arena, workshop.folder, key), -1);
    assert_true(
        cache_store(arena, workshop.folder, key, make_file(arena, workshop.folder, "x", 0)));
    const int entry = cache_open(arena, workshop.folder, key);
    workshop_close(&workshop);

    struct stat status;
    char bytes[8] = {0};
    assert_false(exists(workshop.folder));
    assert_int_equal(fstat(entry, &status), 0);
    assert_int_equal(status.st_mode & 0777, S_IRWXU);
    assert_int_equal(read(entry, bytes, sizeof bytes), 4);
    assert_string_equal(bytes, "code");
    close(entry);
}

static void a_doubtful_entry_is_not_used(void **state) {
    Arena *arena = arena_of(state);
    const Workshop workshop = open_workshop(*state);
    assert_int_equal(truncate(make_file(arena, workshop.folder, "empty", 0), 0), 0);
    assert_int_equal(chmod(make_file(arena, workshop.folder, "open", 0), 0777), 0);
    assert_int_equal(cache_open(arena, workshop.folder, "empty"), -1);
    assert_int_equal(cache_open(arena, workshop.folder, "open"), -1);
    workshop_close(&workshop);
}

static void pruning_keeps_what_was_used_last(void **state) {
    Arena *arena = arena_of(state);
    const Workshop workshop = open_workshop(*state);
    const char *folder = workshop.folder;
    const char *foreign = make_file(arena, folder, "notes.txt", 99);
    const char *stale = make_file(arena, folder, key_of(arena, "stale", ""), 40);
    const char *revived = make_file(arena, folder, key_of(arena, "revived", ""), 50);
    const char *older = make_file(arena, folder, key_of(arena, "older", ""), 2);
    const char *newer = make_file(arena, folder, key_of(arena, "newer", ""), 1);
    close(cache_open(arena, folder, key_of(arena, "revived", "")));

    cache_prune(arena, folder, 1000);
    assert_true(!exists(stale) && exists(older));
    cache_prune(arena, folder, 8);
    assert_true(!exists(older) && exists(newer) && exists(revived) && exists(foreign));
    workshop_close(&workshop);
}

static void the_folder_is_the_first_that_can_be_used(void **state) {
    Arena *arena = arena_of(state);
    const Workshop workshop = open_workshop(*state);
    setenv("SIMC_CACHE", workshop.folder, 1);
    setenv("XDG_CACHE_HOME", workshop.folder, 1);
    unsetenv("HOME");
    assert_string_equal(cache_folder(arena), workshop.folder);

    setenv("SIMC_CACHE", make_file(arena, workshop.folder, "file", 0), 1);
    const char *folder = cache_folder(arena);
    struct stat status;
    assert_string_equal(folder, arena_format(arena, "%s/simc", workshop.folder));
    assert_int_equal(stat(folder, &status), 0);
    assert_int_equal(status.st_mode & 0777, S_IRWXU);

    assert_int_equal(chmod(folder, 0777), 0);
    assert_null(cache_folder(arena));
    rmdir(folder);
    workshop_close(&workshop);
}

static void a_workshop_goes_even_if_the_compiler_is_killed(void **state) {
    int channel[2];
    assert_int_equal(pipe(channel), 0);
    const pid_t compiler = fork();
    if (compiler == 0) {
        const Workshop workshop = open_workshop(*state);
        make_file(arena_of(state), workshop.folder, "half", 0);
        dprintf(channel[1], "%s", workshop.folder);
        raise(SIGKILL);
    }
    close(channel[1]);
    /* The sweeper holds the channel open until it has finished. */
    char folder[4096] = {0};
    FILE *stream = fdopen(channel[0], "r");
    assert_true(fread(folder, 1, sizeof folder - 1, stream) > 0);
    fclose(stream);
    assert_int_equal(waitpid(compiler, NULL, 0), compiler);
    assert_false(exists(folder));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(the_hash_is_sha256),
        ARENA_TEST(a_key_knows_where_words_end),
        ARENA_TEST(an_entry_is_private_and_outlives_its_removal),
        ARENA_TEST(a_doubtful_entry_is_not_used),
        ARENA_TEST(pruning_keeps_what_was_used_last),
        ARENA_TEST(the_folder_is_the_first_that_can_be_used),
        ARENA_TEST(a_workshop_goes_even_if_the_compiler_is_killed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
