#include "base/profile.h"
#include "base/memory.h"
#include "base/stopwatch.h"

/* The peak takes a file to look up, and cannot rise far in fewer seconds than these. */
static const double PEAK_PERIOD = 5e-4;

static const struct {
    const char *name, *activity;
} PHASES[PHASE_COUNT] = {
    [PHASE_PROGRAM] = {"program", "running the program"},
    [PHASE_MESH] = {"meshes and regions", "making a mesh or a region"},
    [PHASE_NUMBERING] = {"numbering", "numbering the nodes of a field"},
    [PHASE_PATTERN] = {"pattern", "making room for a matrix"},
    [PHASE_RESIDUAL] = {"residual", "assembling a residual"},
    [PHASE_JACOBIAN] = {"Jacobian", "assembling a Jacobian"},
    [PHASE_CONSTANT_TERMS] = {"constant terms", "keeping the constant terms of a Jacobian"},
    [PHASE_LOCAL] = {"local solves", "solving for local unknowns"},
    [PHASE_CONSTRAINTS] = {"constraints", "applying constraints"},
    [PHASE_ORDERING] = {"scaling and ordering", "ordering a matrix for its factorisation"},
    [PHASE_FACTORISATION] = {"factorisation", "factorising a matrix"},
    [PHASE_PRECONDITIONER] = {"multigrid set-up", "setting up multigrid"},
    [PHASE_ITERATION] = {"Krylov iterations", "iterating on a linear system"},
    [PHASE_SOLUTION] = {"linear solves", "solving a linear system"},
    [PHASE_EIGENVALUES] = {"eigenvalues", "seeking eigenvalues"},
    [PHASE_EVALUATION] = {"evaluation", "evaluating a formula"},
    [PHASE_OUTPUT] = {"output", "writing output"},
};

static void charge_peak(Profile *profile) {
    const size_t peak = sim_peak_memory();
    if (peak < profile->peak)
        return;
    profile->raised[profile->current] += peak - profile->peak;
    profile->peak = peak;
}

static void switch_to(Profile *profile, Phase phase) {
    const double now = sim_seconds();
    if (profile->watches_peak && now - profile->peak_time > PEAK_PERIOD) {
        charge_peak(profile);
        profile->peak_time = now;
    }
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

const char *sim_phase_activity(Phase phase) {
    return PHASES[phase].activity;
}

static double megabytes(size_t bytes) {
    return (double)bytes / (1 << 20);
}

void sim_profile_print(Profile *profile, FILE *stream) {
    switch_to(profile, profile->current);
    charge_peak(profile);
    double total = 0;
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        total += profile->seconds[phase];
    fprintf(stream, "%-20s %10s %6s %11s %8s %8s\n", "phase", "seconds", "share", "MB of peak",
            "MB held", "calls");
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        if (profile->calls[phase] > 0 || phase == PHASE_PROGRAM)
            fprintf(stream, "%-20s %10.4f %5.0f%% %11.0f %8.0f %8ld\n", PHASES[phase].name,
                    profile->seconds[phase], 100 * profile->seconds[phase] / total,
                    megabytes(profile->raised[phase]), megabytes(profile->held[phase]),
                    profile->calls[phase] + !phase);
    fprintf(stream, "%-20s %10.4f\n", "total", total);
    fprintf(stream, "peak memory: %.0f MB\n", megabytes(profile->peak));
}
