/* Formulas on regions: their kernels, and the description that tells the runtime how to feed them.
 */
#include "form/complex.h"
#include "lower/lowering.h"

Formula *new_formula(Lowering *lowering, Span span, const RegionDecl *region, Sampling sampling) {
    Formula *formula = NEW(lowering->arena, Formula);
    *formula = (Formula){.span = span,
                         .expansion = {.dag = dag_create(lowering->arena), .mesh = region->mesh},
                         .region = region,
                         .sampling = sampling,
                         .degree = -1};
    return formula;
}

Nodes lower_nodes_in_formula(Lowering *lowering, Formula *formula, Nodes nodes) {
    Steps steps = formula->prepare ? formula->prepare->steps : (Steps){0};
    const Nodes values = lower_reductions(lowering, formula->expansion.dag, nodes, &steps);
    if (steps.count > 0 && !formula->prepare)
        formula->prepare = new_routine(lowering, "reductions");
    if (formula->prepare)
        formula->prepare->steps = steps;
    return values;
}

Nodes lower_in_formula(Lowering *lowering, Formula *formula, const Expr *expr) {
    Expansion *expansion = &formula->expansion;
    return lower_nodes_in_formula(lowering, formula,
                                  real_values(expansion->dag, expand_in_time(expansion, expr)));
}

Nodes formula_roots(const Formula *formula) {
    return formula->integrand ? (Nodes){.items = (const Node **)&formula->integrand, .count = 1}
                              : formula->values;
}

FieldDecls fields_under(Arena *arena, Nodes roots, unsigned has) {
    const Nodes nodes = nodes_under(arena, roots.items, roots.count, has);
    FieldDecls fields = {0};
    for (int i = 0; i < nodes.count; i++) {
        const FieldDecl *field = nodes.items[i]->terminal ? nodes.items[i]->terminal->field : NULL;
        if (field)
            append_field(arena, &fields, field);
    }
    return fields;
}

/* A Jacobian may read more than the integrand does, and has its trial functions. */
static Nodes all_roots(Arena *arena, const Formula *formula) {
    const Nodes own = formula_roots(formula);
    Nodes roots = {0};
    for (int i = 0; i < own.count; i++)
        PUSH(arena, roots, own.items[i]);
    for (int i = 0; formula->integrand && i < formula->values.count; i++)
        PUSH(arena, roots, formula->values.items[i]);
    for (int i = 0; i < formula->jacobian.count; i++) {
        PUSH(arena, roots, formula->jacobian.items[i].value);
        if (formula->jacobian.items[i].trial->terminal->field)
            PUSH(arena, roots, formula->jacobian.items[i].trial);
    }
    return roots;
}

static FieldDecls fields_of(Arena *arena, const Formula *formula) {
    FieldDecls fields = fields_under(arena, all_roots(arena, formula), HAS_FIELD | HAS_TEST);
    for (int i = 0; i < formula->updated.count; i++)
        append_field(arena, &fields, formula->updated.items[i]);
    for (int i = 0; i < formula->arguments.count; i++)
        append_field(arena, &fields, formula->arguments.items[i]);
    if (formula->target)
        append_field(arena, &fields, formula->target);
    return fields;
}

SimTerm term_of(Lowering *lowering, Formula *formula) {
    SimTerm term = {.points = -1};
    borrow_from_other_meshes(lowering, formula);
    if (formula->region->is_points) {
        term.points = number_of(lowering, &lowering->regions, formula->region);
        formula->sampling = SAMPLE_GIVEN;
    }
    const FieldDecls fields = fields_of(lowering->arena, formula);
    const FieldDecls required = find_optional_fields(lowering->arena, formula, fields);
    if (formula->sampling == SAMPLE_GIVEN) {
        const RegionDecl *home = home_of_formula(lowering->arena, fields, required);
        formula->region = home ? home : formula->region->cells;
    }
    term.formula = number_of(lowering, &lowering->formulas, formula);
    return term;
}

