/* Records what names stand for, while a program is checked. */
#include "model/mention.h"
#include "model/figure.h"
#include "model/units.h"

#include <string.h>

enum { MOST_VALUES = 4 };

Mention *mention_from(const NameIndex *names, Span span) {
    return span.source ? map_get(&names->by_start, span.source->text + span.start) : NULL;
}

static Mention *add_mention(Checker *checker, const char *name, Span span) {
    NameIndex *names = checker->model->names;
    Mention *mention = mention_from(names, span);
    if (mention)
        return mention;
    mention = NEW(checker->arena, Mention);
    *mention = (Mention){.name = name, .span = span};
    map_put(checker->arena, &names->by_start, span.source->text + span.start, mention);
    PUSH(checker->arena, names->mentions, mention);
    return mention;
}

static bool are_alike(const Expr *a, const Expr *b) {
    return a->type == b->type && shape_equal(a->shape, b->shape) && a->number == b->number &&
           a->region == b->region && unit_of(a).is_free == unit_of(b).is_free &&
           sim_units_fit(unit_of(a), unit_of(b));
}

static void add_value(Arena *arena, Exprs *values, const Expr *value) {
    if (!value || is_unknown(value) || values->count == MOST_VALUES)
        return;
    for (int i = 0; i < values->count; i++)
        if (are_alike(values->items[i], value))
            return;
    PUSH(arena, *values, value);
}

static void add_use(Checker *checker, Mention *use, const Expr *value) {
    Mention *declared = mention_from(checker->model->names, use->declaration);
    add_value(checker->arena, &use->values, value);
    if (declared)
        add_value(checker->arena, &declared->values, value);
}

static Mention *add_binding(Checker *checker, Span span, Binding *binding) {
    Mention *mention = add_mention(checker, binding->name, span);
    mention->binding = binding;
    mention->declaration = binding->span;
    return mention;
}

void note_binding(Checker *checker, Binding *binding) {
    if (checker->model->names && binding->span.source)
        add_binding(checker, binding->span, binding);
}

void note_name(Checker *checker, const Syntax *syntax, Binding *binding, const Expr *value) {
    if (!checker->model->names)
        return;
    Mention *mention = binding ? add_binding(checker, syntax->focus, binding)
                               : add_mention(checker, syntax->text, syntax->focus);
    mention->scope = checker->at.scope;
    mention->properties = checker->at.module ? NULL : checker->main_properties;
    if (binding && binding->span.source) /* a loop's variable is bound without `bind_name` */
        add_mention(checker, binding->name, binding->span);
    add_use(checker, mention, value);
}

/* A region that is no part of a geometry is declared with its mesh. */
Mention member_mention(const Expr *owner, const char *name, const Expr *value) {
    Mention member = {.name = name};
    const MeshDecl *mesh = owner->type == TYPE_REGION ? owner->region->mesh : NULL;
    const GeometryDecl *geometry = owner->type == TYPE_GEOMETRY ? owner->object : NULL;
    if (mesh && !is_unknown(value)) {
        member.declaration = mesh->declaration;
        geometry = mesh->geometry;
    }
    for (int i = 0; geometry && i < geometry->parts.count; i++)
        if (geometry->parts.items[i].name && strcmp(geometry->parts.items[i].name, name) == 0)
            member.declaration = geometry->parts.items[i].span;
    if (owner->type == TYPE_MODULE)
        member.binding = find_in(((const Module *)owner->object)->scope, NULL, name);
    if (member.binding)
        member.declaration = member.binding->span;
    return member;
}

void note_member(Checker *checker, const Syntax *syntax, const Expr *owner, const Expr *value) {
    if (!checker->model->names)
        return;
    const Mention member = member_mention(owner, syntax->text, value);
    Mention *mention = add_mention(checker, syntax->text, syntax->focus);
    if (member.declaration.source) {
        mention->declaration = member.declaration;
        mention->binding = member.binding;
    }
    add_use(checker, mention, value);
}

static void note_argument_name(Checker *checker, const Argument *argument, const Mention *callee) {
    Mention *mention = add_mention(checker, argument->name, argument->name_span);
    const Expr *function = callee->values.items[0];
    const Closure *closure = function->type == TYPE_FUNCTION || function->type == TYPE_EQUATION
                                 ? function->object
                                 : NULL;
    if (function->type == TYPE_BUILTIN)
        mention->callee = callee;
    for (int i = 0; closure && i < closure->statement->arguments.count; i++)
        if (strcmp(closure->statement->arguments.items[i].name, argument->name) == 0)
            mention->declaration = closure->statement->arguments.items[i].name_span;
}

/* The `k` of `f(k = 1)`, and the text of `m["outer wall"]`. */
static void note_arguments(Checker *checker, const Syntax *syntax) {
    const Mention *left = mention_from(checker->model->names, syntax->left->focus);
    for (int i = 0; left && left->values.count > 0 && i < syntax->arguments.count; i++) {
        const Argument *argument = &syntax->arguments.items[i];
        if (argument->name)
            note_argument_name(checker, argument, left);
        else if (syntax->kind == SYNTAX_INDEX && argument->value->kind == SYNTAX_TEXT)
            note_member(checker, argument->value, left->values.items[0],
                        check_expr(checker, syntax));
    }
}

