/* Where a run's time and memory go. Both are charged to the innermost phase. */
#ifndef SIM_BASE_PROFILE_H
#define SIM_BASE_PROFILE_H

#include <stdbool.h>
#include <stdio.h>

typedef enum Phase {
    PHASE_PROGRAM,
    PHASE_MESH,
    PHASE_NUMBERING,
    PHASE_PATTERN,
    PHASE_RESIDUAL,
    PHASE_JACOBIAN,
    PHASE_CONSTANT_TERMS,
    PHASE_LOCAL,
    PHASE_CONSTRAINTS,
    PHASE_ORDERING,
    PHASE_FACTORISATION,
    PHASE_PRECONDITIONER,
    PHASE_ITERATION,
    PHASE_SOLUTION,
    PHASE_EIGENVALUES,
    PHASE_EVALUATION,
    PHASE_OUTPUT,
    PHASE_COUNT
} Phase;

/* Start from (Profile){.since = sim_seconds()}. */
typedef struct Profile {
    Phase current;
    double since;
    double seconds[PHASE_COUNT];
    long calls[PHASE_COUNT];
    /* In bytes: the most that the process has had in memory, how far each phase raised that, and
     * how much of what it took from pools is still held. */
    size_t peak, raised[PHASE_COUNT], held[PHASE_COUNT];
    bool watches_peak;
    double peak_time; /* when that was last looked up */
} Profile;

typedef struct PhaseScope {
    Profile *profile;
    Phase outer;
} PhaseScope;

PhaseScope sim_phase_enter(Profile *profile, Phase phase);
void sim_phase_leave(const PhaseScope *scope);

/* Charges the rest of the scope to a phase. */
#define SIM_PHASE(profile, phase)                                                                  \
    const PhaseScope phase_scope __attribute__((cleanup(sim_phase_leave), unused)) =               \
        sim_phase_enter(profile, phase)

/* Completes "while ...". */
const char *sim_phase_activity(Phase phase);

void sim_profile_print(Profile *profile, FILE *stream);

#endif
