/* Jacobian kernels. An element matrix is a scalar matrix for each pair of components and sides.
 * Pairs that equal another, or its transpose, are copied. */
#include "kernel/builder.h"

#include <string.h>

typedef struct Component {
    const FieldDecl *field;
    int side, number;
} Component;

typedef struct Pair Pair;

struct Pair {
    Component row, column;
    Coefficients coefficients;
    View result;
    const Pair *original; /* or null, if it is computed */
    bool transposed;
    Integrands integrands;
    int source; /* where their values start */
};

typedef LIST(Pair *) Pairs;

static bool is_component(const Builder *builder, const Node *node, Component component) {
    const Terminal *terminal = node->terminal;
    return terminal->field == component.field && terminal->component == component.number &&
           side_of_terminal(builder->setting, terminal) == component.side;
}

static bool same_nodes(Component a, Component b) {
    return a.field == b.field && a.side == b.side;
}

static bool same_component(Component a, Component b) {
    return same_nodes(a, b) && a.number == b.number;
}

static void store_entries(Builder *builder, Pair *pair, bool symmetric) {
    const Entries entries = change_variables(builder, pair->coefficients);
    pair->source = builder->scratch_used;
    for (int i = 0; i < entries.count; i++) {
        const Entry *entry = &entries.items[i];
        int same = 0;
        for (; same < i; same++) {
            const Entry *other = &entries.items[same];
            if (other->value == entry->value ||
                (symmetric && same_basis(other->row, entry->column) &&
                 same_basis(other->column, entry->row)))
                break;
        }
        View value = {.storage = STORAGE_SCRATCH, .shift = SHIFT_SOURCE};
        if (same < i) {
            value = pair->integrands.items[same].value;
        } else {
            const bool varies = entry->value->has & HAS_POINT;
            const int offset = take_scratch(builder, varies ? builder->kernel->point_count : 1);
            add_store(builder, entry->value, STORAGE_SCRATCH, offset, varies);
            value.offset = offset - pair->source;
            value.strides[AXIS_POINT] = varies;
        }
        PUSH(builder->arena, pair->integrands, (Integrand){entry->row, entry->column, value});
    }
}

static bool same_derivative(const Node *a, const Node *b) {
    return a->terminal->order == b->terminal->order &&
           memcmp(a->terminal->axes, b->terminal->axes, (size_t)a->terminal->order) == 0;
}

static bool same_matrix(const Pair *a, const Pair *b) {
    bool same = same_nodes(a->row, b->row) && same_nodes(a->column, b->column) &&
                a->coefficients.count == b->coefficients.count;
    for (int i = 0; same && i < a->coefficients.count; i++) {
        const Coefficient *x = &a->coefficients.items[i], *y = &b->coefficients.items[i];
        same = x->value == y->value && same_derivative(x->test, y->test) &&
               same_derivative(x->trial, y->trial);
    }
    return same;
}

static void find_original(Pairs earlier, Pair *pair, bool symmetric) {
    for (int i = 0; i < earlier.count && !pair->original && pair->coefficients.count > 0; i++) {
        const Pair *other = earlier.items[i];
        const bool mirrored = symmetric && same_component(other->row, pair->column) &&
                              same_component(other->column, pair->row);
        if (mirrored || same_matrix(other, pair)) {
            pair->original = other->original ? other->original : other;
            pair->transposed = mirrored != other->transposed;
        }
    }
}

static int nodes_of(const Builder *builder, Component component) {
    return node_count_of(builder, basis_of(component.field, component.side, (const int[3]){0}),
                         WHOLE_CELL);
}

static void add_pair(Builder *builder, Coefficients block, Pair wanted, bool symmetric,
                     Pairs *pairs) {
    Pair *pair = arena_copy(builder->arena, &wanted, 1, sizeof wanted);
    for (int i = 0; i < block.count; i++)
        if (is_component(builder, block.items[i].test, pair->row) &&
            is_component(builder, block.items[i].trial, pair->column))
            PUSH(builder->arena, pair->coefficients, block.items[i]);
    find_original(*pairs, pair, symmetric);
    PUSH(builder->arena, *pairs, pair);
}

