/* Small builders of LLVM IR. */
#include "codegen/emitter.h"

#include <string.h>

enum { MAX_ARGUMENTS = MAX_ENTRY_PARAMETERS + 1, VECTOR_ALIGNMENT = 64 };

void add_attribute(Emitter *emitter, LLVMValueRef function, unsigned place, const char *name) {
    const unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    LLVMAddAttributeAtIndex(function, place, LLVMCreateEnumAttribute(emitter->context, kind, 0));
}

void mark_cold(Emitter *emitter) {
    add_attribute(emitter, emitter->function, LLVMAttributeFunctionIndex, "noinline");
    add_attribute(emitter, emitter->function, LLVMAttributeFunctionIndex, "optnone");
}

LLVMBasicBlockRef new_block(Emitter *emitter, const char *name) {
    return LLVMAppendBasicBlockInContext(emitter->context, emitter->function, name);
}

LLVMValueRef start_function(Emitter *emitter, const char *name, LLVMTypeRef result, int pointers) {
    LLVMTypeRef types[MAX_ARGUMENTS] = {emitter->pointer, emitter->pointer, emitter->pointer,
                                        emitter->pointer};
    LLVMValueRef function = LLVMAddFunction(
        emitter->module, name, LLVMFunctionType(result, types, (unsigned)pointers, false));
    LLVMSetLinkage(function, LLVMInternalLinkage);
    add_attribute(emitter, function, LLVMAttributeFunctionIndex, "nounwind");
    /* Some processors would otherwise have their widest vectors split in two. */
    const char *bits = arena_format(emitter->arena, "%d", 64 * emitter->target->width);
    LLVMAddTargetDependentFunctionAttr(function, "min-legal-vector-width", bits);
    LLVMAddTargetDependentFunctionAttr(function, "prefer-vector-width", bits);
    LLVMAddTargetDependentFunctionAttr(function, "target-cpu", emitter->target->cpu);
    /* Tuning for some processors adds a scheduler whose time is quadratic in a block's length. */
    LLVMAddTargetDependentFunctionAttr(function, "tune-cpu", "generic");
    if (*emitter->target->features)
        LLVMAddTargetDependentFunctionAttr(function, "target-features", emitter->target->features);
    emitter->function = function;
    LLVMPositionBuilderAtEnd(emitter->builder, new_block(emitter, "entry"));
    return function;
}

LLVMValueRef call_external(Emitter *emitter, const char *name, LLVMTypeRef result,
                           LLVMValueRef *arguments, int count, bool pure) {
    LLVMTypeRef types[MAX_ARGUMENTS];
    for (int i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMTypeRef type = LLVMFunctionType(result, types, (unsigned)count, false);
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, name);
    if (!function) {
        function = LLVMAddFunction(emitter->module, name, type);
        add_attribute(emitter, function, LLVMAttributeFunctionIndex, "nounwind");
        if (pure) {
            add_attribute(emitter, function, LLVMAttributeFunctionIndex, "memory"); /* 0: none */
            add_attribute(emitter, function, LLVMAttributeFunctionIndex, "willreturn");
        }
    }
    return LLVMBuildCall2(emitter->builder, type, function, arguments, (unsigned)count, "");
}

LLVMValueRef index_constant(const Emitter *emitter, int64_t value) {
    return LLVMConstInt(emitter->index, (unsigned long long)value, true);
}

LLVMValueRef real_constant(const Emitter *emitter, double value, bool as_vector) {
    LLVMValueRef lanes[SIM_LANES];
    for (int i = 0; i < SIM_LANES; i++)
        lanes[i] = i == 0 ? LLVMConstReal(emitter->real, value) : lanes[0];
    return as_vector ? LLVMConstVector(lanes, (unsigned)emitter->target->width) : lanes[0];
}

LLVMValueRef splat(Emitter *emitter, LLVMValueRef scalar) {
    LLVMValueRef poison = LLVMGetPoison(emitter->vector);
    LLVMValueRef first =
        LLVMBuildInsertElement(emitter->builder, poison, scalar, index_constant(emitter, 0), "");
    LLVMTypeRef mask = LLVMVectorType(emitter->status, (unsigned)emitter->target->width);
    return LLVMBuildShuffleVector(emitter->builder, first, poison, LLVMConstNull(mask), "");
}

LLVMValueRef real_address(Emitter *emitter, LLVMValueRef base, LLVMValueRef index) {
    return LLVMIsNull(index)
               ? base
               : LLVMBuildInBoundsGEP2(emitter->builder, emitter->real, base, &index, 1, "");
}

LLVMValueRef image_address(const Emitter *emitter, const void *address) {
    LLVMValueRef offset =
        index_constant(emitter, (int64_t)image_offset(&emitter->program->image, address));
    return LLVMConstInBoundsGEP2(LLVMInt8TypeInContext(emitter->context), emitter->image, &offset,
                                 1);
}

LLVMValueRef constant_bytes(Emitter *emitter, const char *name, const void *bytes, size_t size) {
    LLVMValueRef contents = LLVMConstStringInContext2(emitter->context, bytes, size, true);
    LLVMValueRef global = LLVMAddGlobal(emitter->module, LLVMTypeOf(contents), name);
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetAlignment(global, VECTOR_ALIGNMENT);
    return global;
}

Loop begin_loop(Emitter *emitter, int end, int step) {
    Loop loop = {.index = index_constant(emitter, 0), .end = end, .step = step};
    if (end <= step)
        return loop;
    loop.before = LLVMGetInsertBlock(emitter->builder);
    loop.head = new_block(emitter, "loop");
    LLVMBuildBr(emitter->builder, loop.head);
    LLVMPositionBuilderAtEnd(emitter->builder, loop.head);
    LLVMValueRef start = loop.index;
    loop.index = LLVMBuildPhi(emitter->builder, emitter->index, "i");
    LLVMAddIncoming(loop.index, &start, &loop.before, 1);
    return loop;
}

void end_loop(Emitter *emitter, const Loop *loop) {
    if (!loop->head)
        return;
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef next =
        LLVMBuildNSWAdd(builder, loop->index, index_constant(emitter, loop->step), "");
    LLVMBasicBlockRef last = LLVMGetInsertBlock(builder), after = new_block(emitter, "after");
    LLVMAddIncoming(loop->index, &next, &last, 1);
    LLVMBuildCondBr(builder,
                    LLVMBuildICmp(builder, LLVMIntNE, next, index_constant(emitter, loop->end), ""),
                    loop->head, after);
    LLVMPositionBuilderAtEnd(builder, after);
}
