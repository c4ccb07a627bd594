/* The elements, the integration rules and the blocks of the matrix. */
#include "explain/account.h"
#include "kernel/points.h"

#include <string.h>

static bool shares_region(Formulas terms, const Formula *term) {
    for (int i = 0; i < terms.count; i++)
        if (terms.items[i] != term && terms.items[i]->region == term->region &&
            terms.items[i]->sampling != SAMPLE_NODES)
            return true;
    return false;
}

const char *term_label(const Account *account, const Formula *term, const Setting *setting) {
    Text label = {.arena = account->arena};
    if (term->sampling == SAMPLE_NODES)
        text_add(&label, "pointwise %s", term->target->name);
    else if (shares_region(account->builder->terms, term))
        text_add(&label, "%s, line %d", region_name(term->region), span_line(term->span));
    else
        text_add(&label, "%s", region_name(term->region));
    for (int side = 0; term->variants.count > 1 && side < setting->side_count; side++)
        text_add(&label, "%s%s",
                 side == 0   ? ": "
                 : side == 1 ? " of "
                             : " and ",
                 sim_cell(setting->shapes[side])->name);
    return text_of(&label);
}

static const char *nodes_of(Arena *arena, const FieldDecl *field) {
    Text nodes = {.arena = arena};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT && field->family != SIM_GLOBAL; shape++)
        if (field->region->mesh->shapes >> shape & 1 &&
            sim_cell(shape)->dimension == field->region->dimension)
            text_join(&nodes, ", ", "%d on a %s",
                      make_element(arena, shape, field_element(field))->node_count,
                      sim_cell(shape)->name);
    return text_of(&nodes);
}

static void add_field_row(const Account *account, Rows *rows, const FieldDecl *field) {
    Arena *arena = account->arena;
    const SystemBuilder *builder = account->builder;
    const bool is_global = field->family == SIM_GLOBAL;
    const char *family = sim_family(field->family)->name;
    ADD_ROW(arena, rows, math_in_words(account->document, unknown_symbol(account, field)),
            has_field(builder->unknowns, field) ? "unknown"
            : has_field(builder->locals, field) ? "eliminated"
                                                : "given",
            is_global ? "" : region_name(field->region),
            is_global ? family
                      : arena_format(arena, "%s, degree %d", family, field_element(field).degree),
            nodes_of(arena, field), counted(arena, field->components, ""));
}

static const char *rule_of(Arena *arena, const Formula *term, const Setting *setting) {
    if (term->sampling != SAMPLE_INTEGRAL || setting->shapes[0] == SIM_POINT)
        return term->sampling == SAMPLE_NODES ? "the value at each node" : "the value there";
    if (term->rule_field && term->rule_field->family == SIM_QUADRATURE)
        return arena_format(arena, "exact to degree %d, as %s is stored",
                            field_element(term->rule_field).degree, term->rule_field->name);
    if (term->degree == RULE_NODAL)
        return "lumped at the nodes";
    return arena_format(arena, "exact to degree %d, %s", setting->points.degree,
                        term->degree < 0 ? "estimated from the formula" : "as the line asks");
}

static void add_rules(const Account *account) {
    Arena *arena = account->arena;
    const Formulas terms = account->builder->terms;
    Rows rows = {0};
    ADD_ROW(arena, &rows, "term", "shape", "points", "rule");
    for (int i = 0; i < terms.count; i++)
        for (int k = 0; k < terms.items[i]->variants.count && !is_nowhere(terms.items[i]); k++) {
            const Setting *setting = &terms.items[i]->variants.items[k].setting;
            ADD_ROW(arena, &rows, term_label(account, terms.items[i], setting),
                    terms.items[i]->sampling == SAMPLE_GIVEN ? "point"
                                                             : sim_cell(setting->shapes[0])->name,
                    counted(arena, setting->points.all.count, ""),
                    rule_of(arena, terms.items[i], setting));
        }
    if (rows.count == 1)
        return;
    add_lesson(account->document,
               "Each integral is a weighted sum over points of the reference cell. Lines with "
               "the same region and rule make one term.");
    add_table(account->document, "llrl", rows);
}

