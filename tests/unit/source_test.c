#include "syntax/source.h"
#include "syntax/unicode.h"

#include "arena_fixture.h"

/* The first place where `part` occurs in a source of this text. */
static Span find(Arena *arena, const char *text, const char *part) {
    const int start = (int)(strstr(text, part) - text);
    return (Span){source_from_text(arena, "a.sim", text), start, start + (int)strlen(part)};
}

static void columns_count_characters(void **state) {
    Arena *arena = arena_of(state);
    assert_string_equal(span_place(arena, find(arena, "a\n\nρ = 密x\n", "x")), "a.sim:3:6");
    assert_string_equal(span_place(arena, find(arena, "a\nb", "\n")), "a.sim:1:2");
    assert_int_equal(span_line(find(arena, "a\nb", "b")), 2);
}

static void the_caret_is_placed_by_width(void **state) {
    Arena *arena = arena_of(state);
    assert_string_equal(span_excerpt(arena, find(arena, "\t密 ρ\u0302 xyz + 1\nnext", "xyz")),
                        "        密 ρ\u0302 xyz + 1\n"
                        "             ^~~\n");
}

static void an_excerpt_is_one_line_without_control_characters(void **state) {
    Arena *arena = arena_of(state);
    assert_string_equal(span_excerpt(arena, find(arena, "\x1b f(a,\n b)", "f(a,\n b)")),
                        "    \uFFFD f(a,\n"
                        "      ^~~~\n");
}

static void a_very_long_line_is_cut(void **state) {
    Arena *arena = arena_of(state);
    const char *text = arena_format(arena, "%5000s%5000s", "here", "end");
    const char *excerpt = span_excerpt(arena, find(arena, text, "here"));
    const char *marks = strchr(excerpt, '\n') + 1;
    assert_in_range(strlen(excerpt), 1, 600);
    assert_int_equal(strstr(excerpt, "here") - excerpt, strchr(marks, '^') - marks);
}

static void a_spans_text_drops_comments_but_not_from_texts(void **state) {
    Arena *arena = arena_of(state);
    const char *text = "f(a, # \"one\n    \"b  \\\" # c\")";
    assert_string_equal(span_text(arena, find(arena, text, text)), "f(a, \"b  \\\" # c\")");
}

static void a_missing_file_leaves_its_reason(void **state) {
    Arena *arena = arena_of(state);
    assert_null(source_read(arena, "no/such/program.sim"));
    expect_within(arena->context.message, "no/such/program.sim");
}

static void every_character_survives_encoding(void **state) {
    Utf8 text = {0};
    for (uint32_t code = 1; code <= 0x10FFFF; code++) {
        text.count = 0;
        utf8_append(arena_of(state), &text, code);
        const Character read = character_at(utf8_finish(arena_of(state), &text));
        assert_int_equal(read.valid, code < 0xD800 || code > 0xDFFF);
        assert_true(!read.valid || (read.code == code && read.length == text.count - 1));
    }
    assert_false(character_at("\xC0\xAF").valid);
    assert_false(character_at("\xE2\x88").valid);
}

static void a_report_prints_with_its_hint_and_notes(void **state) {
    Diagnostics *diagnostics = *state;
    const Span use = find(diagnostics->arena, "let a\nuse bb", "bb");
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, use, "no '%s'", "bb");
    add_hint(diagnostics, entry, "try %d", 2);
    add_note(diagnostics, entry, (Span){use.source, 4, 5}, "declared here");
    report(diagnostics, SEVERITY_WARNING, (Span){0}, "nowhere");
    assert_int_equal(diagnostics->error_count, 1);
    assert_string_equal(printed(diagnostics), "a.sim:2:5: error: no 'bb'\n"
                                              "    use bb\n"
                                              "        ^~\n"
                                              "hint: try 2\n"
                                              "a.sim:1:5: note: declared here\n"
                                              "    let a\n"
                                              "        ^\n"
                                              "simc: warning: nowhere\n");
}

static void a_place_is_reported_once(void **state) {
    Diagnostics *diagnostics = *state;
    const Span span = find(diagnostics->arena, "abc", "b");
    report(diagnostics, SEVERITY_ERROR, span, "first");
    add_hint(diagnostics, report(diagnostics, SEVERITY_ERROR, span, "second"), "unseen");
    report(diagnostics, SEVERITY_ERROR, (Span){0}, "one");
    report(diagnostics, SEVERITY_ERROR, (Span){0}, "another");
    assert_int_equal(diagnostics->error_count, 3);
    assert_null(diagnostics->entries.items[0]->hint);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(columns_count_characters),
        ARENA_TEST(the_caret_is_placed_by_width),
        ARENA_TEST(an_excerpt_is_one_line_without_control_characters),
        ARENA_TEST(a_very_long_line_is_cut),
        ARENA_TEST(a_spans_text_drops_comments_but_not_from_texts),
        ARENA_TEST(a_missing_file_leaves_its_reason),
        ARENA_TEST(every_character_survives_encoding),
        ARENA_TEST(a_report_prints_with_its_hint_and_notes),
        ARENA_TEST(a_place_is_reported_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
