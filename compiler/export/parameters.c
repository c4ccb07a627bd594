/* The slots that exported kernels read. The host gives those that stand for a param, a var, a
 * reduction or the time; a routine computes the others from them. */
#include "base/input_file.h"
#include "base/table_file.h"
#include "export/exporter.h"
#include "model/table.h"

#include <math.h>

typedef LIST(const Variable *) Variables;

typedef struct Survey {
    Exporter *exporter;
    Arena *arena;
    Dag *dag;
    Variables variables; /* all under the roots, by their slots */
    Map seen;
    Numbers read;
    LIST(double) defaults;
    Numbers slots;
    Steps early, late; /* the values of variables, and then the rows of tables */
} Survey;

const char *unit_remark(Arena *arena, Unit unit) {
    const UnitText name = sim_unit_text(unit);
    return *name.text ? arena_format(arena, "in %s", name.text) : NULL;
}

static void find_variables(Survey *survey, const Expr *expr) {
    if (!expr || !(expr->depends & ON_RUN) || !map_add(survey->arena, &survey->seen, expr))
        return;
    const Variable *variable = expr->variable;
    if (variable && map_add(survey->arena, &survey->seen, variable)) {
        Variables *all = &survey->variables;
        PUSH(survey->arena, *all, variable);
        for (int i = all->count - 1; i > 0 && all->items[i - 1]->slot > variable->slot; i--) {
            all->items[i] = all->items[i - 1];
            all->items[i - 1] = variable;
        }
        find_variables(survey, variable->initial);
    }
    for (int i = 0; i < expr->operands.count; i++)
        find_variables(survey, expr->operands.items[i]);
}

static void note_reads(Survey *survey, Nodes roots) {
    const Nodes nodes = nodes_under(survey->arena, roots.items, roots.count, HAS_SLOT);
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->kind == NODE_SLOT && PLACE_IN(survey->read, nodes.items[i]->index) < 0)
            PUSH(survey->arena, survey->read, nodes.items[i]->index);
}

static bool is_read(const Survey *survey, int slot, int count) {
    for (int i = 0; i < survey->read.count; i++)
        if (survey->read.items[i] >= slot && survey->read.items[i] < slot + count)
            return true;
    return false;
}

static const Node *slot_node(const Survey *survey, int slot) {
    return node_leaf(survey->dag, NODE_SLOT, NULL, slot);
}

static void add_store(Survey *survey, Steps *steps, int slot, Nodes values) {
    Step *step = add_step(survey->exporter->lowering, steps, STEP_STORE);
    step->slot = slot;
    step->values = values;
    note_reads(survey, values);
}

static void add_one_store(Survey *survey, Steps *steps, int slot, const Node *value) {
    add_store(survey, steps, slot,
              (Nodes){arena_copy(survey->arena, &value, 1, sizeof(void *)), 1, 1});
}

/* A reduction in it is another number for the host to give. */
static Nodes nodes_of(Survey *survey, const Expr *value) {
    return lower_value(survey->exporter->lowering, &(Expansion){.dag = survey->dag},
                       value->is_complex ? both_parts(survey->arena, value) : value, &(Steps){0});
}

static bool fold_initial(const Survey *survey, const Expr *value, double *numbers) {
    return fold_constant(&(Expansion){.dag = survey->dag},
                         value->is_complex ? both_parts(survey->arena, value) : value, true,
                         numbers);
}

static bool read_table_file(Survey *survey, const TableDecl *table, Piecewise *function) {
    Arena *arena = survey->arena;
    const Model *model = survey->exporter->lowering->model;
    double *choices = NEW_ARRAY(arena, double, table->arguments.count);
    for (int i = 0; i < table->arguments.count; i++)
        if (!fold_initial(survey, table->arguments.items[i], &choices[i])) {
            sim_set_message(&arena->context, "the file of this table is not known before a run");
            return false;
        }
    TableRequest request = {NULL,        shape_size(table->shape), table->columns.items,
                            choices + 1, model->texts.items,       table->checks_units};
    const char *const folders[] = {model->source->folder, "."};
    return sim_input_find(&arena->pool, model->texts.items[(int)choices[0]], folders,
                          SIM_COUNT_OF(folders), &request.path) == SIM_OK &&
           sim_table_read(&arena->pool, &request, function) == SIM_OK;
}

