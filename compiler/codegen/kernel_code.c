/* A kernel as a function on explicit vectors, each lane of which is one member of the batch. */
#include "codegen/emitter.h"

/* Scratch on the stack lets LLVM keep it in registers, where all indices are known. */
enum { MAX_STACK_ITEMS = 256 };

static const int UNROLLED_WORK[] = {[EFFORT_FULL] = 2500, [EFFORT_PLAIN] = 100, [EFFORT_LEAST] = 0};

typedef struct PointCode {
    const Kernel *kernel;
    const Arrays *arrays;
    LLVMValueRef point;
} PointCode;

static LLVMValueRef load_terminal(const NodeCode *code, const Node *terminal) {
    const PointCode *at = code->owner;
    return load_view(at->arrays, map_get(&at->kernel->terminals, terminal), at->point);
}

/* What is the same at all points is computed before the loop over them. */
static void emit_physics(const Arrays *arrays, const Kernel *kernel, LLVMValueRef slots) {
    Emitter *emitter = arrays->emitter;
    PointCode at = {.kernel = kernel, .arrays = arrays};
    NodeCode code = {
        .emitter = emitter, .slots = slots, .load_terminal = load_terminal, .owner = &at};
    Nodes varying = {0};
    for (int i = 0; i < kernel->stores.count; i++) {
        const Store *store = &kernel->stores.items[i];
        if (store->place.strides[AXIS_POINT] && kernel->point_count > 1)
            PUSH(emitter->arena, varying, store->value);
        else
            store_view(arrays, &store->place, NULL, emit_vector(&code, store->value));
    }
    if (varying.count == 0)
        return;
    const Nodes nodes = nodes_under(emitter->arena, varying.items, varying.count, HAS_ANYTHING);
    for (int i = 0; i < nodes.count; i++)
        if (!(nodes.items[i]->has & HAS_POINT))
            emit_node(&code, nodes.items[i]);
    const Loop loop = begin_loop(emitter, kernel->point_count, 1);
    at.point = loop.index;
    for (int i = 0; i < kernel->stores.count; i++) {
        const Store *store = &kernel->stores.items[i];
        if (store->place.strides[AXIS_POINT])
            store_view(arrays, &store->place, at.point, emit_vector(&code, store->value));
    }
    end_loop(emitter, &loop);
}

static LLVMValueRef shift_in_round(Emitter *emitter, const Repeat *repeat, Shift shift,
                                   LLVMValueRef round) {
    if (repeat->rounds.count == 1)
        return index_constant(emitter, repeat->rounds.items[0].by_shift[shift]);
    int64_t *shifts = NEW_ARRAY(emitter->arena, int64_t, repeat->rounds.count);
    for (int i = 0; i < repeat->rounds.count; i++)
        shifts[i] = repeat->rounds.items[i].by_shift[shift];
    LLVMValueRef table =
        constant_bytes(emitter, "shifts", shifts, (size_t)repeat->rounds.count * sizeof *shifts);
    return LLVMBuildLoad2(
        emitter->builder, emitter->index,
        LLVMBuildInBoundsGEP2(emitter->builder, emitter->index, table, &round, 1, ""), "");
}

static void emit_repeat(Arrays *arrays, const Repeat *repeat) {
    const Loop loop = begin_loop(arrays->emitter, repeat->rounds.count, 1);
    for (Shift shift = SHIFT_SOURCE; shift < SHIFT_COUNT; shift++)
        arrays->shifts[shift] = shift_in_round(arrays->emitter, repeat, shift, loop.index);
    for (int i = 0; i < repeat->steps.count; i++)
        emit_contraction(arrays, &repeat->steps.items[i]);
    end_loop(arrays->emitter, &loop);
}

void emit_kernel(Emitter *emitter, const Kernel *kernel) {
    static const char *const PARAMETERS[] = {"values", "inputs", "outputs", "scratch"};
    LLVMValueRef function =
        start_function(emitter, kernel->name, LLVMVoidTypeInContext(emitter->context), 4);
    map_put(emitter->arena, &emitter->globals, kernel, function);
    if (kernel->effort == EFFORT_LEAST)
        mark_cold(emitter);
    LLVMValueRef parameters[SIM_COUNT_OF(PARAMETERS)];
    for (unsigned i = 0; i < SIM_COUNT_OF(PARAMETERS); i++) {
        parameters[i] = LLVMGetParam(function, i);
        LLVMSetValueName(parameters[i], PARAMETERS[i]);
        add_attribute(emitter, function, i + 1, "noalias");
    }
    Arrays arrays = {.emitter = emitter,
                     .unrolling_left = UNROLLED_WORK[kernel->effort],
                     .is_hot = kernel->effort == EFFORT_FULL};
    arrays.bases[STORAGE_SCRATCH] =
        kernel->scratch_size > MAX_STACK_ITEMS
            ? parameters[3]
            : LLVMBuildAlloca(emitter->builder,
                              LLVMArrayType2(emitter->vector, (uint64_t)kernel->scratch_size),
                              "local");

    /* With narrower vectors than the batch, the kernel takes it in several parts. */
    const Loop part = begin_loop(emitter, emitter->target->lanes, emitter->target->width);
    arrays.bases[STORAGE_INPUTS] = real_address(emitter, parameters[1], part.index);
    arrays.bases[STORAGE_OUTPUTS] = real_address(emitter, parameters[2], part.index);
    for (int i = 0; i < kernel->to_points.count; i++)
        emit_contraction(&arrays, &kernel->to_points.items[i]);
    emit_physics(&arrays, kernel, parameters[0]);
    for (int i = 0; i < kernel->to_nodes.count; i++)
        emit_repeat(&arrays, &kernel->to_nodes.items[i]);
    end_loop(emitter, &part);
    LLVMBuildRetVoid(emitter->builder);
}
