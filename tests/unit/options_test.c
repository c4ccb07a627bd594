#include "cli/options.h"

#include "arena_fixture.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static Options accept(Diagnostics *diagnostics, const char *const *words) {
    Options options;
    const bool accepted = options_parse(diagnostics, words, &options);
    assert_string_equal(printed(diagnostics), "");
    assert_true(accepted);
    return options;
}

static void expect_refusal(Diagnostics *diagnostics, const char *const *words, const char *phrase) {
    Diagnostics fresh = {.arena = diagnostics->arena};
    Options options;
    assert_false(options_parse(&fresh, words, &options));
    expect_within(printed(&fresh), phrase);
}

static void expect_words(Words words, const char *const *expected) {
    int count = 0;
    for (; expected[count]; count++)
        assert_string_equal(count < words.count ? words.items[count] : "", expected[count]);
    assert_int_equal(words.count, count);
}

static void values_are_attached_or_follow(void **state) {
    const Options options = accept(*state, WORDS("-Da=1", "p.sim", "-D", "b=x==1", "-o", "out",
                                                 "--cpu", "znver4", "--emit=asm"));
    assert_int_equal(options.command, COMMAND_BUILD);
    expect_words(options.sources, WORDS("p.sim"));
    expect_words(options.definitions, WORDS("a=1", "b=x==1"));
    assert_string_equal(options.output, "out");
    assert_string_equal(options.cpu, "znver4");
    assert_true(options.emits && options.emit == EMIT_ASSEMBLY);
}

static void run_passes_on_what_is_the_programs(void **state) {
    const Options options = accept(*state, WORDS("run", "k=1", "p.sim", "--threads=2", "-D", "n=3",
                                                 "--output", "a=b", "--quiet", "f=m.msh"));
    expect_words(options.sources, WORDS("p.sim"));
    expect_words(options.parameters, WORDS("k=1", "f=m.msh"));
    expect_words(options.program_arguments,
                 WORDS("k=1", "--threads", "2", "--output", "a=b", "--quiet", "f=m.msh"));
    assert_true(options.quiet);
}

static void help_is_the_programs_once_one_is_named(void **state) {
    assert_int_equal(accept(*state, WORDS("run", "--help")).command, COMMAND_HELP);
    assert_int_equal(accept(*state, WORDS("p.sim", "-h")).command, COMMAND_HELP);
    assert_int_equal(accept(*state, WORDS("--version")).command, COMMAND_VERSION);
    expect_words(accept(*state, WORDS("run", "--help", "p.sim")).program_arguments,
                 WORDS("--help"));
}

static void check_takes_several_files(void **state) {
    expect_words(accept(*state, WORDS("check", "a.sim", "--", "-b.sim")).sources,
                 WORDS("a.sim", "-b.sim"));
}

static void misspellings_get_a_suggestion(void **state) {
    expect_refusal(*state, WORDS("rnu", "p.sim"), "did you mean 'run'?");
    expect_refusal(*state, WORDS("p.sim", "--emti=asm"), "did you mean '--emit'?");
    expect_refusal(*state, WORDS("run", "p.sim", "-threads", "2"), "did you mean '--threads'?");
    expect_refusal(*state, WORDS("run", "p.sim", "-output", "d"), "did you mean '--output'?");
}

static void wrong_calls_are_explained(void **state) {
    expect_refusal(*state, WORDS("run"), "no program");
    expect_refusal(*state, WORDS("a.sim", "b.sim"), "one program");
    expect_refusal(*state, WORDS("p.sim", "-"), "no option '-'");
    expect_refusal(*state, WORDS("p.sim", "-o"), "must be followed by");
    expect_refusal(*state, WORDS("p.sim", "-D", "order"), "NAME=VALUE");
    expect_refusal(*state, WORDS("p.sim", "--emit=c"), "llvm, asm or object");
    expect_refusal(*state, WORDS("p.sim", "k=2"), "'simc run'");
    expect_refusal(*state, WORDS("p.sim", "--json"), "'simc run'");
    expect_refusal(*state, WORDS("run", "p.sim", "--json=yes"), "takes no value");
    expect_refusal(*state, WORDS("check", "p.sim", "-o", "p"), "makes no code");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(values_are_attached_or_follow),
        ARENA_TEST(run_passes_on_what_is_the_programs),
        ARENA_TEST(help_is_the_programs_once_one_is_named),
        ARENA_TEST(check_takes_several_files),
        ARENA_TEST(misspellings_get_a_suggestion),
        ARENA_TEST(wrong_calls_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
