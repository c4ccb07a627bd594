#include "form/condense.h"

/* Rows are exchanged only for a pivot that is so many times larger. */
static const double PIVOT_GAIN = 8;

/* [dg/dq | right sides], by rows. */
typedef struct Tableau {
    Dag *dag;
    int size, width;
    const Node **entries;
} Tableau;

static const Node **entry(const Tableau *tableau, int row, int column) {
    return &tableau->entries[row * tableau->width + column];
}

static bool is_local(const LocalEquations *equations, const Node *terminal) {
    return has_field(equations->fields, terminal->terminal->field);
}

/* Its place among the components of the local fields; -1 for a derivative in space. */
static int place_of(const LocalEquations *equations, const Node *node) {
    int place = node->terminal->component;
    for (int i = 0; equations->fields.items[i] != node->terminal->field; i++)
        place += equations->fields.items[i]->components;
    return node->terminal->order == 0 ? place : -1;
}

static Tableau start_tableau(Dag *dag, const LocalEquations *equations, int right_sides) {
    Tableau tableau = {.dag = dag};
    for (int i = 0; i < equations->fields.count; i++)
        tableau.size += equations->fields.items[i]->components;
    tableau.width = tableau.size + right_sides;
    tableau.entries = NEW_ARRAY(dag->arena, const Node *, tableau.size *tableau.width);
    for (int i = 0; i < tableau.size * tableau.width; i++)
        tableau.entries[i] = node_constant(dag, 0);
    for (int i = 0; i < equations->jacobian.count; i++) {
        const Coefficient own = equations->jacobian.items[i];
        if (is_local(equations, own.trial) && place_of(equations, own.trial) >= 0)
            *entry(&tableau, place_of(equations, own.test), place_of(equations, own.trial)) =
                own.value;
    }
    return tableau;
}

/* Each lane may need another pivot, so an exchange is a choice for every entry of the two rows. */
static void choose_pivot(const Tableau *tableau, int k) {
    Dag *dag = tableau->dag;
    for (int row = k + 1; row < tableau->size; row++) {
        const Node *pivot = *entry(tableau, k, k), *rival = *entry(tableau, row, k);
        if (node_is(rival, 0) || (pivot->kind == NODE_CONSTANT && pivot->value != 0))
            continue;
        const Node *exchanges =
            node_is(pivot, 0)
                ? node_constant(dag, 1)
                : NODE(dag, OP_LESS,
                       node_multiply(dag, node_constant(dag, PIVOT_GAIN), NODE(dag, OP_ABS, pivot)),
                       NODE(dag, OP_ABS, rival));
        for (int column = k; column < tableau->width; column++) {
            const Node *upper = *entry(tableau, k, column), *lower = *entry(tableau, row, column);
            *entry(tableau, k, column) = NODE(dag, OP_SELECT, exchanges, lower, upper);
            *entry(tableau, row, column) = NODE(dag, OP_SELECT, exchanges, upper, lower);
        }
    }
}

static void subtract_row(const Tableau *tableau, int row, int k, int first_column) {
    const Node *factor = *entry(tableau, row, k);
    for (int column = first_column; column < tableau->width && !node_is(factor, 0); column++)
        *entry(tableau, row, column) =
            node_subtract(tableau->dag, *entry(tableau, row, column),
                          node_multiply(tableau->dag, factor, *entry(tableau, k, column)));
}

/* Gaussian elimination, which leaves the solutions in place of the right sides. Zeros fold away, so
 * unknowns that are not coupled cost one division each. */
static void solve(const Tableau *tableau) {
    for (int k = 0; k < tableau->size; k++) {
        choose_pivot(tableau, k);
        const Node *inverse = node_reciprocal(tableau->dag, *entry(tableau, k, k));
        for (int column = k + 1; column < tableau->width; column++)
            *entry(tableau, k, column) =
                node_multiply(tableau->dag, *entry(tableau, k, column), inverse);
        for (int row = k + 1; row < tableau->size; row++)
            subtract_row(tableau, row, k, k + 1);
    }
    for (int k = tableau->size - 1; k > 0; k--)
        for (int row = 0; row < k; row++)
            subtract_row(tableau, row, k, tableau->size);
}

Nodes local_step(Dag *dag, const LocalEquations *equations) {
    const Tableau tableau = start_tableau(dag, equations, 1);
    for (int i = 0; i < equations->residual.count; i++) {
        const Coefficient own = equations->residual.items[i];
        *entry(&tableau, place_of(equations, own.test), tableau.size) =
            NODE(dag, OP_NEGATE, own.value);
    }
    solve(&tableau);
    Nodes step = {0};
    for (int row = 0; row < tableau.size; row++)
        PUSH(dag->arena, step, *entry(&tableau, row, tableau.size));
    return step;
}

/* Fields of a part may be read in a branch that is taken only there. Elsewhere their equations mean
 * nothing, and a slope that is not finite must not spoil the zero that it multiplies. */
static const Node *chained(Dag *dag, Coefficient outer, const Node *slope) {
    const RegionDecl *home = outer.trial->terminal->field->region;
    const Nodes nodes = nodes_under(dag->arena, &outer.value, 1, HAS_ANYTHING);
    for (int i = 0; i < nodes.count && home != home->cells; i++)
        if (node_does(nodes.items[i], OP_SELECT))
            return NODE(dag, OP_CHAIN, slope, outer.value);
    return node_multiply(dag, outer.value, slope);
}

Coefficients condense(Dag *dag, Coefficients jacobian, const LocalEquations *equations) {
    const Coefficients slopes = equations->jacobian;
    Nodes others = {0};
    for (int i = 0; i < slopes.count; i++)
        if (!is_local(equations, slopes.items[i].trial) &&
            PLACE_IN(others, slopes.items[i].trial) < 0)
            PUSH(dag->arena, others, slopes.items[i].trial);
    const Tableau tableau = start_tableau(dag, equations, others.count);
    for (int i = 0; i < slopes.count; i++)
        if (!is_local(equations, slopes.items[i].trial))
            *entry(&tableau, place_of(equations, slopes.items[i].test),
                   tableau.size + PLACE_IN(others, slopes.items[i].trial)) =
                NODE(dag, OP_NEGATE, slopes.items[i].value);
    solve(&tableau);

    Coefficients condensed = {0};
    for (int i = 0; i < jacobian.count; i++) {
        const Coefficient own = jacobian.items[i];
        if (!is_local(equations, own.trial))
            add_coefficient(dag, &condensed, own);
        for (int k = 0; k < others.count && is_local(equations, own.trial) &&
                        place_of(equations, own.trial) >= 0;
             k++) {
            const Node *slope = *entry(&tableau, place_of(equations, own.trial), tableau.size + k);
            add_coefficient(dag, &condensed,
                            (Coefficient){own.test, others.items[k], chained(dag, own, slope)});
        }
    }
    return condensed;
}
