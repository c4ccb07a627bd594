#include "base/profile.h"
#include "base/stopwatch.h"

#include <sys/resource.h>

static const char *const NAMES[PHASE_COUNT] = {
    [PHASE_PROGRAM] = "program",
    [PHASE_MESH] = "meshes and regions",
    [PHASE_NUMBERING] = "numbering",
    [PHASE_PATTERN] = "pattern",
    [PHASE_RESIDUAL] = "residual",
    [PHASE_JACOBIAN] = "Jacobian",
    [PHASE_CONSTANT_TERMS] = "constant terms",
    [PHASE_LOCAL] = "local solves",
    [PHASE_CONSTRAINTS] = "constraints",
    [PHASE_FACTORISATION] = "factorisation",
    [PHASE_PRECONDITIONER] = "multigrid set-up",
    [PHASE_ITERATION] = "Krylov iterations",
    [PHASE_SOLUTION] = "linear solves",
    [PHASE_EIGENVALUES] = "eigenvalues",
    [PHASE_EVALUATION] = "evaluation",
    [PHASE_OUTPUT] = "output",
};

static void switch_to(Profile *profile, Phase phase) {
    const double now = sim_seconds();
    profile->seconds[profile->current] += now - profile->since;
    profile->since = now;
    profile->current = phase;
}

PhaseScope sim_phase_enter(Profile *profile, Phase phase) {
    const PhaseScope scope = {profile, profile->current};
    profile->calls[phase]++;
    switch_to(profile, phase);
    return scope;
}

void sim_phase_leave(const PhaseScope *scope) {
    switch_to(scope->profile, scope->outer);
}

void sim_profile_print(Profile *profile, FILE *stream) {
    switch_to(profile, profile->current);
    double total = 0;
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        total += profile->seconds[phase];
    fprintf(stream, "%-20s %10s %6s %8s\n", "phase", "seconds", "share", "calls");
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        if (profile->calls[phase] > 0 || phase == PHASE_PROGRAM)
            fprintf(stream, "%-20s %10.4f %5.0f%% %8ld\n", NAMES[phase], profile->seconds[phase],
                    100 * profile->seconds[phase] / total, profile->calls[phase] + !phase);
    fprintf(stream, "%-20s %10.4f\n", "total", total);
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) == 0)
        fprintf(stream, "peak memory: %.0f MB\n", (double)usage.ru_maxrss / 1024);
}
