/* A material law: a function's value and its tangent, as one kernel on global fields. */
#include "export/exporter.h"

typedef struct LawKernel {
    Exporter *exporter;
    const Law *law;
    Formula *formula;
    Record *output;
} LawKernel;

typedef struct Tensor {
    Shape shape;
    Nodes components;
} Tensor;

static Tensor tensor_of(const LawKernel *kernel, const Expr *value) {
    PUSH(kernel->exporter->arena, kernel->exporter->roots, value);
    return (Tensor){value->shape,
                    lower_in_formula(kernel->exporter->lowering, kernel->formula, value)};
}

static Tensor in_voigt_notation(Dag *dag, Tensor matrix) {
    const int size = matrix.shape.extents[0], count = size * (size + 1) / 2;
    Tensor vector = {VECTOR_SHAPE(count),
                     {NEW_ARRAY(dag->arena, const Node *, count), count, count}};
    for (int i = 0; i < size; i++)
        for (int j = i; j < size; j++)
            vector.components.items[voigt_place(size, i, j)] =
                node_multiply(dag, node_constant(dag, 0.5),
                              node_add(dag, matrix.components.items[i * size + j],
                                       matrix.components.items[j * size + i]));
    return vector;
}

/* It is a Jacobian, so `frozen` means what it does there. */
static Tensor derivative_of(const LawKernel *kernel, Tensor tensor) {
    Dag *dag = kernel->formula->expansion.dag;
    const FieldDecls variable = {kernel->law->inputs.items, 1, 1};
    const int count = variable.items[0]->components;
    Tensor derivative = {0};
    if (!shape_join(tensor.shape, variable.items[0]->shape, &derivative.shape))
        report(kernel->exporter->lowering->diagnostics, SEVERITY_ERROR, kernel->law->span,
               "the tangent of '%s' would be too large", kernel->law->name);
    for (int i = 0; i < tensor.components.count; i++) {
        for (int k = 0; k < count; k++)
            PUSH(dag->arena, derivative.components, node_constant(dag, 0));
        Coefficient own = {.value = tensor.components.items[i]};
        const Coefficients slopes = linearise(dag, (Coefficients){&own, 1, 1}, variable, false);
        for (int k = 0; k < slopes.count; k++)
            derivative.components.items[i * count + slopes.items[k].trial->terminal->component] =
                slopes.items[k].value;
    }
    return derivative;
}

static void add_result(const LawKernel *kernel, const char *name, Tensor tensor,
                       const char *comment) {
    Arena *arena = kernel->exporter->arena;
    add_component(arena, kernel->output, name, tensor.shape, comment);
    for (int i = 0; i < tensor.components.count; i++)
        PUSH(arena, kernel->formula->values, tensor.components.items[i]);
}

/* A scalar function of a tensor is a potential, whose derivative is the stress. */
static void add_results(const LawKernel *kernel) {
    Arena *arena = kernel->exporter->arena;
    const Law *law = kernel->law;
    const char *variable = identifier_of(arena, law->inputs.items[0]->name);
    Tensor stress = tensor_of(kernel, law->value);
    const bool is_potential = stress.shape.rank == 0 && law->inputs.items[0]->shape.rank > 0;
    if (is_potential) {
        add_result(kernel, "energy", stress, "the function's value");
        stress = derivative_of(kernel, stress);
    } else if (law->voigt && shape_is_square(stress.shape) && stress.shape.extents[0] <= 3) {
        stress = in_voigt_notation(kernel->formula->expansion.dag, stress);
    }
    add_result(kernel, "stress", stress,
               is_potential ? arena_format(arena, "its derivative by %s", variable)
                            : "the function's value");
    add_result(
        kernel, "tangent", derivative_of(kernel, stress),
        arena_format(arena, "the derivative of the stress, with the indices of %s last", variable));
    for (int i = 0; i < law->others.count; i++) {
        const Expr *other = law->others.items[i];
        add_result(kernel, other->kind == EXPR_NAMED ? other->name : "result",
                   tensor_of(kernel, other),
                   arena_format(arena, "item %d of the tuple that the function returns", i + 1));
    }
}

static const char *comment_for(Arena *arena, const Law *law) {
    Text text = {.arena = arena};
    text_add(&text, "The law '%s' at one point.", law->name);
    if (law->voigt)
        text_add(&text,
                 " The stress and '%s' are in Voigt's notation: 11, 22, 33, 12, 13, 23, or in the "
                 "plane 11, 22, 12. The shears of '%s' are twice the entries of its matrix.",
                 law->inputs.items[0]->name, law->inputs.items[0]->name);
    if (law->documentation)
        text_add(&text, "\n%s", law->documentation);
    return text_of(&text);
}

void export_law(Exporter *exporter, const Law *law) {
    Arena *arena = exporter->arena;
    Lowering *lowering = exporter->lowering;
    const char *stem = fresh_name(arena, &exporter->stems, words_of(arena, law->name, NULL), false);
    const LawKernel kernel = {
        exporter, law,
        new_formula(lowering, law->span, law->inputs.items[0]->region, SAMPLE_CENTRE),
        NEW(arena, Record)};
    Formula *formula = kernel.formula;
    kernel.output->name = symbol_for(exporter, stem, "Output");
    add_results(&kernel);
    formula->arguments = law->inputs;
    lower_alone(lowering, formula);
    if (lowering->diagnostics->error_count > 0)
        return;
    Variants variants = {0};
    PUSH(arena, variants, formula->variants.items);
    Layout layout = lay_out_input(exporter, formula, variants, (FieldDecls){0}, stem);
    layout.row_count = kernel.output->size;
    Section *section = add_section(exporter, comment_for(arena, law));
    PUSH(arena, section->records, layout.input);
    PUSH(arena, section->records, kernel.output);
    const Operand operands[] = {{"input", PASS_READ, .record = layout.input},
                                {"output", PASS_WRITTEN, .record = kernel.output}};
    add_calls(exporter, section, symbol_for(exporter, stem, ""), "sim_export_residual",
              describe_term(exporter, &layout), 2, operands);
}
