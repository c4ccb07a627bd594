/* A routine as a function. It keeps nothing in registers from one step to the next, so it can
 * return in the middle of a loop and later be entered there. */
#include "codegen/emitter.h"

typedef struct RoutineCode {
    Emitter *emitter;
    LLVMValueRef run, slots;
    LLVMValueRef resume; /* the switch at the entry */
    bool ignores_failures;
    LLVMBasicBlockRef loop_exit; /* of the innermost loop */
} RoutineCode;

static void emit_steps(RoutineCode *code, Steps steps);

static LLVMValueRef slot_address(const RoutineCode *code, int slot) {
    return real_address(code->emitter, code->slots, index_constant(code->emitter, slot));
}

static void emit_store(const RoutineCode *code, const Step *step) {
    Emitter *emitter = code->emitter;
    NodeCode nodes = {.emitter = emitter, .slots = code->slots};
    for (int i = 0; i < step->values.count; i++)
        emit_node(&nodes, step->values.items[i]);
    for (int i = 0; i < step->values.count; i++)
        LLVMBuildStore(emitter->builder, emit_node(&nodes, step->values.items[i]),
                       slot_address(code, step->slot + i));
}

static void emit_call(const RoutineCode *code, const Step *step) {
    Emitter *emitter = code->emitter;
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef arguments[] = {code->run, image_address(emitter, step->argument)};
    LLVMValueRef status =
        call_external(emitter, step->function, emitter->status, arguments, 2, false);
    if (code->ignores_failures)
        return;
    LLVMBasicBlockRef failed = new_block(emitter, "failed"), next = new_block(emitter, "next");
    LLVMBuildCondBr(builder, LLVMBuildIsNull(builder, status, ""), next, failed);
    LLVMPositionBuilderAtEnd(builder, failed);
    LLVMBuildRet(builder, status);
    LLVMPositionBuilderAtEnd(builder, next);
}

static void emit_block(RoutineCode *code, LLVMBasicBlockRef block, Steps steps,
                       LLVMBasicBlockRef next) {
    LLVMPositionBuilderAtEnd(code->emitter->builder, block);
    emit_steps(code, steps);
    LLVMBuildBr(code->emitter->builder, next);
}

static void emit_if(RoutineCode *code, const Step *step) {
    Emitter *emitter = code->emitter;
    LLVMValueRef value =
        emit_node(&(NodeCode){.emitter = emitter, .slots = code->slots}, step->condition);
    LLVMValueRef holds =
        LLVMBuildFCmp(emitter->builder, LLVMRealONE, value, real_constant(emitter, 0, false), "");
    LLVMBasicBlockRef then = new_block(emitter, "then"), otherwise = new_block(emitter, "else");
    LLVMBasicBlockRef after = new_block(emitter, "after");
    LLVMBuildCondBr(emitter->builder, holds, then, otherwise);
    emit_block(code, then, step->body, after);
    emit_block(code, otherwise, step->otherwise, after);
    LLVMPositionBuilderAtEnd(emitter->builder, after);
}

static void emit_loop(RoutineCode *code, const Step *step) {
    Emitter *emitter = code->emitter;
    LLVMBasicBlockRef outer_exit = code->loop_exit, head = new_block(emitter, "loop");
    code->loop_exit = new_block(emitter, "after");
    LLVMBuildBr(emitter->builder, head);
    emit_block(code, head, step->body, head);
    LLVMPositionBuilderAtEnd(emitter->builder, code->loop_exit);
    code->loop_exit = outer_exit;
}

static void leave(const RoutineCode *code, int resume_at) {
    Emitter *emitter = code->emitter;
    if (code->resume)
        LLVMBuildStore(emitter->builder, real_constant(emitter, resume_at, false),
                       slot_address(code, SIM_SLOT_RESUME));
    LLVMBuildRet(emitter->builder, LLVMConstNull(emitter->status));
}

static void emit_pause(const RoutineCode *code, int pause) {
    Emitter *emitter = code->emitter;
    leave(code, pause);
    LLVMBasicBlockRef resumed = new_block(emitter, "resumed");
    LLVMAddCase(code->resume, index_constant(emitter, pause), resumed);
    LLVMPositionBuilderAtEnd(emitter->builder, resumed);
}

static void emit_steps(RoutineCode *code, Steps steps) {
    Emitter *emitter = code->emitter;
    for (int i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        switch (step->kind) {
        case STEP_STORE:
            emit_store(code, step);
            break;
        case STEP_CALL:
            emit_call(code, step);
            break;
        case STEP_IF:
            emit_if(code, step);
            break;
        case STEP_LOOP:
            emit_loop(code, step);
            break;
        case STEP_PAUSE:
            emit_pause(code, step->pause);
            break;
        case STEP_BREAK:
            LLVMBuildBr(emitter->builder, code->loop_exit);
            LLVMPositionBuilderAtEnd(emitter->builder, new_block(emitter, "unreached"));
            break;
        }
    }
}

void emit_routine(Emitter *emitter, const Routine *routine) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef function = start_function(emitter, routine->name, emitter->status, 2);
    map_put(emitter->arena, &emitter->globals, routine, function);
    mark_cold(emitter);
    RoutineCode code = {.emitter = emitter,
                        .run = LLVMGetParam(function, 0),
                        .slots = LLVMGetParam(function, 1),
                        .ignores_failures = routine->ignores_failures};
    LLVMSetValueName(code.run, "run");
    LLVMSetValueName(code.slots, "values");
    if (routine->resumable) {
        LLVMValueRef place =
            LLVMBuildLoad2(builder, emitter->real, slot_address(&code, SIM_SLOT_RESUME), "");
        LLVMBasicBlockRef start = new_block(emitter, "start");
        code.resume =
            LLVMBuildSwitch(builder, LLVMBuildFPToSI(builder, place, emitter->index, ""), start, 0);
        LLVMPositionBuilderAtEnd(builder, start);
    }
    emit_steps(&code, routine->steps);
    leave(&code, -1);
}
