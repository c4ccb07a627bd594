#include "codegen/target.h"
#include "base/spelling.h"
#include "config.h"
#include "simkernel.h"

#include <llvm-c/Core.h>
#include <llvm-c/TargetMachine.h>
#include <string.h>

typedef struct Processor {
    const char *name;
    int width;
} Processor;

/* LLVM's C interface cannot be asked about a processor by name, and aborts on an unknown one. */
static const Processor X86_PROCESSORS[] = {{"x86-64", 2},         {"x86-64-v2", 2},
                                           {"x86-64-v3", 4},      {"x86-64-v4", 8},
                                           {"generic", 2},        {"nocona", 2},
                                           {"core2", 2},          {"penryn", 2},
                                           {"nehalem", 2},        {"westmere", 2},
                                           {"corei7", 2},         {"sandybridge", 2},
                                           {"ivybridge", 2},      {"haswell", 4},
                                           {"core-avx2", 4},      {"broadwell", 4},
                                           {"skylake", 4},        {"alderlake", 4},
                                           {"raptorlake", 4},     {"meteorlake", 4},
                                           {"arrowlake", 4},      {"lunarlake", 4},
                                           {"sierraforest", 4},   {"skylake-avx512", 8},
                                           {"cascadelake", 8},    {"cooperlake", 8},
                                           {"cannonlake", 8},     {"icelake-client", 8},
                                           {"icelake-server", 8}, {"tigerlake", 8},
                                           {"rocketlake", 8},     {"sapphirerapids", 8},
                                           {"emeraldrapids", 8},  {"graniterapids", 8},
                                           {"silvermont", 2},     {"goldmont", 2},
                                           {"tremont", 2},        {"k8", 2},
                                           {"barcelona", 2},      {"btver2", 2},
                                           {"bdver2", 2},         {"bdver4", 4},
                                           {"znver1", 4},         {"znver2", 4},
                                           {"znver3", 4},         {"znver4", 8},
                                           {"znver5", 8}};

static const char *take_message(Arena *arena, char *message) {
    const char *copy = arena_format(arena, "%s", message);
    LLVMDisposeMessage(message);
    return copy;
}

static bool has_feature(Arena *arena, const char *features, const char *name) {
    return strstr(arena_format(arena, "%s,", features), arena_format(arena, "+%s,", name)) != NULL;
}

static bool target_is_x86(const Target *target) {
    return strncmp(target->triple, "x86_64", strlen("x86_64")) == 0;
}

bool target_select(Diagnostics *diagnostics, const char *cpu, Target *target) {
    Arena *arena = diagnostics->arena;
    *target = (Target){
        take_message(arena, LLVMGetDefaultTargetTriple()), "generic", "", 2, SIM_LANES, false};
#ifdef HAVE_LIBMVEC
    target->has_vector_functions = target_is_x86(target);
#endif
    if (!cpu || strcmp(cpu, "native") == 0) {
        target->cpu = take_message(arena, LLVMGetHostCPUName());
        target->features = take_message(arena, LLVMGetHostCPUFeatures());
        target->width = has_feature(arena, target->features, "avx512dq") ? 8
                        : has_feature(arena, target->features, "avx2")   ? 4
                                                                         : 2;
        return true;
    }
    Spelling spelling = {.written = cpu};
    for (size_t i = 0; target_is_x86(target) && i < SIM_COUNT_OF(X86_PROCESSORS); i++) {
        sim_spelling_offer(&spelling, X86_PROCESSORS[i].name);
        if (strcmp(X86_PROCESSORS[i].name, cpu) == 0) {
            target->cpu = X86_PROCESSORS[i].name;
            target->width = X86_PROCESSORS[i].width;
            return true;
        }
    }
    if (strcmp(cpu, "generic") == 0)
        return true;
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "unknown processor '%s'", cpu);
    if (spelling.best)
        add_hint(diagnostics, entry, "did you mean '%s'?", spelling.best);
    else
        add_hint(diagnostics, entry, "try native or generic%s",
                 target_is_x86(target) ? ", x86-64-v3 for AVX2 or x86-64-v4 for AVX-512" : "");
    return false;
}
