/* Finds the name that a user probably meant. */
#ifndef SIM_BASE_SPELLING_H
#define SIM_BASE_SPELLING_H

/* Start from (Spelling){.written = name} and offer every candidate. */
typedef struct Spelling {
    const char *written;
    const char *best; /* null while no candidate is close enough to suggest */
    int distance;
} Spelling;

/* Of candidates that are equally close, the first is kept. */
void sim_spelling_offer(Spelling *spelling, const char *candidate);

#endif
