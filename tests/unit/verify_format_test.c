#include "format/format.h"
#include "format/verify.h"

#include "arena_fixture.h"

static const char PROGRAM[] = "## A length.\nparam a = 1 # one\nprint a+1\nif a { break }\n";

static bool verify(Diagnostics *diagnostics, const char *formatted) {
    const Source *source = source_from_text(diagnostics->arena, "a.sim", PROGRAM);
    Pieces pieces;
    assert_true(read_pieces(diagnostics, source, &pieces));
    return verify_formatted(diagnostics, pieces, formatted);
}

static void expect_refusal(Arena *arena, const char *formatted, const char *message) {
    Diagnostics diagnostics = {.arena = arena};
    assert_false(verify(&diagnostics, formatted));
    expect_within(printed(&diagnostics), message);
}

static void another_layout_passes(void **state) {
    assert_true(verify(*state, "## A length.\nparam a=1; # one\n\nprint a+1; if a {\nbreak\n}"));
}

static void each_kind_of_loss_is_found(void **state) {
    Arena *arena = arena_of(state);
    expect_refusal(arena, "## A length.\nparam a = 1. # one\nprint a+1\nif a { break }\n",
                   "a.sim:2:11: error: formatting would change the statement");
    expect_refusal(arena, "## A length.\nparam a = 1 # one\nprint a+1\n",
                   "a.sim:4:1: error: formatting would change the statement");
    expect_refusal(arena, "## A length.\nparam a = 1\nprint a+1\nif a { break }\n", "the comments");
    expect_refusal(arena, "## A length.\n\nparam a = 1 # one\nprint a+1\nif a { break }\n",
                   "the description");
    expect_refusal(arena, "## A length.\nparam a = 1 # one\nprint a + 1\nif a { break }\n",
                   "the label");
    expect_refusal(arena, "## A length.\nparam a = 1 # one print a+1\nif a { break\n",
                   "the program");
}

static void a_syntax_error_that_is_already_known_still_stops_it(void **state) {
    Diagnostics *diagnostics = *state;
    const Source *source = source_from_text(arena_of(state), "a.sim", "let a = (1\n");
    for (int i = 0; i < 2; i++) {
        assert_null(format_source(diagnostics, source));
        assert_int_equal(diagnostics->error_count, 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(another_layout_passes),
        ARENA_TEST(each_kind_of_loss_is_found),
        ARENA_TEST(a_syntax_error_that_is_already_known_still_stops_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
