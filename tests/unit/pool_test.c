#include "base/memory.h"
#include "base/pool.h"
#include "base/profile.h"

#include "expect.h"

#include <string.h>

static void arrays_are_zeroed_and_aligned(void **state) {
    (void)state;
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    for (size_t count = 0; count < 200; count++) {
        unsigned char *array = sim_pool_array(&pool, count, 3);
        assert_non_null(array);
        assert_int_equal((uintptr_t)array % 64, 0);
        for (size_t i = 0; i < 3 * count; i++)
            assert_int_equal(array[i], 0);
        memset(array, 0xFF, 3 * count);
    }
}

static void resizing_any_array_keeps_its_items_and_the_other_arrays(void **state) {
    (void)state;
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    char *arrays[3];
    for (int i = 0; i < 3; i++)
        arrays[i] = memset(sim_pool_array(&pool, 4, 1), 'a' + i, 4);
    arrays[1] = sim_pool_resize(&pool, arrays[1], 1000, 1);
    arrays[0] = sim_pool_resize(&pool, arrays[0], 2, 1);
    arrays[0] = sim_pool_resize(&pool, arrays[0], 5, 1);
    assert_memory_equal(arrays[0], "aa\0\0\0", 5);
    assert_memory_equal(arrays[1], "bbbb\0\0", 6);
    assert_memory_equal(arrays[2], "cccc", 4);
}

static SimStatus list_squares(Pool *pool, int count, int **squares) {
    size_t capacity = 0;
    for (int i = 0; i < count; i++) {
        SIM_GROW(pool, *squares, i, capacity);
        (*squares)[i] = i * i;
    }
    return SIM_OK;
}

static void a_released_pool_serves_again(void **state) {
    (void)state;
    Context context = {.threads = 1};
    Pool pool = {.context = &context};
    for (int round = 0; round < 2; round++) {
        int *squares = NULL;
        expect_ok(list_squares(&pool, 1000, &squares));
        assert_non_null(squares);
        for (int i = 0; squares && i < 1000; i++)
            assert_int_equal(squares[i], i * i);
        sim_pool_release(&pool);
        assert_null(pool.blocks);
    }
}

static void an_impossible_size_fails_and_keeps_the_old_array(void **state) {
    (void)state;
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    char *array = memset(sim_pool_array(&pool, 4, 1), 'a', 4);
    assert_null(sim_pool_resize(&pool, array, SIZE_MAX / 8 + 2, 8));
    assert_non_null(strstr(context.message, "out of memory"));
    assert_memory_equal(array, "aaaa", 4);
}

/* Nothing is touched, so calloc alone would grant both. */
static void memory_that_is_promised_is_not_promised_again(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* its allocator keeps no totals */
#endif
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    const size_t most = sim_available_memory() / 4 * 3;
    void *first = sim_pool_array(&pool, most, 1);
    assert_non_null(first);
    assert_null(sim_pool_array(&pool, most, 1));
    assert_non_null(strstr(context.message, "are available"));
    sim_pool_free(&pool, first);
    assert_non_null(sim_pool_array(&pool, most, 1));
}

static void memory_is_charged_to_the_phase_that_took_it(void **state) {
    (void)state;
    Profile profile = {0};
    Context context = {.threads = 1, .profile = &profile};
    SIM_SCRATCH(pool, &context);
    void *array;
    {
        SIM_PHASE(&profile, PHASE_MESH);
        array = sim_pool_array(&pool, 100, 8);
        sim_pool_array(&pool, 5, 1);
    }
    sim_pool_resize(&pool, array, 200, 8);
    assert_int_equal(profile.held[PHASE_MESH], 5);
    assert_int_equal(profile.held[PHASE_PROGRAM], 1600);
    sim_pool_release(&pool);
    assert_int_equal(profile.held[PHASE_MESH] + profile.held[PHASE_PROGRAM], 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arrays_are_zeroed_and_aligned),
        cmocka_unit_test(resizing_any_array_keeps_its_items_and_the_other_arrays),
        cmocka_unit_test(a_released_pool_serves_again),
        cmocka_unit_test(an_impossible_size_fails_and_keeps_the_old_array),
        cmocka_unit_test(memory_that_is_promised_is_not_promised_again),
        cmocka_unit_test(memory_is_charged_to_the_phase_that_took_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
