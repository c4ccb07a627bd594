#include "form/matrix.h"

const Node *nodes_dot(Dag *dag, int count, const Node *const *a, int a_step, const Node *const *b,
                      int b_step) {
    const Node *sum = node_constant(dag, 0);
    for (ptrdiff_t i = 0; i < count; i++)
        sum = node_add_product(dag, sum, a[i * a_step], b[i * b_step]);
    return sum;
}

void nodes_cross(Dag *dag, int size, const Node *const *a, const Node *const *b,
                 const Node **cross) {
    for (int k = size == 3 ? 0 : 2; k < 3; k++) {
        const int i = (k + 1) % 3, j = (k + 2) % 3;
        *cross++ =
            node_subtract(dag, node_multiply(dag, a[i], b[j]), node_multiply(dag, a[j], b[i]));
    }
}

/* The minors of a matrix that has lost one row, by the set of columns that they keep. */
typedef struct Minors {
    Dag *dag;
    int size;
    const Node *const *matrix;
    int lost_row;
    const Node **known;
} Minors;

static const Node *minor_from(Minors *minors, int row, unsigned columns) {
    Dag *dag = minors->dag;
    row += row == minors->lost_row;
    if (columns == 0)
        return node_constant(dag, 1);
    if (minors->known[columns])
        return minors->known[columns];
    const Node *sum = node_constant(dag, 0);
    Operation sign = OP_ADD;
    for (int column = 0; column < minors->size; column++) {
        if (!(columns >> column & 1))
            continue;
        const Node *rest = minor_from(minors, row + 1, columns & ~(1U << column));
        sum = NODE(dag, sign, sum,
                   node_multiply(dag, minors->matrix[row * minors->size + column], rest));
        sign = sign == OP_ADD ? OP_SUBTRACT : OP_ADD;
    }
    return minors->known[columns] = sum;
}

static Minors minors_without(Dag *dag, int size, const Node *const *matrix, int row) {
    return (Minors){dag, size, matrix, row, NEW_ARRAY(dag->arena, const Node *, 1 << size)};
}

const Node *nodes_determinant(Dag *dag, int size, const Node *const *matrix) {
    Minors minors = minors_without(dag, size, matrix, -1);
    return minor_from(&minors, 0, (1U << size) - 1);
}

void nodes_inverse(Dag *dag, int size, const Node *const *matrix, const Node **inverse) {
    const Node *scale = node_reciprocal(dag, nodes_determinant(dag, size, matrix));
    for (int row = 0; row < size; row++) {
        Minors minors = minors_without(dag, size, matrix, row);
        for (int column = 0; column < size; column++) {
            const Node *entry = node_multiply(
                dag, scale, minor_from(&minors, 0, ((1U << size) - 1) & ~(1U << column)));
            inverse[column * size + row] = (row + column) % 2 ? NODE(dag, OP_NEGATE, entry) : entry;
        }
    }
}
