#include "base/output_file.h"

#include "test_files.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define PUT(folder, name, literal) put_bytes(folder, name, literal, sizeof(literal) - 1)

static int entry_count(const Folder *folder) {
    DIR *listing = opendir(folder->path);
    int count = -2; /* for . and .. */
    while (listing && readdir(listing))
        count++;
    if (listing)
        closedir(listing);
    return count;
}

static SimStatus write_text(Context *context, FILE *stream, const void *text) {
    (void)context;
    fputs(text, stream);
    return SIM_OK;
}

static SimStatus give_up(Context *context, FILE *stream, const void *text) {
    fputs(text, stream);
    return SIM_FAIL(context, SIM_SOLVE_FAILED, "gave up");
}

static void every_encoding_gives_utf8(void **state) {
    (void)state;
    TEST_FOLDER(f);
    assert_string_equal(content_of(&f, PUT(&f, "a", "\xEF\xBB\xBFρ")), "ρ");
    assert_string_equal(content_of(&f, PUT(&f, "a", "\xFF\xFEk\0\xC1\x03\x12\x22\x35\xD8\x0C\xDF")),
                        "kρ−𝜌");
    assert_string_equal(content_of(&f, PUT(&f, "a", "\xFE\xFF\0k\x03\xC1\xD8\x35")), "kρ\uFFFD");
    assert_string_equal(content_of(&f, PUT(&f, "a", "p\0r\0i\0n\0t\0 \0k\0\n\0")), "print k\n");
    assert_string_equal(content_of(&f, PUT(&f, "a", "")), "");
}

static void only_text_has_its_line_ends_changed(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *path = PUT(&f, "a", "a\r\nb\rc\0\r");
    InputFile file;
    expect_ok(sim_input_read(&f.pool, path, &file));
    assert_int_equal(file.size, 8);
    assert_memory_equal(file.bytes, "a\r\nb\rc\0\r", 9);
    expect_ok(sim_input_read_text(&f.pool, path, &file));
    assert_int_equal(file.size, 7);
    assert_memory_equal(file.bytes, "a\nb\nc\0\n", 8);
}

static void a_failed_read_tells_its_cause(void **state) {
    (void)state;
    TEST_FOLDER(f);
    InputFile file;
    expect_refusal(&f, sim_input_read(&f.pool, f.path, &file), "it is a folder");
    expect_refusal(&f, sim_input_read(&f.pool, path_in(&f, "a"), &file), "/a': there is no such");
    expect_refusal(&f, sim_input_read(&f.pool, PUT(&f, "b", "\xFF\xFEk"), &file), "UTF-16");
}

static void the_first_folder_that_holds_a_file_gives_its_path(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *folders[] = {path_in(&f, "none"), f.path}, *expected = PUT(&f, "a", ""), *path;
    expect_ok(sim_input_find(&f.pool, "a", folders, 2, &path));
    assert_string_equal(path, expected);
    expect_ok(sim_input_find(&f.pool, expected, folders, 0, &path));
    assert_string_equal(path, expected);
    expect_refusal(&f, sim_input_find(&f.pool, "b", folders, 2, &path), "/none' or in '");
}

static void a_file_gets_its_folders_and_the_permissions_of_the_umask(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *path = path_in(&f, "new//résultats 1/a");
    const mode_t mask = umask(027);
    expect_ok(sim_output_write(&f.context, path, write_text, "text"));
    umask(mask);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
    assert_string_equal(content_of(&f, path), "text");
}

static void a_failed_writer_leaves_the_earlier_file(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *path = PUT(&f, "a", "earlier");
    assert_int_equal(sim_output_write(&f.context, path, give_up, "later"), SIM_SOLVE_FAILED);
    assert_string_equal(content_of(&f, path), "earlier");
    assert_int_equal(entry_count(&f), 1);
}

static void running_out_of_room_leaves_the_earlier_file(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *path = PUT(&f, "a", "earlier");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    const SimStatus status = sim_output_write(&f.context, path, write_text, "too long");
    setrlimit(RLIMIT_FSIZE, &before);
    expect_refusal(&f, status, "larger than is allowed");
    assert_string_equal(content_of(&f, path), "earlier");
    assert_int_equal(entry_count(&f), 1);
}

static void a_path_that_cannot_be_a_file_is_refused(void **state) {
    (void)state;
    TEST_FOLDER(f);
    PUT(&f, "a", "");
    expect_refusal(&f, sim_output_write(&f.context, f.path, write_text, ""), "it is a folder");
    expect_refusal(&f, sim_output_write(&f.context, path_in(&f, "a/b"), write_text, ""),
                   "a file, not a folder");
}

static void a_read_only_folder_is_refused(void **state) {
    (void)state;
    if (geteuid() == 0)
        skip();
    TEST_FOLDER(f);
    expect_ok(sim_make_folders(&f.context, path_in(&f, "locked"), 0500));
    expect_refusal(&f, sim_output_write(&f.context, path_in(&f, "locked/a"), write_text, ""),
                   "permission denied");
}

static SimStatus write_while_another_writes(Context *context, FILE *stream, const void *path) {
    fputs("outer", stream);
    return sim_output_write(context, path, write_text, "the inner one");
}

static void two_writers_of_one_file_do_not_mix(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const char *path = path_in(&f, "a");
    expect_ok(sim_output_write(&f.context, path, write_while_another_writes, path));
    assert_string_equal(content_of(&f, path), "outer");
    assert_int_equal(entry_count(&f), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_utf8),
        cmocka_unit_test(only_text_has_its_line_ends_changed),
        cmocka_unit_test(a_failed_read_tells_its_cause),
        cmocka_unit_test(the_first_folder_that_holds_a_file_gives_its_path),
        cmocka_unit_test(a_file_gets_its_folders_and_the_permissions_of_the_umask),
        cmocka_unit_test(a_failed_writer_leaves_the_earlier_file),
        cmocka_unit_test(running_out_of_room_leaves_the_earlier_file),
        cmocka_unit_test(a_path_that_cannot_be_a_file_is_refused),
        cmocka_unit_test(a_read_only_folder_is_refused),
        cmocka_unit_test(two_writers_of_one_file_do_not_mix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
