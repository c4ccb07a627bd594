/* Builds the module, optimises it and writes it. */
#include "codegen/emitter.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <pthread.h>

/* The loops are already as they should be, so the usual long pipeline would only take time. */
static const char PASSES[] = "function(sroa,early-cse<memssa>,adce)";

static LLVMTypeRef type_of(const Emitter *emitter, WordType type) {
    return type == WORD_NONE   ? LLVMVoidTypeInContext(emitter->context)
           : type == WORD_INT  ? emitter->status
           : type == WORD_SIZE ? emitter->index
                               : emitter->pointer;
}

static void emit_entry(Emitter *emitter, const EntryPoint *entry) {
    LLVMTypeRef types[MAX_ENTRY_PARAMETERS], result = type_of(emitter, entry->result);
    LLVMValueRef arguments[MAX_ENTRY_PARAMETERS + 1];
    unsigned count = 0;
    for (; count < MAX_ENTRY_PARAMETERS && entry->parameters[count] != WORD_NONE; count++)
        types[count] = type_of(emitter, entry->parameters[count]);
    emitter->function = LLVMAddFunction(emitter->module, entry->name,
                                        LLVMFunctionType(result, types, count, false));
    LLVMPositionBuilderAtEnd(emitter->builder, new_block(emitter, "entry"));
    LLVMGetParams(emitter->function, arguments);
    LLVMValueRef value = arguments[count] = image_address(emitter, entry->subject);
    if (entry->callee)
        value = call_external(emitter, entry->callee, result, arguments, (int)count + 1, false);
    if (entry->result == WORD_NONE)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildRet(emitter->builder, value);
}

/* The linker keeps it, in the section .comment. */
static void sign_module(const Emitter *emitter) {
    static const char SIGNATURE[] = GENERATED_BY " " SIM_RELEASE;
    LLVMMetadataRef text =
        LLVMMDStringInContext2(emitter->context, SIGNATURE, sizeof SIGNATURE - 1);
    LLVMAddNamedMetadataOperand(
        emitter->module, "llvm.ident",
        LLVMMetadataAsValue(emitter->context, LLVMMDNodeInContext2(emitter->context, &text, 1)));
}

static void build_module(Emitter *emitter, LLVMTargetMachineRef machine) {
    LLVMContextRef context = emitter->context;
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(machine);
    LLVMSetModuleDataLayout(emitter->module, layout);
    LLVMDisposeTargetData(layout);
    LLVMSetTarget(emitter->module, emitter->target->triple);
    sign_module(emitter);
    emitter->real = LLVMDoubleTypeInContext(context);
    emitter->vector = LLVMVectorType(emitter->real, (unsigned)emitter->target->width);
    emitter->index = LLVMInt64TypeInContext(context);
    emitter->status = LLVMInt32TypeInContext(context);
    emitter->pointer = LLVMPointerTypeInContext(context, 0);

    const Lowered *program = emitter->program;
    declare_image(emitter);
    for (int i = 0; i < program->kernels.count; i++)
        emit_kernel(emitter, program->kernels.items[i]);
    for (int i = 0; i < program->routines.count; i++)
        emit_routine(emitter, program->routines.items[i]);
    define_image(emitter);
    for (int i = 0; i < program->entries.count; i++)
        emit_entry(emitter, &program->entries.items[i]);
}

/* Each of these returns true on failure, as LLVM does, and then leaves a message. */

static bool optimise(LLVMModuleRef module, LLVMTargetMachineRef machine, char **message) {
    if (LLVMVerifyModule(module, LLVMReturnStatusAction, message))
        return true;
    LLVMDisposeMessage(*message);
    *message = NULL;
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module, PASSES, machine, options);
    LLVMDisposePassBuilderOptions(options);
    if (!error)
        return false;
    char *text = LLVMGetErrorMessage(error);
    *message = LLVMCreateMessage(text);
    LLVMDisposeErrorMessage(text);
    return true;
}

static bool write_module(LLVMModuleRef module, LLVMTargetMachineRef machine, EmitKind kind,
                         const char *path, char **message) {
    if (kind == EMIT_LLVM)
        return LLVMPrintModuleToFile(module, path, message);
    return LLVMTargetMachineEmitToFile(
        machine, module, path, kind == EMIT_OBJECT ? LLVMObjectFile : LLVMAssemblyFile, message);
}

static bool compile(Emitter *emitter, EmitKind kind, const char *path, char **message) {
    const Target *target = emitter->target;
    LLVMTargetRef backend = NULL;
    if (LLVMGetTargetFromTriple(target->triple, &backend, message))
        return true;
    LLVMTargetMachineRef machine =
        LLVMCreateTargetMachine(backend, target->triple, target->cpu, target->features,
                                LLVMCodeGenLevelDefault, LLVMRelocPIC, LLVMCodeModelDefault);
    emitter->context = LLVMContextCreate();
    emitter->module = LLVMModuleCreateWithNameInContext("program", emitter->context);
    emitter->builder = LLVMCreateBuilderInContext(emitter->context);
    build_module(emitter, machine);
    const bool failed = optimise(emitter->module, machine, message) ||
                        write_module(emitter->module, machine, kind, path, message);
    LLVMDisposeBuilder(emitter->builder);
    LLVMDisposeModule(emitter->module);
    LLVMContextDispose(emitter->context);
    LLVMDisposeTargetMachine(machine);
    return failed;
}

/* The instruction scheduler takes half of the time on long blocks, and gains nothing on a processor
 * that reorders instructions itself. LLVM has only a process-wide switch for it. */
static void set_up_llvm(void) {
    const char *const arguments[] = {"simc", "-enable-misched=false"};
    LLVMParseCommandLineOptions(SIM_COUNT_OF(arguments), arguments, "");
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}

bool generate_code(Diagnostics *diagnostics, const Lowered *program, const Target *target,
                   EmitKind kind, const char *path) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up_llvm);
    Emitter emitter = {.arena = diagnostics->arena, .target = target, .program = program};
    char *message = NULL;
    const bool failed = compile(&emitter, kind, path, &message);
    if (failed)
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "cannot generate the code: %s", message);
    LLVMDisposeMessage(message);
    return !failed;
}
