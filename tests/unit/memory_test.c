#include "base/memory.h"

#include "test_files.h"

#include <sys/stat.h>

/* Also makes the folders on the way. */
static void put_text(Folder *folder, const char *name, const char *text) {
    for (const char *end = strchr(name, '/'); end; end = strchr(end + 1, '/')) {
        char parent[PATH_SIZE];
        snprintf(parent, sizeof parent, "%.*s", (int)(end - name), name);
        mkdir(path_in(folder, parent), S_IRWXU);
    }
    put_bytes(folder, name, text, strlen(text));
}

static void without_limits_the_machine_decides(void **state) {
    (void)state;
    TEST_FOLDER(root);
    assert_int_equal(sim_system_memory(root.path), SIZE_MAX);
    put_text(&root, "proc/meminfo", "MemTotal:  900 kB\nMemFree:  7 kB\nMemAvailable:  800 kB\n");
    put_text(&root, "proc/self/cgroup", "4:memory:/\n0::/job\n");
    put_text(&root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    put_text(&root, "sys/fs/cgroup/job/memory.max", "max\n");
    assert_int_equal(sim_system_memory(root.path), 800 * 1024);
}

static void the_tightest_group_above_the_process_decides(void **state) {
    (void)state;
    TEST_FOLDER(root);
    put_text(&root, "proc/meminfo", "MemAvailable:  800 kB\n");
    put_text(&root, "proc/self/cgroup", "0::/user/job\n");
    put_text(&root, "sys/fs/cgroup/user/job/memory.max", "5000\n");
    put_text(&root, "sys/fs/cgroup/user/job/memory.current", "1000\n");
    assert_int_equal(sim_system_memory(root.path), 4000);
    put_text(&root, "sys/fs/cgroup/user/memory.max", "9000\n");
    put_text(&root, "sys/fs/cgroup/user/memory.current", "9500\n");
    assert_int_equal(sim_system_memory(root.path), 0);
    put_text(&root, "sys/fs/cgroup/user/memory.stat",
             "anon 7500\ninactive_file 1200\nactive_file 800\n");
    assert_int_equal(sim_system_memory(root.path), 1500);
}

/* It is told the group's name on the host, but sees that group at the top. */
static void a_container_finds_its_group_of_the_first_version(void **state) {
    (void)state;
    TEST_FOLDER(root);
    put_text(&root, "proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/1f\n0::/\n");
    put_text(&root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    put_text(&root, "sys/fs/cgroup/memory/memory.usage_in_bytes", "3000\n");
    put_text(&root, "sys/fs/cgroup/memory/memory.stat",
             "cache 1\ninactive_file 1\ntotal_inactive_file 200\ntotal_active_file 300\n");
    assert_int_equal(sim_system_memory(root.path), 4500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_limits_the_machine_decides),
        cmocka_unit_test(the_tightest_group_above_the_process_decides),
        cmocka_unit_test(a_container_finds_its_group_of_the_first_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
