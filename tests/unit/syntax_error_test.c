#include "syntax/parse.h"

#include "arena_fixture.h"

static Block parse(Diagnostics *diagnostics, const char *text) {
    *diagnostics = (Diagnostics){.arena = diagnostics->arena};
    return parse_program(diagnostics, source_from_text(diagnostics->arena, "a.sim", text));
}

/* The text has one error, and what is printed holds both phrases. */
static void expect_error(Diagnostics *diagnostics, const char *text, const char *message,
                         const char *hint) {
    parse(diagnostics, text);
    expect_within(printed(diagnostics), message);
    expect_within(printed(diagnostics), hint);
    if (diagnostics->error_count != 1)
        fail_msg("more than one error:\n%s", printed(diagnostics));
}

static const char *repeat(Arena *arena, const char *text, int count) {
    const size_t length = strlen(text);
    char *result = NEW_ARRAY(arena, char, length *(size_t)count + 1);
    for (size_t i = 0; i < length * (size_t)count; i++)
        result[i] = text[i % length];
    return result;
}

static void a_missing_word_is_named(void **state) {
    expect_error(*state, "over m a = b", "1:8: error: expected ':' after the region", "example");
    expect_error(*state, "over m: a\n", "1:10: error: expected '=' after the left side", "example");
    expect_error(*state, "fix u = 0", "expected 'on' after the value", "example");
    expect_error(*state, "fix u = on m", "expected an expression after '='", "example");
    expect_error(*state, "let a = f(b c)", "expected ',' or ')' after 'b'", "may be missing");
    expect_error(*state, "let a =\nlet b = 1", "1:8: error: expected an expression", "");
}

static void an_unclosed_bracket_is_shown_where_it_opens(void **state) {
    expect_error(*state, "let a = f(1, (2)\nlet b = 1", "1:10: error: this '(' is never closed",
                 "");
    expect_error(*state, "if a { print b[0 }", "1:15: error: this '[' is never closed", "");
    expect_error(*state, "let a = (1, 2]", "1:9: error: this '(' is closed by a ']'", "");
    expect_error(*state, "let a = 1)", "1:10: error: this ')' has nothing to close", "");
    expect_error(*state, "let a = f(\"b)", "1:11: error: this text has no closing", "");
}

static void a_missing_brace_is_found_by_indentation(void **state) {
    expect_error(*state, "while a {\n  if b {\n    break\n  break\n}", "2:8: error: this '{'",
                 "'}'");
    expect_error(*state, "while a {\n  if b {\n    break\n}\nbreak", "2:8: error: this '{'", "'}'");
    expect_error(*state, "material s on m { k = 1\nlet a = 1\nlet b = 2", "1:17: error: this",
                 "'}'");
    expect_error(*state, "while a {\nbreak\nbreak", "1:9: error: this '{' is never closed", "'}'");
    expect_error(*state, "break\n}", "2:1: error: this '}' has nothing to close", "");
}

static void the_two_equals_signs_are_told_apart(void **state) {
    expect_error(*state, "check a = b", "1:9:", "write '=='");
    expect_error(*state, "if a = b { break }", "1:6:", "write '=='");
    expect_error(*state, "over m: a == b", "expected '='", "write '=' here");
    expect_error(*state, "let a == b", "expected '='", "write '=' here");
}

static void habits_from_elsewhere_get_a_translation(void **state) {
    expect_error(*state, "let a = 2x", "'2x'", "2*x");
    expect_error(*state, "let a = 2(x)", "found '('", "'*'");
    expect_error(*state, "let a = x**2", "'**'", "x^2");
    expect_error(*state, "let a = [1, 2]", "found ','", "(a, b)");
    expect_error(*state, "let a = (1, 2; 3, 4)", "';'", "by rows");
    expect_error(*state, "let a = 0 < x < 1", "1:15:", "do not chain");
    expect_error(*state, "let a = b % 2", "found '%'", "mod(a, b)");
    expect_error(*state, "k = 2", "cannot start with 'k'", "'let k = ...'");
    expect_error(*state, "let a = \"C:\\data\"", "'\\d'", "'/'");
}

static void keywords_are_recognised_misused_or_misspelt(void **state) {
    expect_error(*state, "let field = 1", "1:5: error: 'field' is a keyword", "another name");
    expect_error(*state, "let a = f(1,\n mesh)", "2:2: error: 'mesh' is a keyword", "");
    expect_error(*state, "equaton e {\n  over m: a = b\n}", "1:1:", "did you mean 'equation'?");
    expect_error(*state, "check a == b withn 1", "1:14:", "did you mean 'within'?");
}

static void a_line_cannot_start_with_an_operator(void **state) {
    expect_error(*state, "let a = b\n  - c", "2:3: error: a statement cannot start", "line above");
    expect_error(*state, "material s on m {\n k = 1\n  + T\n}", "3:3:", "move the '+'");
}

