/* From a lowered program to a file of LLVM IR, assembly or machine code. */
#ifndef SIMC_CODEGEN_CODEGEN_H
#define SIMC_CODEGEN_CODEGEN_H

#include "codegen/target.h"
#include "lower/lower.h"

/* The file defines `main`. False, with a report, if it cannot be written. */
bool generate_code(Diagnostics *diagnostics, const Lowered *program, const Target *target,
                   EmitKind kind, const char *path);

#endif
