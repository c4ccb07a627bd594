/* What the files that build LLVM IR share. */
#ifndef SIMC_CODEGEN_EMITTER_H
#define SIMC_CODEGEN_EMITTER_H

#include "codegen/codegen.h"

#include <llvm-c/Core.h>

typedef struct Emitter {
    Arena *arena;
    const Target *target;
    const Lowered *program;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTypeRef real, vector, index, status, pointer;
    LLVMValueRef image;
    LLVMValueRef function; /* the one being built */
    Map globals;           /* from a Routine, a Kernel or a Table */
} Emitter;

/* emitter.c */

LLVMValueRef start_function(Emitter *emitter, const char *name, LLVMTypeRef result, int pointers);
void add_attribute(Emitter *emitter, LLVMValueRef function, unsigned place, const char *name);

/* Leaves the function unoptimised, which compiles several times as fast. */
void mark_cold(Emitter *emitter);
LLVMBasicBlockRef new_block(Emitter *emitter, const char *name);

/* Calls a function of another file, whose type is taken from the arguments. */
LLVMValueRef call_external(Emitter *emitter, const char *name, LLVMTypeRef result,
                           LLVMValueRef *arguments, int count, bool pure);
LLVMValueRef index_constant(const Emitter *emitter, int64_t value);
LLVMValueRef real_constant(const Emitter *emitter, double value, bool as_vector);
LLVMValueRef splat(Emitter *emitter, LLVMValueRef scalar);

/* The address of double number `index`. */
LLVMValueRef real_address(Emitter *emitter, LLVMValueRef base, LLVMValueRef index);
LLVMValueRef image_address(const Emitter *emitter, const void *address);
LLVMValueRef constant_bytes(Emitter *emitter, const char *name, const void *bytes, size_t size);

typedef struct Loop {
    LLVMValueRef index;
    LLVMBasicBlockRef before, head; /* null if there is one round, and so no loop */
    int end, step;
} Loop;

/* for (index = 0; index < end; index += step), with at least one round. */
Loop begin_loop(Emitter *emitter, int end, int step);
void end_loop(Emitter *emitter, const Loop *loop);

/* node_code.c */

typedef struct NodeCode NodeCode;

/* A node without terminals is a scalar, and any other a vector. Each is computed once. */
struct NodeCode {
    Emitter *emitter;
    LLVMValueRef slots;
    LLVMValueRef (*load_terminal)(const NodeCode *code, const Node *terminal);
    const void *owner; /* for load_terminal */
    Map done;
};

LLVMValueRef emit_node(NodeCode *code, const Node *node);
LLVMValueRef emit_vector(NodeCode *code, const Node *node);

/* An operation that LLVM may fuse with its neighbours. */
LLVMValueRef fusable(LLVMValueRef value);

/* contraction_code.c */

/* The arrays of the kernel being built. */
typedef struct Arrays {
    Emitter *emitter;
    LLVMValueRef bases[STORAGE_SCRATCH + 1];
    LLVMValueRef shifts[SHIFT_COUNT];
    int unrolling_left; /* how many more operations may be written out as straight code */
    bool is_hot;        /* else loop bodies are kept small too */
} Arrays;

LLVMValueRef load_view(const Arrays *arrays, const View *view, LLVMValueRef point);
void store_view(const Arrays *arrays, const View *view, LLVMValueRef point, LLVMValueRef value);
void emit_contraction(Arrays *arrays, const Contraction *contraction);

/* kernel_code.c, routine_code.c, image_code.c */

void emit_kernel(Emitter *emitter, const Kernel *kernel);
void emit_routine(Emitter *emitter, const Routine *routine);

/* Routines point into the image and it points at them, so it is declared first and filled last. */
void declare_image(Emitter *emitter);
void define_image(Emitter *emitter);

#endif
