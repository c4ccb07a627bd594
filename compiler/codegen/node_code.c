/* Instructions for the nodes of the DAG. Branches become selects. */
#include "codegen/emitter.h"

#include <math.h>

LLVMValueRef fusable(LLVMValueRef value) {
    if (LLVMIsAInstruction(value))
        LLVMSetFastMathFlags(value, LLVMFastMathAllowContract);
    return value;
}

static bool is_vector(const Node *node) {
    return node->has & HAS_TERMINAL;
}

static LLVMValueRef intrinsic(Emitter *emitter, const char *name, LLVMValueRef argument) {
    LLVMTypeRef type = LLVMTypeOf(argument);
    const char *full = type == emitter->real ? arena_format(emitter->arena, "llvm.%s.f64", name)
                                             : arena_format(emitter->arena, "llvm.%s.v%df64", name,
                                                            emitter->target->width);
    return call_external(emitter, full, type, &argument, 1, true);
}

static bool is_lookup(const Node *node) {
    return node_does(node, OP_PIECE) || node_does(node, OP_COEFFICIENT);
}

/* A lookup finds its table through the slots. Each state of a table has a number of its own, so
 * the result still depends on the operands alone. */
static LLVMValueRef scalar_call(const NodeCode *code, const Node *node, const LLVMValueRef *in) {
    LLVMValueRef arguments[] = {code->slots, in[0], in[1], in[2]};
    return call_external(code->emitter, operation_info(node->operation)->name, code->emitter->real,
                         arguments + !is_lookup(node), node->arity + is_lookup(node), true);
}

static LLVMValueRef lane_by_lane(const NodeCode *code, const Node *node, const LLVMValueRef *in) {
    Emitter *emitter = code->emitter;
    LLVMValueRef result = LLVMGetPoison(emitter->vector);
    for (int lane = 0; lane < emitter->target->width; lane++) {
        LLVMValueRef at = index_constant(emitter, lane), scalars[3] = {0};
        for (int i = 0; i < node->arity; i++)
            scalars[i] = LLVMBuildExtractElement(emitter->builder, in[i], at, "");
        result = LLVMBuildInsertElement(emitter->builder, result, scalar_call(code, node, scalars),
                                        at, "");
    }
    return result;
}

static LLVMValueRef library_call(const NodeCode *code, const Node *node, LLVMValueRef *in) {
    Emitter *emitter = code->emitter;
    const OperationInfo *info = operation_info(node->operation);
    const int width = emitter->target->width;
    if (!is_vector(node))
        return scalar_call(code, node, in);
    if (is_lookup(node) || !emitter->target->has_vector_functions)
        return lane_by_lane(code, node, in);
    const char *name = arena_format(emitter->arena, "_ZGV%sN%d%s_%s",
                                    width == 8   ? "e"
                                    : width == 4 ? "d"
                                                 : "b",
                                    width, info->arity == 2 ? "vv" : "v", info->name);
    return call_external(emitter, name, emitter->vector, in, info->arity, true);
}

/* NaN where `a` or `b` is, else `value`. The test is needed only below a risky operation. */
static LLVMValueRef unless_undefined(Emitter *emitter, const Node *source, bool as_vector,
                                     LLVMValueRef a, LLVMValueRef b, LLVMValueRef value) {
    if (!(source->has & HAS_RISK))
        return value;
    return LLVMBuildSelect(emitter->builder, LLVMBuildFCmp(emitter->builder, LLVMRealUNO, a, b, ""),
                           real_constant(emitter, NAN, as_vector), value, "");
}

