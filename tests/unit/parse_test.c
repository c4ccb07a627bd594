#include "syntax/parse.h"

#include "arena_fixture.h"

static const char *show(Arena *arena, const Syntax *syntax);

static const char *show_arguments(Arena *arena, Arguments arguments) {
    const char *text = "";
    for (int i = 0; i < arguments.count; i++) {
        const Argument *argument = &arguments.items[i];
        text = arena_format(arena, "%s %s%s%s%s%s", text, argument->name ? argument->name : "",
                            argument->name ? "=" : "", show(arena, argument->value),
                            argument->unit ? "@" : "", show(arena, argument->unit));
    }
    return text;
}

/* The tree in prefix notation. */
static const char *show(Arena *arena, const Syntax *syntax) {
    if (!syntax)
        return "";
    const char *left = show(arena, syntax->left);
    const char *right = show(arena, syntax->right);
    const char *arguments = show_arguments(arena, syntax->arguments);
    switch (syntax->kind) {
    case SYNTAX_NUMBER:
        return arena_format(arena, "%g", syntax->number);
    case SYNTAX_IMAGINARY:
        return arena_format(arena, "%gi", syntax->number);
    case SYNTAX_TEXT:
        return arena_format(arena, "'%s'", syntax->text);
    case SYNTAX_NAME:
        return syntax->text;
    case SYNTAX_TUPLE:
        return arena_format(arena, "(tuple%s)", arguments);
    case SYNTAX_UNIT:
        return arena_format(arena, "%s[%s]", left, right);
    case SYNTAX_UNARY:
        return arena_format(arena, "(%s %s)", operator_spelling(syntax->operation), left);
    case SYNTAX_BINARY:
        return arena_format(arena, "(%s %s %s)", operator_spelling(syntax->operation), left, right);
    case SYNTAX_IF:
        return arena_format(arena, "(if %s %s %s)", show(arena, syntax->condition), left, right);
    case SYNTAX_CALL:
        return arena_format(arena, "(call %s%s)", left, arguments);
    case SYNTAX_INDEX:
        return arena_format(arena, "(index %s%s)", left, arguments);
    case SYNTAX_BROKEN:
        break;
    case SYNTAX_MEMBER:
        return arena_format(arena, "%s.%s", left, syntax->text);
    }
    return "?";
}

static const char *show_block(Arena *arena, Block block);

/* The keyword, and each field that is set under its initial. */
static const char *show_statement(Arena *arena, const Statement *statement) {
    const char *fields[][2] = {
        {" n:", statement->name ? statement->name : ""},
        {" r:", show(arena, statement->region)},
        {" o:", show_arguments(arena, statement->options)},
        {" t:", show(arena, statement->target)},
        {" v:", show(arena, statement->value)},
        {" a:", show_arguments(arena, statement->arguments)},
        {statement->percent ? " %:" : " w:", show(arena, statement->tolerance)},
        {" b:", show_block(arena, statement->body)},
        {" e:", show_block(arena, statement->otherwise)}};
    const char *text = span_text(arena, statement->keyword);
    for (size_t i = 0; i < SIM_COUNT_OF(fields); i++)
        if (*fields[i][1])
            text = arena_format(arena, "%s%s%s", text, fields[i][0], fields[i][1]);
    return text;
}

static const char *show_block(Arena *arena, Block block) {
    const char *text = "";
    for (int i = 0; i < block.count; i++)
        text = arena_format(arena, "%s{%s}", text, show_statement(arena, block.items[i]));
    return text;
}

static Block parse(Diagnostics *diagnostics, const char *text) {
    const Block program =
        parse_program(diagnostics, source_from_text(diagnostics->arena, "a.sim", text));
    assert_string_equal(printed(diagnostics), "");
    return program;
}

static void expect_program(Diagnostics *diagnostics, const char *text, const char *tree) {
    assert_string_equal(show_block(diagnostics->arena, parse(diagnostics, text)), tree);
}

static void expect_tree(Diagnostics *diagnostics, const char *text, const char *tree) {
    const Syntax *syntax =
        parse_expression(diagnostics, source_from_text(diagnostics->arena, "-D", text));
    assert_string_equal(printed(diagnostics), "");
    assert_string_equal(show(diagnostics->arena, syntax), tree);
}