static void add_block(Builder *builder, Coefficients jacobian, KernelBlock block, bool symmetric,
                      Pairs *pairs) {
    Coefficients own = {0};
    for (int i = 0; i < jacobian.count; i++)
        if (jacobian.items[i].test->terminal->field == block.row &&
            jacobian.items[i].trial->terminal->field == block.column)
            PUSH(builder->arena, own, jacobian.items[i]);
    if (own.count == 0)
        return;
    const int size = block.row->components * block.column->components;
    const FieldSides rows = sides_of_field(builder, block.row),
                     columns = sides_of_field(builder, block.column);
    const int row_length = columns.node_count * size;
    block.offset =
        take_output(builder, (int)SIM_MIN((int64_t)rows.node_count * row_length, MAX_KERNEL_ITEMS));
    PUSH(builder->arena, builder->kernel->blocks, block);
    for (int sides = 0; sides < rows.count * columns.count; sides++) {
        const int r = sides / columns.count, c = sides % columns.count;
        const int corner =
            (int)SIM_MIN((int64_t)rows.first_nodes[r] * row_length, MAX_KERNEL_ITEMS) +
            columns.first_nodes[c] * size;
        for (int k = 0; k < size; k++) {
            const Pair pair = {
                .row = {block.row, rows.sides[r], k / block.column->components},
                .column = {block.column, columns.sides[c], k % block.column->components},
                .result = {.storage = STORAGE_OUTPUTS,
                           .offset = block.offset + corner + k,
                           .strides = {[AXIS_ROW] = row_length, [AXIS_COLUMN] = size}}};
            add_pair(builder, own, pair, symmetric, pairs);
        }
    }
}

static View shifted(View view, Shift shift) {
    view.offset = 0;
    view.shift = shift;
    return view;
}

/* Copies the original or, if there is none, clears the pair. */
static void add_copy(Builder *builder, const Pair *pair) {
    static const double ONE = 1;
    Contraction copy = new_contraction(shifted(pair->result, SHIFT_RESULT));
    copy.is_copy = true;
    copy.extents[AXIS_ROW] = nodes_of(builder, pair->row);
    copy.extents[AXIS_COLUMN] = nodes_of(builder, pair->column);
    const bool copies = pair->original && pair->original->integrands.count > 0;
    if (copies) {
        const View *original = &pair->original->result;
        View from = shifted(*original, SHIFT_SOURCE);
        from.strides[AXIS_ROW] = original->strides[pair->transposed ? AXIS_COLUMN : AXIS_ROW];
        from.strides[AXIS_COLUMN] = original->strides[pair->transposed ? AXIS_ROW : AXIS_COLUMN];
        PUSH(builder->arena, copy.products, (Product){table_view(builder, &ONE, 1), from});
    }
    Contractions steps = {0};
    PUSH(builder->arena, steps, copy);
    add_round(builder, steps, copies ? pair->original->result.offset : 0, pair->result.offset);
}

Kernel *kernel_for_jacobian(Dag *dag, const Setting *setting, Coefficients jacobian,
                            bool symmetric) {
    Builder *builder = builder_start(dag, setting, "jacobian");
    const FieldDecls fields = setting->fields;
    Pairs pairs = {0};
    for (int i = 0; i < fields.count; i++)
        for (int j = 0; j < fields.count; j++)
            add_block(builder, jacobian,
                      (KernelBlock){.row = fields.items[i], .column = fields.items[j]}, symmetric,
                      &pairs);
    for (int i = 0; i < pairs.count; i++)
        if (!pairs.items[i]->original)
            store_entries(builder, pairs.items[i],
                          symmetric && same_component(pairs.items[i]->row, pairs.items[i]->column));
    add_borrowed_blocks(builder, jacobian);
    const int temporaries = builder->scratch_used;
    for (int i = 0; i < pairs.count; i++) {
        const Pair *pair = pairs.items[i];
        if (pair->integrands.count == 0)
            continue;
        Contractions steps = {0};
        integrate(builder, pair->integrands,
                  (Sink){.view = shifted(pair->result, SHIFT_RESULT), .components = 1}, &steps);
        add_round(builder, steps, pair->source, pair->result.offset);
        builder->scratch_used = temporaries;
    }
    for (int i = 0; i < pairs.count; i++)
        if (pairs.items[i]->integrands.count == 0)
            add_copy(builder, pairs.items[i]);
    return builder_finish(builder);
}