static void foreign_characters_are_named(void **state) {
    expect_error(*state, "let a = b×c", "1:10: error: '×' (U+00D7)", "cross(a, b)");
    expect_error(*state, "print “a”", "U+201C", "straight double quotes");
    expect_error(*state, "let a = b – c", "U+2013", "dash");
    expect_error(*state, "let a = x²", "U+00B2", "x^2");
    expect_error(*state, "let a\x01 = 1", "invisible character here (U+0001)", "delete");
    expect_error(*state, "let caf\xE9 = 1", "the byte 0xE9 is not UTF-8", "encoding");
}

static void numbers_must_fit(void **state) {
    expect_error(*state, "let a = 1e309", "too large", "");
    expect_error(*state, "let a = 1e-999", "too small", "");
}

static void parsing_goes_on_after_an_error(void **state) {
    Diagnostics *diagnostics = *state;
    const Block program = parse(diagnostics, "let a = *\nequation e {\n fix u\n use f\n}\n"
                                             "for 1 {\n break\n}\nlet b = 2 3; let c = 1");
    assert_int_equal(diagnostics->error_count, 4);
    assert_int_equal(program.count, 2);
    assert_int_equal(program.items[0]->body.count, 1);
    assert_string_equal(program.items[1]->name, "c");
}

static void a_flood_of_errors_is_cut_short(void **state) {
    Diagnostics *diagnostics = *state;
    parse(diagnostics, repeat(diagnostics->arena, "?\n", 10000));
    assert_in_range(diagnostics->error_count, 10, 30);
    expect_within(printed(diagnostics), "more syntax errors");
}

static void depth_is_limited(void **state) {
    Arena *arena = arena_of(state);
    const char *shapes[][4] = {{"let a = ", "1 + ", "1", ""},
                               {"let a = ", "f(", "1", ")"},
                               {"", "for i in r { ", "", "}"},
                               {"", "if a {} else ", "{}", ""}};
    const int depths[] = {MAX_SYNTAX_DEPTH - 10, MAX_SYNTAX_DEPTH + 1, 20 * MAX_SYNTAX_DEPTH};
    for (size_t s = 0; s < SIM_COUNT_OF(shapes); s++)
        for (size_t d = 0; d < SIM_COUNT_OF(depths); d++) {
            const char *text = arena_format(arena, "%s%s%s%s", shapes[s][0],
                                            repeat(arena, shapes[s][1], depths[d]), shapes[s][2],
                                            repeat(arena, shapes[s][3], depths[d]));
            if (depths[d] > MAX_SYNTAX_DEPTH)
                expect_error(*state, text, "levels deep", "");
            else
                assert_int_equal(parse(*state, text).count, 1);
        }
}

static void a_definition_is_exactly_one_expression(void **state) {
    const char *texts[] = {"", "1 2", "1; 2", "(1", "a = 1", "{", "let"};
    for (size_t i = 0; i < SIM_COUNT_OF(texts); i++) {
        Diagnostics diagnostics = {.arena = arena_of(state)};
        assert_null(
            parse_expression(&diagnostics, source_from_text(diagnostics.arena, "-D", texts[i])));
        assert_int_equal(diagnostics.error_count, 1);
    }
}

/* No statement may vanish without a report, whatever the order of the tokens. */
static void random_tokens_parse_or_are_reported(void **state) {
    (void)state;
    const char *words[] = {"let", "if", "else", "then", "over", "material", "on",   "print", "in",
                           "a",   "1",  "=",    "==",   "-",    ",",        ":",    ".",     ";",
                           "(",   ")",  "[",    "]",    "{",    "}",        "\n  ", "\n",    "\""};
    uint32_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        Arena arena;
        arena_init(&arena);
        const char *text = "";
        for (int i = 0; i < trial % 16; i++) {
            seed = seed * 1664525 + 1013904223;
            text = arena_format(&arena, "%s %s", text, words[(seed >> 16) % SIM_COUNT_OF(words)]);
        }
        Diagnostics diagnostics = {.arena = &arena};
        const Block program = parse(&diagnostics, text);
        if (program.count == 0 && text[strspn(text, " ;\n")])
            expect_within(printed(&diagnostics), "error: ");
        arena_release(&arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(a_missing_word_is_named),
        ARENA_TEST(an_unclosed_bracket_is_shown_where_it_opens),
        ARENA_TEST(a_missing_brace_is_found_by_indentation),
        ARENA_TEST(the_two_equals_signs_are_told_apart),
        ARENA_TEST(habits_from_elsewhere_get_a_translation),
        ARENA_TEST(keywords_are_recognised_misused_or_misspelt),
        ARENA_TEST(a_line_cannot_start_with_an_operator),
        ARENA_TEST(foreign_characters_are_named),
        ARENA_TEST(numbers_must_fit),
        ARENA_TEST(parsing_goes_on_after_an_error),
        ARENA_TEST(a_flood_of_errors_is_cut_short),
        ARENA_TEST(depth_is_limited),
        ARENA_TEST(a_definition_is_exactly_one_expression),
        ARENA_TEST(random_tokens_parse_or_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