static void operators_bind_in_their_order(void **state) {
    expect_tree(*state, "a or b and not c < d + e*f", "(or a (and b (not (< c (+ d (* e f))))))");
    expect_tree(*state, "a - b - c/d/e", "(- (- a b) (/ (/ c d) e))");
    expect_tree(*state, "a <= b or a >= b or a != b", "(or (or (<= a b) (>= a b)) (!= a b))");
    expect_tree(*state, "if a > 0 then b else if c then d else e + 1",
                "(if (> a 0) b (if c d (+ e 1)))");
}

static void powers_bind_tighter_than_signs(void **state) {
    expect_tree(*state, "-x^2", "(- (^ x 2))");
    expect_tree(*state, "2^-1*3", "(* (^ 2 (- 1)) 3)");
    expect_tree(*state, "a^b^c", "(^ a (^ b c))");
    expect_tree(*state, "-a*b", "(* (- a) b)");
}

static void brackets_after_a_literal_are_a_unit(void **state) {
    expect_tree(*state, "t/40 [s]", "(/ t 40[s])");
    expect_tree(*state, "2i [W/(m*K)]", "2i[(/ W (* m K))]");
    expect_tree(*state, "(0, 1) [m][0]", "(index (tuple 0 1)[m] 0)");
    expect_tree(*state, "a*[Pa]", "(* a [Pa])");
    expect_tree(*state, "-5 [degC]", "(- 5[degC])");
    expect_tree(*state, "2 [in]", "2[in]");
}

static void brackets_after_anything_else_index(void **state) {
    expect_tree(*state, "(a + b)[0]", "(index (+ a b) 0)");
    expect_tree(*state, "f(a, b) [0, 1]", "(index (call f a b) 0 1)");
    expect_tree(*state, "((1, 2))[0]", "(index (tuple 1 2) 0)");
    expect_tree(*state, "m[\"outer wall\"]", "(index m 'outer wall')");
}

static void numbers_and_texts_have_their_values(void **state) {
    expect_tree(*state, "(12, 1.5, 1e-3, 2.E+2, .5, 1e2i)", "(tuple 12 1.5 0.001 200 0.5 100i)");
    expect_tree(*state, "\"a\\\"b\\\\c\\n # é\"", "'a\"b\\c\n # é'");
}

static void lists_may_end_in_a_comma(void **state) {
    expect_tree(*state, "f((1,), (1, 2,), a[0,], k = 2,)",
                "(call f (tuple 1) (tuple 1 2) (index a 0) k=2)");
    expect_program(*state, "function f(a,) = a", "{function n:f a: a= b:{= v:a}}");
}

static void keywords_may_name_members_and_arguments(void **state) {
    expect_tree(*state, "f(m.in, to = m.field,\n  mesh = 1)", "(call f m.in to=m.field mesh=1)");
    expect_program(*state, "print field = 1,\n mesh = 2", "{print a: field=1 mesh=2}");
}

static void names_hold_any_letter(void **state) {
    expect_tree(*state, "ρ₀*größe_2*密度*ℓ", "(* (* (* ρ₀ größe_2) 密度) ℓ)");
    expect_tree(*state, "\u00B5 + \u2126", "(+ \u03BC \u03A9)");
}

static void a_typeset_minus_and_spaces_are_accepted(void **state) {
    expect_tree(*state, "a\u00A0\u2212\u2009b\u2212c", "(- (- a b) c)");
}

static void every_declaration_parses(void **state) {
    const Block program = parse(*state, "import a; const a = 1; param a = 1; let a = 1; var a = 1\n"
                                        "mesh a = 1; region a = 1; field a = 1; coupling a = 1");
    assert_int_equal(program.count, 9);
    for (int i = 0; i < program.count; i++)
        assert_int_equal(program.items[i]->kind, STATEMENT_IMPORT + i);
    expect_program(*state, "function f(a, b = 1) { let c = a; return c }",
                   "{function n:f a: a= b=1 b:{let n:c v:a}{return v:c}}");
    expect_program(*state, "geometry g {\n a = 1\n b = 2\n}", "{geometry n:g a: a=1 b=2}");
    expect_program(*state, "material s on m.a { k = 1; c = 2 }", "{material n:s r:m.a a: k=1 c=2}");
    expect_program(*state, "equation e(u) { use f(u) }",
                   "{equation n:e a: u= b:{use v:(call f u)}}");
}

