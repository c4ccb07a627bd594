/* The bookkeeping of a kernel's arrays and steps. */
#include "kernel/builder.h"

#include <string.h>

Builder *builder_start(Dag *dag, const Setting *setting, const char *name) {
    Builder *builder = NEW(dag->arena, Builder);
    *builder = (Builder){.arena = dag->arena,
                         .dag = dag,
                         .setting = setting,
                         .kernel = NEW(dag->arena, Kernel),
                         .elements = NEW(dag->arena, Elements),
                         .pullback = {.dag = dag, .setting = setting}};
    builder->kernel->name =
        arena_format(dag->arena, "%s_%s", name, sim_cell(setting->shapes[0])->name);
    builder->kernel->point_count = setting->points.all.count;
    return builder;
}

/* Sizes stop at a value that the caller refuses, long before they could overflow. */
static int take(int *used, int size) {
    const int offset = *used;
    *used = (int)SIM_MIN((int64_t)offset + size, MAX_KERNEL_ITEMS);
    return offset;
}

int take_scratch(Builder *builder, int size) {
    const int offset = take(&builder->scratch_used, size);
    builder->kernel->scratch_size = SIM_MAX(builder->kernel->scratch_size, builder->scratch_used);
    return offset;
}

int take_output(Builder *builder, int size) {
    return take(&builder->kernel->output_size, size);
}

int take_input(Builder *builder, KernelInput input, int size) {
    Kernel *kernel = builder->kernel;
    for (int i = 0; i < kernel->inputs.count; i++) {
        const KernelInput *known = &kernel->inputs.items[i];
        input.input.offset = known->input.offset;
        if (known->field == input.field && known->region == input.region &&
            memcmp(&known->input, &input.input, sizeof input.input) == 0)
            return known->input.offset;
    }
    input.input.offset = take(&kernel->input_size, size);
    PUSH(builder->arena, kernel->inputs, input);
    return input.input.offset;
}

void add_store(Builder *builder, const Node *value, Storage storage, int offset, int point_stride) {
    const View place = {.storage = storage, .offset = offset, .strides[AXIS_POINT] = point_stride};
    PUSH(builder->arena, builder->kernel->stores, (Store){value, place});
}

Contraction new_contraction(View result) {
    Contraction contraction = {.result = result};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        contraction.extents[axis] = 1;
    return contraction;
}

double cost_of(Contractions steps) {
    double cost = 0;
    for (int i = 0; i < steps.count; i++) {
        const Contraction *step = &steps.items[i];
        double results = 1;
        for (int axis = AXIS_SUM + 1; axis < AXIS_COUNT; axis++)
            results *= step->extents[axis];
        cost += results * (step->extents[AXIS_SUM] * step->products.count + 1);
    }
    return cost;
}

static bool same_view(const View *a, const View *b) {
    return a->storage == b->storage && a->table == b->table && a->shift == b->shift &&
           a->offset == b->offset && memcmp(a->strides, b->strides, sizeof a->strides) == 0;
}

static bool same_contraction(const Contraction *a, const Contraction *b) {
    bool same = memcmp(a->extents, b->extents, sizeof a->extents) == 0 &&
                same_view(&a->result, &b->result) && a->accumulates == b->accumulates &&
                a->products.count == b->products.count;
    for (int i = 0; same && i < a->products.count; i++)
        same = same_view(&a->products.items[i].factor, &b->products.items[i].factor) &&
               same_view(&a->products.items[i].value, &b->products.items[i].value);
    return same;
}

static Repeat *repeat_of(Builder *builder, Contractions steps) {
    Kernel *kernel = builder->kernel;
    for (int r = 0; r < kernel->to_nodes.count; r++) {
        Repeat *repeat = &kernel->to_nodes.items[r];
        bool same = repeat->steps.count == steps.count;
        for (int i = 0; same && i < steps.count; i++)
            same = same_contraction(&repeat->steps.items[i], &steps.items[i]);
        if (same)
            return repeat;
    }
    PUSH(builder->arena, kernel->to_nodes, (Repeat){.steps = steps});
    return &kernel->to_nodes.items[kernel->to_nodes.count - 1];
}

void add_round(Builder *builder, Contractions steps, int source, int result) {
    Repeat *repeat = repeat_of(builder, steps);
    PUSH(builder->arena, repeat->rounds,
         (Offsets){{[SHIFT_SOURCE] = source, [SHIFT_RESULT] = result}});
}