/* A file is read now, and so are rows that nothing can change. */
static void describe_table_rows(Survey *survey, const Expr *query, SimExportTable *description) {
    Lowering *lowering = survey->exporter->lowering;
    const TableDecl *table = query->query->table;
    const int components = description->components = shape_size(table->shape);
    Piecewise function = table->known;
    if (table->columns.count > 0 && !read_table_file(survey, table, &function)) {
        report(lowering->diagnostics, SEVERITY_ERROR, query->span, "%s",
               survey->arena->context.message);
    } else if (function.pieces) {
        Image *image = survey->exporter->image;
        const int count = description->piece_count = (int)function.count;
        image_link_copy(image, &description->starts, function.starts, count, sizeof(double));
        image_link_copy(image, &description->pieces, function.pieces, count + 1,
                        function.piece_size * sizeof(double));
        sim_fingerprint_add(&survey->exporter->tables, function.pieces,
                            (function.count + 1) * function.piece_size * sizeof(double));
        sim_fingerprint_add(&survey->exporter->tables, function.starts,
                            function.count * sizeof(double));
    } else {
        description->row_count = table->arguments.count / 2;
        description->slot = take_slots(lowering, description->row_count * (1 + components));
        for (int i = 0, slot = description->slot; i < table->arguments.count; i++) {
            const Expr *argument = table->arguments.items[i];
            find_variables(survey, argument);
            add_store(survey, &survey->late, slot, nodes_of(survey, argument));
            slot += shape_size(argument->shape);
        }
    }
}

static int result_slot_of(const Survey *survey, const Expr *reduction) {
    return ((const SimQuery *)map_get(&survey->exporter->lowering->queries, reduction))
        ->result_slot;
}

static void describe_tables(Survey *survey) {
    Exporter *exporter = survey->exporter;
    const Exprs reductions = exporter->lowering->reductions;
    SimExportTable *tables = IMAGE_NEW(exporter->image, SimExportTable, reductions.count);
    image_link(exporter->image, &exporter->library->tables, tables);
    for (int i = 0; i < reductions.count; i++) {
        const int slot = result_slot_of(survey, reductions.items[i]);
        if (!reductions.items[i]->query->table || !is_read(survey, slot, 1))
            continue;
        const int number = exporter->library->table_count++;
        add_one_store(survey, &survey->late, slot, node_constant(survey->dag, number));
        describe_table_rows(survey, reductions.items[i], &tables[number]);
    }
}

/* Whether a routine can compute it from the host's other numbers. */
static bool is_formula_of_variables(Arena *arena, const Expr *value) {
    const Exprs nodes = exprs_under(arena, value, ON_RUN);
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->kind == EXPR_QUERY || nodes.items[i]->kind == EXPR_FIELD)
            return false;
    return nodes.count > 0;
}

static int count_of(const Variable *variable) {
    return shape_size(variable->shape) * (1 + variable->is_complex);
}

/* Then no value is more the program's than another, and the host must give one. */
static bool is_changed(const Survey *survey, const Variable *variable) {
    return PLACE_IN(survey->exporter->lowering->model->changed, variable) >= 0;
}