static void describe_kernel(Lowering *lowering, const Formula *formula, const Kernel *kernel,
                            SimKernel *description) {
    Image *image = lowering->image;
    if (SIM_MAX(kernel->output_size, kernel->scratch_size) >= MAX_KERNEL_ITEMS)
        report(
            lowering->diagnostics, SEVERITY_ERROR, formula->span,
            "the element matrices of this term are too large: lower the degree or split the field");
    PUSH(lowering->arena, lowering->result->kernels, kernel);
    image_link_code(image, &description->function, kernel);
    description->input_size = kernel->input_size;
    description->output_size = kernel->output_size;
    description->scratch_size = kernel->scratch_size;
    description->point_count = kernel->output_points;

    description->input_count = kernel->inputs.count;
    SimInput *inputs = IMAGE_NEW(image, SimInput, kernel->inputs.count);
    image_link(image, &description->inputs, inputs);
    for (int i = 0; i < kernel->inputs.count; i++) {
        const KernelInput *input = &kernel->inputs.items[i];
        inputs[i] = input->input;
        if (input->field)
            inputs[i].source = number_of(lowering, &lowering->fields, input->field);
        if (input->region)
            inputs[i].source = number_of(lowering, &lowering->regions, input->region);
    }
    description->block_count = kernel->blocks.count;
    SimBlock *blocks = IMAGE_NEW(image, SimBlock, kernel->blocks.count);
    image_link(image, &description->blocks, blocks);
    for (int i = 0; i < kernel->blocks.count; i++) {
        const KernelBlock *block = &kernel->blocks.items[i];
        blocks[i] =
            (SimBlock){number_of(lowering, &lowering->fields, block->row),
                       number_of(lowering, &lowering->fields, block->column), block->offset};
        if (block->borrowed)
            blocks[i].column_field = SIM_FIRST_BORROWED - block->borrowed->component;
    }
}

static Effort effort_for(const Formula *formula, SimKernelRole role) {
    const bool on_cells = formula->region->dimension == formula->region->mesh->cell_dimension;
    if (role == SIM_KERNEL_BLAME)
        return EFFORT_LEAST;
    return formula->integrand && on_cells && role <= SIM_KERNEL_ACTION ? EFFORT_FULL : EFFORT_PLAIN;
}

static void describe_variant(Lowering *lowering, Formula *formula, const Setting *setting,
                             const Blame *blame, SimVariant *variant) {
    Dag *dag = formula->expansion.dag;
    for (int side = 0; side < setting->side_count; side++) {
        variant->shapes[side] = setting->shapes[side];
        variant->parts[side] = setting->parts[side];
    }
    variant->point_count = setting->points.all.count;
    if (formula->loans.count + formula->optional.count > 0 && !setting->points.given)
        image_link_copy(lowering->image, &variant->points, setting->points.all.points,
                        variant->point_count, sizeof *variant->points);
    PUSH(lowering->arena, formula->variants, (Variant){.setting = *setting});
    Kernel **kernels = formula->variants.items[formula->variants.count - 1].kernels;
    const bool sums = formula->sampling == SAMPLE_INTEGRAL && formula->updated.count == 0;
    if (formula->values.count > 0)
        kernels[SIM_KERNEL_VALUES] = kernel_for_values(dag, setting, formula->values, sums);
    if (formula->integrand)
        kernels[SIM_KERNEL_RESIDUAL] = kernel_for_residual(dag, setting, formula->residual);
    if (formula->jacobian.count > 0)
        kernels[SIM_KERNEL_JACOBIAN] =
            kernel_for_jacobian(dag, setting, formula->jacobian, formula->symmetric);
    if (formula->jacobian.count > 0 && (formula->matrix_free || formula->acts))
        kernels[SIM_KERNEL_ACTION] = kernel_for_action(dag, setting, formula->jacobian);
    if (formula->jacobian.count > 0 && formula->matrix_free) {
        variant->action_work = variant->point_count * work_at_point(lowering->arena, formula);
        kernels[SIM_KERNEL_DIAGONAL] = kernel_for_diagonal(dag, setting, formula->jacobian);
        kernels[SIM_KERNEL_COARSE] =
            kernel_for_coarse(dag, setting, formula->jacobian, formula->symmetric);
    }
    if (blame->suspects.count > 0) {
        const Nodes verdict = {.items = (const Node **)&blame->verdict, .count = 1};
        kernels[SIM_KERNEL_BLAME] = kernel_for_values(dag, setting, verdict, false);
        kernels[SIM_KERNEL_BLAME]->name = "blame";
    }
    if (formula->optional.count > 0) {
        kernels[SIM_KERNEL_READS] = kernel_for_values(dag, setting, formula->reads, false);
        kernels[SIM_KERNEL_READS]->name = "reads";
    }
    for (int role = 0; role < SIM_KERNEL_ROLES; role++) {
        if (!kernels[role])
            continue;
        kernels[role]->effort = effort_for(formula, role);
        describe_kernel(lowering, formula, kernels[role], &variant->kernels[role]);
    }
}

static bool can_jump(const Terminal *terminal) {
    if (terminal->field && !sim_is_continuous(field_element(terminal->field)))
        return true;
    return terminal->order > 0 || terminal->kind > TERMINAL_POSITION;
}