static void visit(Checker *checker, const Syntax *syntax);

static void visit_all(Checker *checker, Arguments arguments) {
    for (int i = 0; i < arguments.count; i++)
        visit(checker, arguments.items[i].value);
}

static void visit(Checker *checker, const Syntax *syntax) {
    if (!syntax)
        return;
    const bool is_name = syntax->kind == SYNTAX_NAME || syntax->kind == SYNTAX_MEMBER;
    if (is_name && !mention_from(checker->model->names, syntax->focus))
        check_expr(checker, syntax);
    visit(checker, syntax->condition);
    visit(checker, syntax->left);
    visit(checker, syntax->kind == SYNTAX_UNIT ? NULL : syntax->right);
    visit_all(checker, syntax->arguments);
    if (syntax->kind == SYNTAX_CALL || syntax->kind == SYNTAX_INDEX)
        note_arguments(checker, syntax);
}

/* Sets the checker to work at a position on code whose faults and actions nobody wants. */
static Checker begin_aside(Checker *checker, const Position *position) {
    const Checker outside = *checker;
    checker->at = *position;
    checker->at.tentative = true;
    checker->at.actions = NEW(checker->arena, Actions);
    checker->at.lines = NEW(checker->arena, Lines);
    checker->program_diagnostics = checker->diagnostics = NEW(checker->arena, Diagnostics);
    checker->diagnostics->arena = checker->arena;
    return outside;
}

/* The work still counts towards the budget. */
static void end_aside(Checker *checker, Checker outside) {
    outside.expr_count = checker->expr_count;
    *checker = outside;
}

void note_formula(Checker *checker, const Syntax *syntax) {
    if (!checker->model->names)
        return;
    const Checker outside = begin_aside(checker, &checker->at);
    visit(checker, syntax);
    end_aside(checker, outside);
}

static Mention *add_declaration(Checker *checker, const Statement *statement, const char *name,
                                Span span) {
    Mention *mention = add_mention(checker, name, span);
    mention->statement = statement;
    mention->declaration = span;
    return mention;
}

static void note_declarations(Checker *checker, const Statement *statement) {
    if (!statement->name || statement->kind == STATEMENT_POINTWISE)
        return;
    add_declaration(checker, statement, statement->name, statement->name_span);
    for (int i = 0; i < statement->arguments.count; i++) {
        const Argument *argument = &statement->arguments.items[i];
        add_declaration(checker, statement, argument->name, argument->name_span)->argument =
            argument;
        if (statement->kind == STATEMENT_MATERIAL)
            add_binding(checker, argument->name_span,
                        find_in(checker->properties, NULL, argument->name));
    }
}

static void visit_block(Checker *checker, Block block, const Binding *first) {
    if (block.count > 0 && !map_get(&checker->model->names->visited, block.items[0]))
        check_block(checker, block, first);
}

void note_statement(Checker *checker, const Statement *statement, const Position *before) {
    NameIndex *names = checker->model->names;
    if (!names || map_get(&names->visited, statement))
        return;
    map_put(checker->arena, &names->visited, statement, statement);
    note_declarations(checker, statement);
    const Checker outside = begin_aside(checker, before);
    visit(checker, statement->target);
    visit(checker, statement->value);
    visit(checker, statement->region);
    visit(checker, statement->tolerance);
    visit_all(checker, statement->arguments);
    visit_all(checker, statement->options);
    const Binding variable = loop_variable(statement, unknown_expr(checker, statement->span, 0));
    visit_block(checker, statement->body, statement->kind == STATEMENT_FOR ? &variable : NULL);
    visit_block(checker, statement->otherwise, NULL);
    end_aside(checker, outside);
}

/* A formula that waits for a mesh is tried on that of its fields, or else on the latest. */
static const Expr *value_on_some_mesh(Checker *checker, Binding *binding) {
    const Checker outside = begin_aside(checker, &(Position){0});
    const Expr *value = value_of(checker, binding, binding->span);
    const RegionDecl *cells =
        is_unknown(value) ? infer_cells(checker, value, 0, binding->span) : NULL;
    if (cells) {
        checker->at.mesh = cells->mesh;
        value = value_of(checker, binding, binding->span);
    }
    end_aside(checker, outside);
    return value;
}

Exprs values_of_mention(const NameIndex *names, const Mention *mention) {
    const Mention *declared = mention_from(names, mention->declaration);
    Exprs values = mention->values.count == 0 && declared ? declared->values : mention->values;
    if (values.count == 0 && mention->binding)
        add_value(names->checker->arena, &values,
                  value_on_some_mesh(names->checker, mention->binding));
    return values;
}