void explain_elements(Account *account) {
    Arena *arena = account->arena;
    const System *system = account->builder->use.system;
    FieldDecls fields = {0};
    insert_fields(arena, &fields, system->unknowns);
    for (int i = 0; i < system->lines.count; i++)
        collect_fields(arena, system->lines.items[i]->value, &fields);
    Rows rows = {0};
    ADD_ROW(arena, &rows, "field", "role", "on", "element", "nodes", "components");
    for (int i = 0; i < fields.count; i++)
        add_field_row(account, &rows, fields.items[i]);
    add_lesson(account->document,
               "In each cell a field is a sum of basis functions, each times the value at one "
               "node. The test functions are those basis functions in turn.");
    add_table(account->document, "lllllr", rows);
    add_rules(account);
}

static const Math *with_gradients(Arena *arena, const Math *symbol, int order) {
    for (int i = 0; i < order; i++)
        symbol = MATH(arena, MATH_GRADIENT, 1, symbol);
    return symbol;
}

/* A value from another mesh stands for one of that mesh's terminals. */
static const Terminal *trial_of(const Formula *term, const Coefficient *entry) {
    const Terminal *trial = entry->trial->terminal;
    return trial->field ? trial : lent_terminal_of(term, trial);
}

/* Which derivatives of the test function meet which of the change; empty for a block of zeros. */
static const char *block_of(const Account *account, const FieldDecl *row, const FieldDecl *column) {
    bool meets[MAX_DERIVATIVE_ORDER + 1][MAX_DERIVATIVE_ORDER + 1] = {0};
    const Formulas terms = account->builder->terms;
    for (int i = 0; i < terms.count; i++)
        for (int k = 0; k < terms.items[i]->jacobian.count; k++) {
            const Coefficient *entry = &terms.items[i]->jacobian.items[k];
            const Terminal *test = entry->test->terminal, *trial = trial_of(terms.items[i], entry);
            if (test->field == row && trial->field == column)
                meets[test->order][trial->order] = true;
        }
    Arena *arena = account->arena;
    const Math *test = map_get(&account->glossary->tests, row);
    const Math *change = column->stands_in
                             ? math_words(arena, "its change")
                             : derive(account->linearisation, unknown_symbol(account, column));
    Text pairs = {.arena = arena};
    for (int a = MAX_DERIVATIVE_ORDER; a >= 0; a--)
        for (int b = MAX_DERIVATIVE_ORDER; b >= 0; b--)
            if (meets[a][b])
                text_join(&pairs, " ", "%s",
                          math_in_words(
                              account->document,
                              MATH(arena, MATH_TUPLE, 0,
                                   with_gradients(arena, test ? test : math_number(arena, 1), a),
                                   with_gradients(arena, change, b))));
    return text_of(&pairs);
}

void explain_blocks(Account *account) {
    Arena *arena = account->arena;
    const FieldDecls unknowns = account->builder->unknowns;
    const SimSystem *description = account->builder->description;
    if (unknowns.count == 0) {
        add_paragraph(account->document, "Every unknown is eliminated, so there is no matrix.");
        return;
    }
    Rows rows = {0};
    Text remarks = {.arena = arena};
    ADD_ROW(arena, &rows, "");
    for (int i = 0; i < unknowns.count; i++) {
        const char *name =
            math_in_words(account->document, unknown_symbol(account, unknowns.items[i]));
        PUSH(arena, rows.items[0], name);
        ADD_ROW(arena, &rows, name);
        for (int k = 0; k < unknowns.count; k++) {
            const char *block = block_of(account, unknowns.items[i], unknowns.items[k]);
            PUSH(arena, rows.items[i + 1], *block ? block : "0");
            if (i == k && !*block && unknowns.count > 1)
                text_add(&remarks,
                         " The diagonal block of %s is 0, so the system is a saddle point: "
                         "that field enforces a constraint on the others.",
                         name);
        }
    }
    add_lesson(account->document,
               "The matrix has a row of blocks for the equations of each unknown, and a column "
               "for its change. Each pair shows a test function and a change that meet there.");
    add_table(account->document, "l", rows);
    add_paragraph(
        account->document, "It is %s, and %s.%s",
        description->symmetric ? "symmetric" : "not symmetric",
        description->constant_jacobian
            ? "does not depend on the unknowns, so it is kept while all that it reads stays "
              "the same"
            : "depends on the unknowns, so it is assembled anew as they change",
        text_of(&remarks));
}
