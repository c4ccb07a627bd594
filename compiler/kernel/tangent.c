/* The matrix D of a point, in the variables of the reference cell. */
#include "kernel/builder.h"

#include <string.h>

static Basis basis_under(const Builder *builder, const Node *node, const Summand *part) {
    return basis_of(node->terminal->field, side_of_terminal(builder->setting, node->terminal),
                    part->derivative);
}

static const Node **entry_for(Builder *builder, Entries *entries, Basis row, Basis column) {
    for (int i = 0; i < entries->count; i++)
        if (same_basis(entries->items[i].row, row) && same_basis(entries->items[i].column, column))
            return &entries->items[i].value;
    PUSH(builder->arena, *entries, (Entry){row, column, node_constant(builder->dag, 0)});
    return &entries->items[entries->count - 1].value;
}

/* D K for one test terminal: its entries have no row yet. */
static Entries change_trial(Builder *builder, Coefficients matrix, const Node *test) {
    Entries entries = {0};
    for (int i = 0; i < matrix.count; i++) {
        const Coefficient *coefficient = &matrix.items[i];
        if (coefficient->test != test)
            continue;
        const Node *value = pull_back(&builder->pullback, coefficient->value);
        const Combination parts = pull_back_linear(&builder->pullback, coefficient->trial);
        for (int k = 0; k < parts.count; k++) {
            const Node **sum = entry_for(builder, &entries, (Basis){0},
                                         basis_under(builder, coefficient->trial, &parts.items[k]));
            *sum = node_add_product(builder->dag, *sum, parts.items[k].factor, value);
        }
    }
    return entries;
}

static bool precedes(const Entry *a, const Entry *b) {
    const int order = memcmp(&a->row, &b->row, sizeof a->row);
    return order ? order < 0 : memcmp(&a->column, &b->column, sizeof a->column) < 0;
}

Entries change_variables(Builder *builder, Coefficients matrix) {
    Dag *dag = builder->dag;
    Entries entries = {0};
    Map done = {0};
    for (int i = 0; i < matrix.count; i++) {
        const Node *test = matrix.items[i].test;
        if (!map_add(builder->arena, &done, test))
            continue;
        const Entries half = change_trial(builder, matrix, test);
        const Combination parts = pull_back_linear(&builder->pullback, test);
        for (int k = 0; k < parts.count; k++) {
            const Basis row = basis_under(builder, test, &parts.items[k]);
            const Node *factor =
                node_multiply(dag, pull_back_measure(&builder->pullback), parts.items[k].factor);
            for (int j = 0; j < half.count; j++) {
                const Node **sum = entry_for(builder, &entries, row, half.items[j].column);
                *sum = node_add_product(dag, *sum, factor, half.items[j].value);
            }
        }
    }
    for (int i = 1; i < entries.count; i++)
        for (int j = i; j > 0 && precedes(&entries.items[j], &entries.items[j - 1]); j--) {
            const Entry earlier = entries.items[j - 1];
            entries.items[j - 1] = entries.items[j];
            entries.items[j] = earlier;
        }
    return entries;
}