static LLVMValueRef decision(Emitter *emitter, const Node *node, LLVMValueRef *in) {
    LLVMBuilderRef builder = emitter->builder;
    const bool wide = is_vector(node);
    LLVMValueRef zero = real_constant(emitter, 0, wide), one = real_constant(emitter, 1, wide);
    switch (node->operation) {
    case OP_SELECT:
        return unless_undefined(
            emitter, node->operands[0], wide, in[0], in[0],
            LLVMBuildSelect(builder, LLVMBuildFCmp(builder, LLVMRealUNE, in[0], zero, ""), in[1],
                            in[2], ""));
    case OP_CHAIN:
        return LLVMBuildSelect(builder, LLVMBuildFCmp(builder, LLVMRealOEQ, in[1], zero, ""), zero,
                               LLVMBuildFMul(builder, in[0], in[1], ""), "");
    case OP_IS_FINITE:
        return LLVMBuildSelect(builder,
                               LLVMBuildFCmp(builder, LLVMRealOLT,
                                             intrinsic(emitter, "fabs", in[0]),
                                             real_constant(emitter, INFINITY, wide), ""),
                               one, zero, "");
    default: {
        const LLVMRealPredicate predicate = node->operation == OP_LESS    ? LLVMRealOLT
                                            : node->operation == OP_EQUAL ? LLVMRealOEQ
                                                                          : LLVMRealOLE;
        return unless_undefined(emitter, node, wide, in[0], in[1],
                                LLVMBuildSelect(builder,
                                                LLVMBuildFCmp(builder, predicate, in[0], in[1], ""),
                                                one, zero, ""));
    }
    }
}

static LLVMValueRef emit_operation(NodeCode *code, const Node *node) {
    static const LLVMOpcode OPCODES[] = {[OP_ADD] = LLVMFAdd,
                                         [OP_SUBTRACT] = LLVMFSub,
                                         [OP_MULTIPLY] = LLVMFMul,
                                         [OP_DIVIDE] = LLVMFDiv};
    Emitter *emitter = code->emitter;
    LLVMValueRef in[3] = {0};
    for (int i = 0; i < node->arity; i++)
        in[i] = (is_vector(node) ? emit_vector : emit_node)(code, node->operands[i]);
    if (!operation_info(node->operation)->arithmetic)
        return library_call(code, node, in);
    if (node->operation <= OP_DIVIDE) {
        /* The program's own arithmetic is not fused, so that it is the same on every processor. */
        LLVMValueRef value =
            LLVMBuildBinOp(emitter->builder, OPCODES[node->operation], in[0], in[1], "");
        return is_vector(node) ? fusable(value) : value;
    }
    switch (node->operation) {
    case OP_NEGATE:
        return LLVMBuildFNeg(emitter->builder, in[0], "");
    case OP_SQRT:
    case OP_NORM_ROOT:
        return intrinsic(emitter, "sqrt", in[0]);
    case OP_ABS:
        return intrinsic(emitter, "fabs", in[0]);
    case OP_FLOOR:
        return intrinsic(emitter, "floor", in[0]);
    case OP_CEIL:
        return intrinsic(emitter, "ceil", in[0]);
    default:
        return decision(emitter, node, in);
    }
}

static LLVMValueRef emit_afresh(NodeCode *code, const Node *node) {
    Emitter *emitter = code->emitter;
    switch (node->kind) {
    case NODE_CONSTANT:
        return real_constant(emitter, node->value, false);
    case NODE_SLOT:
        return LLVMBuildLoad2(
            emitter->builder, emitter->real,
            real_address(emitter, code->slots, index_constant(emitter, node->index)), "");
    case NODE_TERMINAL:
        return code->load_terminal(code, node);
    case NODE_OPERATION:
        return emit_operation(code, node);
    default:
        return real_constant(emitter, NAN, false);
    }
}

LLVMValueRef emit_node(NodeCode *code, const Node *node) {
    LLVMValueRef value = map_get(&code->done, node);
    if (!value) {
        value = emit_afresh(code, node);
        map_put(code->emitter->arena, &code->done, node, value);
    }
    return value;
}

LLVMValueRef emit_vector(NodeCode *code, const Node *node) {
    LLVMValueRef value = emit_node(code, node);
    return is_vector(node) ? value : splat(code->emitter, value);
}
