#include "base/spelling.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static const char *suggest(const char *written, const char *first, const char *second) {
    Spelling spelling = {.written = written};
    sim_spelling_offer(&spelling, first);
    sim_spelling_offer(&spelling, second);
    return spelling.best ? spelling.best : "";
}

static void one_slip_is_forgiven(void **state) {
    (void)state;
    assert_string_equal(suggest("xmn", "xmax", "xmin"), "xmin");
    assert_string_equal(suggest("conductivty", "capacity", "conductivity"), "conductivity");
    assert_string_equal(suggest("gradd", "grid", "grad"), "grad");
}

static void a_swap_is_one_slip(void **state) {
    (void)state;
    assert_string_equal(suggest("lte", "for", "let"), "let");
}

static void case_is_free(void **state) {
    (void)state;
    assert_string_equal(suggest("XMIN", "ymin", "xmin"), "xmin");
    assert_string_equal(suggest("Ω", "ρ", "ω"), "ω");
}

static void one_letter_suggests_only_its_other_case(void **state) {
    (void)state;
    assert_string_equal(suggest("k", "u", "k2"), "");
    assert_string_equal(suggest("ρ", "μ", "ν"), "");
    assert_string_equal(suggest("t", "u", "T"), "T");
}

static void the_first_of_equals_is_kept(void **state) {
    (void)state;
    assert_string_equal(suggest("wmin", "xmin", "ymin"), "xmin");
}

static void distant_and_identical_names_are_not_suggested(void **state) {
    (void)state;
    assert_string_equal(suggest("inlet", "wall", "inlet"), "");
    assert_string_equal(suggest("", "a", "abc"), "");
}

static void a_very_long_name_is_passed_over(void **state) {
    (void)state;
    char name[500] = {0};
    memset(name, 'a', sizeof name - 1);
    assert_string_equal(suggest(name, name + 1, "a"), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_slip_is_forgiven),
        cmocka_unit_test(a_swap_is_one_slip),
        cmocka_unit_test(case_is_free),
        cmocka_unit_test(one_letter_suggests_only_its_other_case),
        cmocka_unit_test(the_first_of_equals_is_kept),
        cmocka_unit_test(distant_and_identical_names_are_not_suggested),
        cmocka_unit_test(a_very_long_name_is_passed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
