/* The stand-ins for syntax errors. Each gives what any reported fault does: an unknown value. */
#include "model/mention.h"

const Expr *check_broken_formula(Checker *checker, const Syntax *syntax) {
    note_formula(checker, syntax);
    return unknown_expr(checker, syntax->span, ON_ERROR);
}

/* It is a formula, because `set` in a function takes nothing else for a `var`. */
static void bind_broken(Checker *checker, const char *name, Span span, const char *keyword) {
    Syntax *formula = NEW(checker->arena, Syntax);
    *formula = (Syntax){.kind = SYNTAX_BROKEN, .span = span};
    bind_name(checker, BINDING_FORMULA, name, span, keyword)->formula = formula;
}

void declare_as_broken(Checker *checker, const Statement *statement) {
    if (statement->name && !find_in(checker->at.scope, checker->at.block_start, statement->name))
        bind_broken(checker, statement->name, statement->name_span,
                    span_text(checker->arena, statement->keyword));
}

Flow check_broken_statement(Checker *checker, const Statement *statement) {
    Binding *outer = checker->at.scope;
    for (int i = 0; i < statement->arguments.count; i++) {
        const Argument *parameter = &statement->arguments.items[i];
        bind_broken(checker, parameter->name, parameter->name_span, "argument");
    }
    checker->returned = check_expr(checker, statement->value);
    checker->at.scope = outer;
    declare_as_broken(checker, statement);
    /* It may have been meant as the function's `return`. */
    return checker->at.mode == MODE_FUNCTION && !checker->at.tentative ? FLOW_RETURN : FLOW_ON;
}

static bool is_loose(const Statement *statement, char brace) {
    const Span span = statement->span;
    return statement->kind == STATEMENT_BROKEN && span.source->text[span.start] == brace;
}

bool has_loose_brace(Block block) {
    for (int i = 0; i < block.count; i++)
        if (is_loose(block.items[i], '{') || is_loose(block.items[i], '}'))
            return true;
    return false;
}

bool has_lost_its_block(Block block, int place) {
    int before = place, after = place;
    while (before >= 0 && block.items[before]->kind != STATEMENT_BROKEN)
        before--;
    while (after < block.count && block.items[after]->kind != STATEMENT_BROKEN)
        after++;
    return before >= 0 && before < place && after < block.count &&
           is_loose(block.items[after], '}');
}
