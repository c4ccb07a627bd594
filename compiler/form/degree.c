#include "form/degree.h"

enum { NO_POLYNOMIAL = -1 };

/* A value is seen as a sum of a polynomial and of other terms. */
typedef struct Degree {
    int polynomial;
    bool other;
} Degree;

static const Degree CONSTANT = {0, false}, OTHER = {NO_POLYNOMIAL, true};

static bool is_constant(Degree degree) {
    return degree.polynomial == 0 && !degree.other;
}

static Degree sum_of(Degree a, Degree b) {
    return (Degree){SIM_MAX(a.polynomial, b.polynomial), a.other || b.other};
}

static Degree product_of(Degree a, Degree b) {
    if (a.polynomial == NO_POLYNOMIAL || b.polynomial == NO_POLYNOMIAL)
        return OTHER;
    return (Degree){SIM_MIN(a.polynomial + b.polynomial, MAX_ESTIMATED_DEGREE), a.other || b.other};
}

static int map_degree(const DegreeSetting *setting) {
    const ReferenceCell *cell = sim_cell(setting->shape);
    const int degree = setting->mesh->degree;
    if (setting->mesh->kind == SIM_MESH_GRID) /* the cells of a grid have parallel sides */
        return 0;
    return cell->factor_count > 1 ? cell->dimension * degree - 1 : cell->dimension * (degree - 1);
}

static int field_degree(const DegreeSetting *setting, const FieldDecl *field) {
    int degree = 0;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (setting->side_shapes >> shape & 1)
            degree = SIM_MAX(degree, sim_polynomial_degree(shape, field_element(field)));
    return degree;
}

static Degree terminal_degree(const DegreeSetting *setting, const Terminal *terminal) {
    const int lost = setting->on_simplices ? terminal->order : 0;
    if (terminal->cellwise)
        return CONSTANT;
    if (terminal->kind == TERMINAL_BORROWED)
        return (Degree){terminal->degree, false};
    if (terminal->field)
        return (Degree){SIM_MAX(field_degree(setting, terminal->field) - lost, 0), false};
    if (terminal->kind == TERMINAL_POSITION && terminal->order == 0)
        return (Degree){setting->mesh->degree, false};
    return (Degree){map_degree(setting), false};
}

static Degree operation_degree(Operation operation, const Degree *in) {
    switch (operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        return sum_of(in[0], in[1]);
    case OP_NEGATE:
        return in[0];
    case OP_MULTIPLY:
    case OP_CHAIN:
        return product_of(in[0], in[1]);
    case OP_DIVIDE:
        return is_constant(in[1]) ? in[0] : OTHER;
    case OP_SELECT:
        return sum_of(sum_of(in[1], in[2]), is_constant(in[0]) ? CONSTANT : OTHER);
    default:
        return is_constant(in[0]) && is_constant(in[1]) ? CONSTANT : OTHER;
    }
}

int estimate_degree(Dag *dag, const DegreeSetting *setting, const Node *const *integrands,
                    int count) {
    const Nodes nodes = nodes_under(dag->arena, integrands, count, HAS_POINT);
    Degree *degrees = NEW_ARRAY(dag->arena, Degree, dag->node_count);
    int highest = 0;
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i];
        Degree in[3] = {CONSTANT, CONSTANT, CONSTANT};
        for (int k = 0; k < node->arity; k++)
            in[k] = degrees[node->operands[k]->id];
        degrees[node->id] = node->terminal ? terminal_degree(setting, node->terminal)
                            : node->kind == NODE_OPERATION ? operation_degree(node->operation, in)
                                                           : in[0];
        if (node->terminal && node->terminal->field)
            highest = SIM_MAX(highest, field_degree(setting, node->terminal->field));
    }
    /* The area of a curved surface, or the length of a curve, is a square root. */
    const int map = map_degree(setting);
    Degree total = {0, map > 0 && sim_cell(setting->shape)->dimension < setting->mesh->dimension};
    for (int i = 0; i < count; i++)
        total = sum_of(total, degrees[integrands[i]->id]);
    const int for_others = setting->generous ? SIM_MAX(2 * highest + 4, 8) : 2 * highest + 2;
    return SIM_MAX(total.polynomial, total.other ? for_others : 0) + map;
}
