/* The processor that code is generated for. */
#ifndef SIMC_CODEGEN_TARGET_H
#define SIMC_CODEGEN_TARGET_H

#include "syntax/diagnostics.h"

typedef enum EmitKind { EMIT_LLVM, EMIT_ASSEMBLY, EMIT_OBJECT } EmitKind;

typedef struct Target {
    const char *triple, *cpu, *features; /* as LLVM spells them */
    int width;                 /* doubles in a vector: 8 with AVX-512, 4 with AVX2, else 2 */
    int lanes;                 /* members in a kernel's batch: a multiple of that */
    bool has_vector_functions; /* kernels may call libmvec */
} Target;

/* `cpu` is an LLVM processor name; null or "native" means this machine. False, with a report, if
 * the name is unknown. */
bool target_select(Diagnostics *diagnostics, const char *cpu, Target *target);

#endif