static void describe_reads(Lowering *lowering, const Formula *formula, const Setting *setting,
                           Nodes nodes, SimFormula *description) {
    Arena *arena = lowering->arena;
    Numbers slots = {0}, fields = {0}, regions = {0}, materials = {0};
    for (int i = 0; i < setting->fields.count; i++)
        PUSH(arena, fields, number_of(lowering, &lowering->fields, setting->fields.items[i]));
    description->side_count = setting->side_count;
    for (int side = 0; side < setting->side_count; side++) {
        description->side_regions[side] =
            number_of(lowering, &lowering->regions, setting->side_regions[side]);
        description->beyond[side] = setting->beyond[side];
        PUSH(arena, regions, description->side_regions[side]);
    }
    for (int i = 0; i < nodes.count; i++) {
        const Terminal *terminal = nodes.items[i]->terminal;
        if (nodes.items[i]->kind == NODE_SLOT)
            PUSH(arena, slots, nodes.items[i]->index);
        if (terminal && terminal->region)
            PUSH(arena, regions, number_of(lowering, &lowering->regions, terminal->region));
        description->jumps |= terminal && can_jump(terminal);
    }
    for (int i = 0; description->jumps && i < formula->materials.count; i++) {
        PUSH(arena, materials,
             number_of(lowering, &lowering->regions, formula->materials.items[i]));
        PUSH(arena, regions, materials.items[i]);
    }
    description->own_field_count = fields.count;
    describe_loans(lowering, formula, description, &fields, &regions);
    describe_fields(lowering, &description->optional, formula->optional);
    describe_numbers(lowering, &description->slots, slots);
    describe_numbers(lowering, &description->fields, fields);
    describe_numbers(lowering, &description->regions, regions);
    describe_numbers(lowering, &description->materials, materials);
}

/* A derived node has the span of the operation that it came from. */
static void name_users(Arena *arena, const Addend *addend, Blame *blame) {
    const Nodes nodes = nodes_under(arena, &addend->integrand, 1, HAS_FIELD | HAS_RISK);
    for (int k = 0; k < blame->suspects.count; k++) {
        Suspect *suspect = &blame->suspects.items[k];
        for (int i = 0; i < nodes.count && !suspect->user.source; i++) {
            const Span span = nodes.items[i]->span;
            if (span.source == suspect->span.source && span.start == suspect->span.start)
                suspect->user = addend->span;
        }
    }
}

static Blame blame_for(Arena *arena, const Formula *formula) {
    Dag *dag = formula->expansion.dag;
    const Nodes roots =
        formula->integrand ? coefficient_values(arena, formula->residual) : formula->values;
    Blame blame = assign_blame(dag, roots.items, roots.count);
    blame_slopes(dag, roots, coefficient_values(arena, formula->jacobian), &blame);
    for (int i = 0; i < formula->addends.count; i++)
        name_users(arena, &formula->addends.items[i], &blame);
    return blame;
}

void describe_formula(Lowering *lowering, Formula *formula, SimFormula *description) {
    Arena *arena = lowering->arena;
    const Nodes roots = all_roots(arena, formula);
    const Nodes nodes = nodes_under(arena, roots.items, roots.count, HAS_SLOT | HAS_TERMINAL);
    const Settings settings = settings_for(lowering, formula, fields_of(arena, formula), nodes);
    if (settings.count == 0)
        return;
    describe_place(lowering, &description->place, formula->span);
    description->region = number_of(lowering, &lowering->regions, formula->region);
    description->at_points = formula->sampling == SAMPLE_GIVEN;
    description->may_be_empty = formula->is_reduction;
    description->partial = formula->partial;
    description->target = number_of(lowering, &lowering->fields, formula->target);
    description->components = formula->values.count;
    image_link_code(lowering->image, &description->prepare, formula->prepare);
    describe_reads(lowering, formula, settings.items, nodes, description);

    const Blame blame = blame_for(arena, formula);
    describe_suspects(lowering, &blame, &description->suspect_count, &description->suspects);
    description->variant_count = settings.count;
    SimVariant *variants = IMAGE_NEW(lowering->image, SimVariant, settings.count);
    image_link(lowering->image, &description->variants, variants);
    for (int i = 0; i < settings.count && choose_points(lowering, formula, &settings.items[i]); i++)
        describe_variant(lowering, formula, &settings.items[i], &blame, &variants[i]);
}

void lower_alone(Lowering *lowering, Formula *formula) {
    describe_formula(lowering, formula, IMAGE_NEW(lowering->image, SimFormula, 1));
}

bool is_nowhere(const Formula *formula) {
    return !formula->region->mesh->declaration.source;
}