/* A param has that choice in its own formula, and needs only to be told which to take. */
static void settle_variable(Survey *survey, const Variable *variable, Steps *steps) {
    const Node *is_given = is_changed(survey, variable)
                               ? node_constant(survey->dag, 1)
                               : NODE(survey->dag, OP_IS_FINITE, slot_node(survey, variable->slot));
    if (variable->followed) {
        add_one_store(survey, steps, variable->given->slot, is_given);
        return;
    }
    Nodes values = nodes_of(survey, variable->initial);
    while (values.count < count_of(variable))
        PUSH(survey->arena, values, node_constant(survey->dag, 0));
    for (int i = 0; i < values.count; i++)
        values.items[i] = NODE(survey->dag, OP_SELECT, is_given,
                               slot_node(survey, variable->slot + i), values.items[i]);
    add_store(survey, steps, variable->slot, values);
}

static bool follows(const Survey *survey, const Variable *variable) {
    return variable->followed || is_formula_of_variables(survey->arena, variable->initial);
}

/* From the last to the first, since each may call for earlier ones. */
static void settle_variables(Survey *survey) {
    Steps reversed = {0};
    for (int i = survey->variables.count - 1; i >= 0; i--) {
        const Variable *variable = survey->variables.items[i];
        if (is_read(survey, variable->slot, count_of(variable)) && follows(survey, variable))
            settle_variable(survey, variable, &reversed);
    }
    for (int i = reversed.count - 1; i >= 0; i--)
        PUSH(survey->arena, survey->early, reversed.items[i]);
}

/* `defaults` may be null, for NaN. */
static void add_parameter(Survey *survey, const char *name, Shape shape, int slot,
                          const double *defaults, const char *comment) {
    add_component(survey->arena, survey->exporter->parameters, name, shape, comment);
    for (int i = 0; i < shape_size(shape); i++) {
        PUSH(survey->arena, survey->slots, slot + i);
        PUSH(survey->arena, survey->defaults, defaults ? defaults[i] : NAN);
    }
}

static Shape with_parts(Shape shape, bool is_complex, Text *remark) {
    if (is_complex) {
        shape_join(VECTOR_SHAPE(2), shape, &shape);
        text_join(remark, "; ", "the real part, then the imaginary one");
    }
    return shape;
}

static void add_variable(Survey *survey, const Variable *variable) {
    Arena *arena = survey->arena;
    const Texts texts = survey->exporter->lowering->model->texts;
    Text remark = {.arena = arena};
    double *defaults = NEW_ARRAY(arena, double, count_of(variable));
    const Shape shape = with_parts(variable->shape, variable->is_complex, &remark);
    if (unit_remark(arena, variable->unit))
        text_join(&remark, "; ", "%s", unit_remark(arena, variable->unit));
    for (int i = 0; variable->is_text && i < texts.count; i++)
        text_join(&remark, ", ", "%d for \"%s\"", i, texts.items[i]);
    if (is_changed(survey, variable)) {
        text_join(&remark, "; ", "the program sets it, so it has no default");
        defaults = NULL;
    } else if (variable->initial && follows(survey, variable)) {
        text_join(&remark, "; ", "NaN, the default, stands for %s",
                  span_text(arena, variable->initial->span));
        defaults = NULL;
    } else if (variable->initial && fold_initial(survey, variable->initial, defaults)) {
        const Constant value = {.shape = shape, .values = defaults};
        text_join(&remark, "; ", "by default %s", nested_numbers(arena, &value, "()"));
    } else {
        text_join(&remark, "; ", "it has no default");
        defaults = NULL;
    }
    if (variable->documentation)
        text_join(&remark, ". ", "%s", variable->documentation);
    add_parameter(survey, variable->name ? variable->name : "value", shape, variable->slot,
                  defaults, text_of(&remark));
}

static void add_reduction(Survey *survey, const Expr *reduction) {
    Text remark = {.arena = survey->arena};
    const char *text = span_text(survey->arena, reduction->span);
    text_add(&remark, "the value of %s, which has no default", text);
    const Shape shape = with_parts(reduction->shape, reduction->is_complex, &remark);
    const int slot = result_slot_of(survey, reduction);
    if (!reduction->query->table && is_read(survey, slot, shape_size(shape)))
        add_parameter(survey,
                      arena_format(survey->arena, "%.32s", words_of(survey->arena, text, NULL)),
                      shape, slot, NULL, text_of(&remark));
}