static void every_line_of_an_equation_parses(void **state) {
    expect_program(*state, "over m, degree = 4: a = b", "{over r:m o: degree=4 t:a v:b}");
    expect_program(*state, "pointwise q: a = b", "{pointwise n:q t:a v:b}");
    expect_program(*state, "fix u[1] = 0 on a + b", "{fix r:(+ a b) t:(index u 1) v:0}");
    expect_program(*state, "tie u on a to b", "{tie r:a t:u v:b}");
}

static void every_action_parses(void **state) {
    expect_program(*state, "solve e; solve e { set k = 2 }",
                   "{solve v:e}{solve v:e b:{set t:k v:2}}");
    expect_program(*state, "for i in r { while a { break } }",
                   "{for n:i v:r b:{while v:a b:{break}}}");
    expect_program(*state, "print a, b = c in [K]", "{print a: a b=c@K}");
    expect_program(*state, "write \"f\", every = 2: T; record \"g\": t; plot \"h\": q = T",
                   "{write o: every=2 t:'f' a: T}{record t:'g' a: t}{plot t:'h' a: q=T}");
    expect_program(*state, "check a; check a within 1; check a within 1e-4%",
                   "{check v:a}{check v:a w:1}{check v:a %:0.0001}");
}

static void else_may_start_a_line(void **state) {
    const char *tree = "{if v:a b:{break} e:{if v:b e:{break}}}";
    expect_program(*state, "if a { break } else if b {} else { break }", tree);
    expect_program(*state, "if a\n{\n break\n}\n# why\nelse if b {\n}\nelse\n{ break }\n", tree);
}

static void a_line_goes_on_where_it_is_unfinished(void **state) {
    expect_program(*state, "over m:\n a +\n\n # why\n b =\n f(1\n , 2\n)",
                   "{over r:m t:(+ a b) v:(call f 1 2)}");
    expect_program(*state, "let a =\n if b and\n c then\n d else\n e",
                   "{let n:a v:(if (and b c) d e)}");
    expect_program(*state, "\n;; # nothing\n", "");
}

static void documentation_belongs_to_the_line_below(void **state) {
    const Block program = parse(*state, "## The file.\n\nparam a = 1 ## aside\nparam b = 1\n"
                                        "## One, \n  ## caf\xE9.\nparam c = 1 # \xFF\xC3\n"
                                        "######\nparam d = 1");
    assert_null(program.items[0]->documentation);
    assert_null(program.items[1]->documentation);
    assert_string_equal(program.items[2]->documentation, "One,\ncafé.");
    assert_null(program.items[3]->documentation);
}

static void spans_cover_what_was_written(void **state) {
    Arena *arena = arena_of(state);
    const Statement *statement = parse(*state, "\nlet ρ = (m.top + 1)*(b) # why\n").items[0];
    const Syntax *product = statement->value;
    assert_string_equal(span_text(arena, statement->span), "let ρ = (m.top + 1)*(b)");
    assert_string_equal(span_text(arena, statement->name_span), "ρ");
    assert_string_equal(span_text(arena, product->span), "(m.top + 1)*(b)");
    assert_string_equal(span_text(arena, product->focus), "*");
    assert_string_equal(span_text(arena, product->left->left->focus), "top");
    assert_string_equal(span_text(arena, product->right->span), "(b)");
    assert_string_equal(span_text(arena, product->right->focus), "b");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ARENA_TEST(operators_bind_in_their_order),
        ARENA_TEST(powers_bind_tighter_than_signs),
        ARENA_TEST(brackets_after_a_literal_are_a_unit),
        ARENA_TEST(brackets_after_anything_else_index),
        ARENA_TEST(numbers_and_texts_have_their_values),
        ARENA_TEST(lists_may_end_in_a_comma),
        ARENA_TEST(keywords_may_name_members_and_arguments),
        ARENA_TEST(names_hold_any_letter),
        ARENA_TEST(a_typeset_minus_and_spaces_are_accepted),
        ARENA_TEST(every_declaration_parses),
        ARENA_TEST(every_line_of_an_equation_parses),
        ARENA_TEST(every_action_parses),
        ARENA_TEST(else_may_start_a_line),
        ARENA_TEST(a_line_goes_on_where_it_is_unfinished),
        ARENA_TEST(documentation_belongs_to_the_line_below),
        ARENA_TEST(spans_cover_what_was_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
