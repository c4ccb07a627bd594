/* Kernels for a Jacobian that is never assembled. Its action is the residual of the linearised
 * form, and its coarse version the Jacobian of other elements, so both are laid out as those are,
 * with a double standing in for each field. */
#include "kernel/builder.h"

#include <string.h>

/* Copies of the setting's fields, in the same order. */
static FieldDecl *make_doubles(Arena *arena, FieldDecls fields) {
    FieldDecl *doubles = NEW_ARRAY(arena, FieldDecl, fields.count);
    for (int i = 0; i < fields.count; i++)
        doubles[i] = *fields.items[i];
    return doubles;
}

static const Node *of_double(Dag *dag, FieldDecls fields, const FieldDecl *doubles,
                             const Node *node) {
    Terminal terminal = *node->terminal;
    terminal.field = &doubles[PLACE_IN(fields, terminal.field)];
    return node_terminal(dag, terminal);
}

static const char *name_for(Arena *arena, const Setting *setting, const char *role) {
    return arena_format(arena, "%s_%s", role, sim_cell(setting->shapes[0])->name);
}

/* D is computed afresh in each call. Fetching it from memory would take longer. */
Kernel *kernel_for_action(Dag *dag, const Setting *setting, Coefficients jacobian) {
    const FieldDecls fields = setting->fields;
    const FieldDecl *directions = make_doubles(dag->arena, fields);
    Coefficients linearised = {0};
    for (int i = 0; i < jacobian.count; i++) {
        const Coefficient *entry = &jacobian.items[i];
        const Node *change =
            node_multiply(dag, entry->value, of_double(dag, fields, directions, entry->trial));
        add_coefficient(dag, &linearised, (Coefficient){.test = entry->test, .value = change});
    }
    Kernel *kernel = kernel_for_residual(dag, setting, linearised);
    kernel->name = name_for(dag->arena, setting, "action");
    for (int i = 0; i < kernel->inputs.count; i++)
        for (int f = 0; f < fields.count; f++) {
            KernelInput *input = &kernel->inputs.items[i];
            if (input->field != &directions[f])
                continue;
            input->field = fields.items[f];
            input->input.kind = SIM_INPUT_DIRECTION;
        }
    return kernel;
}

/* The elements of degree 1 lie in the fields' spaces, so with the same points this is P'JP. */
Kernel *kernel_for_coarse(Dag *dag, const Setting *setting, Coefficients jacobian, bool symmetric) {
    const FieldDecls fields = setting->fields;
    FieldDecl *linear = make_doubles(dag->arena, fields);
    Setting coarse = *setting;
    coarse.fields = (FieldDecls){0};
    for (int f = 0; f < fields.count; f++) {
        linear[f].degree = 1;
        PUSH(dag->arena, coarse.fields, &linear[f]);
    }
    Coefficients matrix = {0};
    for (int i = 0; i < jacobian.count; i++) {
        const Coefficient *entry = &jacobian.items[i];
        PUSH(dag->arena, matrix,
             (Coefficient){of_double(dag, fields, linear, entry->test),
                           of_double(dag, fields, linear, entry->trial), entry->value});
    }
    Kernel *kernel = kernel_for_jacobian(dag, &coarse, matrix, symmetric);
    kernel->name = name_for(dag->arena, setting, "coarse");
    for (int i = 0; i < kernel->blocks.count; i++) {
        KernelBlock *block = &kernel->blocks.items[i];
        block->row = fields.items[block->row - linear];
        block->column = fields.items[block->column - linear];
    }
    return kernel;
}

static bool is_component(const Node *node, const FieldDecl *field, int component) {
    return node->terminal->field == field && node->terminal->component == component;
}

/* An entry and its transpose have the same one. */
static Basis paired_basis(const Entry *entry) {
    const bool swaps =
        memcmp(entry->row.derivative, entry->column.derivative, sizeof entry->row.derivative) < 0;
    Basis basis = swaps ? entry->column : entry->row;
    basis.paired = true;
    memcpy(basis.partner, (swaps ? entry->row : entry->column).derivative, sizeof basis.partner);
    return basis;
}

static void add_diagonal(Builder *builder, Coefficients jacobian, const FieldDecl *field) {
    Fluxes fluxes[2] = {0};
    for (int c = 0; c < field->components; c++) {
        Coefficients own = {0};
        for (int i = 0; i < jacobian.count; i++)
            if (is_component(jacobian.items[i].test, field, c) &&
                is_component(jacobian.items[i].trial, field, c))
                PUSH(builder->arena, own, jacobian.items[i]);
        const Entries entries = change_variables(builder, own);
        for (int i = 0; i < entries.count; i++) {
            const Basis basis = paired_basis(&entries.items[i]);
            const Node **sum = &flux_for(builder, fluxes, basis, field->components)->values[c];
            *sum = node_add(builder->dag, *sum, entries.items[i].value);
        }
    }
    add_fluxes(builder, fluxes, (KernelBlock){.row = field});
}

Kernel *kernel_for_diagonal(Dag *dag, const Setting *setting, Coefficients jacobian) {
    Builder *builder = builder_start(dag, setting, "diagonal");
    for (int f = 0; f < setting->fields.count; f++)
        add_diagonal(builder, jacobian, setting->fields.items[f]);
    return builder_finish(builder);
}
