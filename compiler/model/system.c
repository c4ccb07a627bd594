/* The lines that are solved together, and their unknowns.
 *
 * The derivative of integral(e(u)) in a line would fill the whole matrix. So the reduction gets a
 * global unknown r of its own, with the equation r - integral(e) = 0: one more row and column.
 */
#include "model/solving.h"
#include "model/units.h"

#include <string.h>

/* In a reduction or not. */
static bool reads_any(Arena *arena, const Expr *expr, FieldDecls fields) {
    const Exprs nodes = exprs_under(arena, expr, ON_ANYTHING);
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->kind == EXPR_FIELD && has_field(fields, nodes.items[i]->field))
            return true;
    return false;
}

bool system_reads(Arena *arena, const System *system, const FieldDecl *field) {
    const FieldDecls only = {.items = &field, .count = 1};
    for (int i = 0; i < system->lines.count; i++)
        if (reads_any(arena, system->lines.items[i]->value, only))
            return true;
    return false;
}

static bool can_jump(const Expr *node) {
    return node->kind == EXPR_GRAD || node->kind == EXPR_INSIDE || node->kind == EXPR_CELL_SIZE ||
           node->kind == EXPR_CELL_METRIC ||
           (node->field && field_mesh(node->field) &&
            !sim_is_continuous(field_element(node->field)));
}

/* A line at a point takes one cell's value, where `at` averages those that differ. */
static bool can_stand_in(Arena *arena, const System *system, const Expr *reduction) {
    if (reduction->is_complex || reduction->query->kind != SIM_QUERY_AT)
        return !reduction->is_complex && reduction->query->kind == SIM_QUERY_INTEGRAL;
    const Exprs nodes = exprs_under(arena, reduction->operands.items[0], ON_ANYTHING);
    for (int i = 0; i < nodes.count; i++)
        if (can_jump(nodes.items[i]))
            return false;
    return !reads_any(arena, reduction->operands.items[1], system->unknowns);
}

static void add_stand_in(Checker *checker, System *system, const Expr *reduction) {
    Arena *arena = checker->arena;
    const Span span = reduction->span;
    const Query *query = reduction->query;
    FieldDecl *field = new_global(arena, span_text(arena, span), reduction->shape);
    field->declaration = span;
    field->stands_in = true;
    field->serial = checker->expr_count;
    insert_field(arena, &system->unknowns, field);
    PUSH(arena, system->stand_ins, (StandIn){reduction, field});
    map_put(arena, &system->stand_in_of, reduction, field);

    Expr *value = new_leaf(checker, EXPR_FIELD, field->shape, span, ON_RUN);
    value->field = field;
    Line *own = NEW(arena, Line), *reduced = NEW(arena, Line);
    *own = (Line){.kind = LINE_POINTWISE,
                  .span = span,
                  .region = field->region,
                  .degree = -1,
                  .value = tested_pointwise(checker, value, field, span),
                  .fixed.field = field};
    *reduced = (Line){
        .kind = LINE_REDUCTION,
        .span = span,
        .region = query->region,
        .degree = query->degree,
        .value = APPLY(checker, OP_NEGATE, span,
                       tested_pointwise(checker, reduction->operands.items[0], field, span))};
    if (query->kind == SIM_QUERY_AT) {
        reduced->degree = -1;
        reduced->region = region_expr(checker, (RegionDecl){.kind = SIM_REGION_POINT,
                                                            .mesh = query->region->mesh,
                                                            .expr = reduction->operands.items[1],
                                                            .label = field->name,
                                                            .span = span,
                                                            .is_points = true,
                                                            .cells = query->region->cells})
                              ->region;
    }
    PUSH(arena, system->lines, own);
    PUSH(arena, system->lines, reduced);
}

typedef struct Search {
    Checker *checker;
    System *system;
    bool replaces;
    Map seen[2];
} Search;

/* A reduction in a branch may fail where the branch is not taken, and one that is frozen is meant
 * to lag. */
static void find_reductions(Search *search, const Expr *expr, bool optional) {
    Arena *arena = search->checker->arena;
    System *system = search->system;
    if (!expr || !(expr->depends & ON_RUN) || !map_add(arena, &search->seen[optional], expr))
        return;
    if (expr->kind == EXPR_QUERY) {
        const bool reacts = expr->query->kind == SIM_QUERY_REACTION &&
                            has_field(system->unknowns, expr->query->field);
        if (map_get(&system->stand_in_of, expr) ||
            !(reacts || reads_any(arena, expr, system->unknowns)))
            return;
        if (search->replaces && !optional && can_stand_in(arena, system, expr))
            add_stand_in(search->checker, system, expr);
        else
            system->lags = true;
        return;
    }
    const bool chooses = expr->kind == EXPR_APPLY && expr->operation == OP_SELECT;
    for (int i = 0; i < expr->operands.count; i++) {
        const Expr *operand = expr->operands.items[i];
        const bool guarded = chooses && i > 0 && !(expr->operands.items[0]->depends & ON_PLACE) &&
                             !reads_any(arena, expr->operands.items[0], system->unknowns);
        find_reductions(search, operand, optional || guarded || expr->kind == EXPR_FROZEN);
    }
}

static void review_reductions(Checker *checker, System *system, bool replaces) {
    Search search = {.checker = checker, .system = system, .replaces = replaces};
    system->lags = false;
    for (int i = 0; i < system->lines.count; i++) /* which grows */
        find_reductions(&search, system->lines.items[i]->value, false);
}

static const System *exact_system(Checker *checker, System *plain) {
    if (plain->exact || !plain->lags)
        return plain->exact ? plain->exact : plain;
    System *exact = NEW(checker->arena, System);
    *exact = (System){.name = plain->name, .span = plain->span};
    for (int i = 0; i < plain->lines.count; i++)
        PUSH(checker->arena, exact->lines, plain->lines.items[i]);
    insert_fields(checker->arena, &exact->unknowns, plain->unknowns);
    review_reductions(checker, exact, true);
    plain->exact = exact->stand_ins.count > 0 ? exact : plain;
    return plain->exact;
}

static System *plain_system(Checker *checker, Lines lines, Span span) {
    for (int i = 0; i < checker->systems.count; i++) {
        const Lines other = checker->systems.items[i]->lines;
        if (lines.count > 0 && other.count == lines.count &&
            memcmp(other.items, lines.items, (size_t)lines.count * sizeof(void *)) == 0)
            return checker->systems.items[i];
    }
    System *system = NEW(checker->arena, System);
    *system = (System){.name = span_text(checker->arena, span), .span = span, .lines = lines};
    for (int i = 0; i < lines.count; i++)
        insert_fields(checker->arena, &system->unknowns,
                      fields_tested(checker->arena, lines.items[i]->value));
    review_reductions(checker, system, false);
    PUSH(checker->arena, checker->systems, system);
    return system;
}

const System *system_of(Checker *checker, const Expr *equation, Span span, bool exact) {
    Lines lines = {0};
    add_lines(checker, equation, span, &lines);
    note_reaction_units(checker, lines);
    System *system = plain_system(checker, lines, span);
    return exact && checker->diagnostics->error_count == 0 ? exact_system(checker, system) : system;
}