static bool has_slot(const Survey *survey, int slot) {
    return PLACE_IN(survey->slots, slot) >= 0;
}

static void add_time(Survey *survey) {
    const double *zero = NEW(survey->arena, double);
    double *steady = NEW_ARRAY(survey->arena, double, SIM_MAX_ORDER + 1);
    steady[0] = 1;
    Dag *dag = survey->dag;
    for (int age = 1; age <= SIM_MAX_AGE; age++)
        if (is_read(survey, SIM_SLOT_OLD_TIMES + age - 1, 1))
            add_one_store(survey, &survey->late, SIM_SLOT_OLD_TIMES + age - 1,
                          node_add_product(dag, slot_node(survey, SIM_SLOT_TIME),
                                           node_constant(dag, -age),
                                           slot_node(survey, SIM_SLOT_TIME_STEP)));
    add_parameter(survey, "t", SCALAR_SHAPE, SIM_SLOT_TIME, zero, "the time; by default 0");
    if (survey->exporter->cells || is_read(survey, SIM_SLOT_TIME_STEP, 1))
        add_parameter(survey, "time_step", SCALAR_SHAPE, SIM_SLOT_TIME_STEP, zero,
                      "how long ago the 'old' values were; by default 0");
    if (survey->exporter->cells)
        add_parameter(survey, "weights", VECTOR_SHAPE(SIM_MAX_ORDER + 1), SIM_SLOT_WEIGHTS, steady,
                      "by default (1, 0, 0); for backward Euler, (1, 1/step, 1/step^2)");
    if (is_read(survey, SIM_SLOT_IMAGINARY, 1))
        add_parameter(survey, "imaginary_part", SCALAR_SHAPE, SIM_SLOT_IMAGINARY, zero,
                      "0 for the real parts of a complex equation, 1 for the imaginary ones");
}

/* The time comes first, so that its names are the same in every library. */
static void add_parameters(Survey *survey) {
    add_time(survey);
    for (int i = 0; i < survey->variables.count; i++) {
        const Variable *variable = survey->variables.items[i];
        const bool is_flag = i > 0 && survey->variables.items[i - 1]->given == variable;
        if (!is_flag && !has_slot(survey, variable->slot) &&
            is_read(survey, variable->slot, count_of(variable)))
            add_variable(survey, variable);
    }
    const Exprs reductions = survey->exporter->lowering->reductions;
    for (int i = 0; i < reductions.count; i++)
        add_reduction(survey, reductions.items[i]);
}

void describe_parameters(Exporter *exporter) {
    Arena *arena = exporter->arena;
    Survey survey = {.exporter = exporter, .arena = arena, .dag = dag_create(arena)};
    for (int i = 0; i < exporter->roots.count; i++)
        find_variables(&survey, exporter->roots.items[i]);
    for (int k = 0; k < exporter->result->kernels.count; k++)
        note_reads(&survey, kernel_values(arena, exporter->result->kernels.items[k]));
    describe_tables(&survey);
    settle_variables(&survey);
    add_parameters(&survey);

    Routine *settle = NEW(arena, Routine);
    *settle = (Routine){.name = "settle", .steps = survey.early};
    for (int i = 0; i < survey.late.count; i++)
        PUSH(arena, settle->steps, survey.late.items[i]);
    PUSH(arena, exporter->result->routines, settle);
    SimExport *library = exporter->library;
    library->slot_count = exporter->lowering->slot_count;
    library->parameter_slots.count = survey.slots.count;
    image_link_code(exporter->image, &library->settle, settle);
    image_link_copy(exporter->image, &library->parameter_slots.items, survey.slots.items,
                    survey.slots.count, sizeof(int));
    image_link_copy(exporter->image, &library->defaults, survey.defaults.items,
                    survey.defaults.count, sizeof(double));
}
