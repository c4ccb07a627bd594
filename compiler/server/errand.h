/* Answers each inquiry in a child process. So the compiler's memory goes with the answer, a text on
 * which it crashes leaves the server standing, and work that nobody waits for can be stopped. */
#ifndef SIMC_SERVER_ERRAND_H
#define SIMC_SERVER_ERRAND_H

#include "server/inquiry.h"

typedef struct Errand {
    Answer *answer;
    Document *document;
    const json_t *parameters, *id; /* of the request; null for a check */
    bool holds_up;                 /* another request, which has left the queue, waits for it */
} Errand;

typedef enum Ending { ERRAND_DONE, ERRAND_FAILED, ERRAND_CANCELLED, ERRAND_OVERTAKEN } Ending;

typedef struct Outcome {
    Ending ending;
    json_t *value; /* the caller's: the answer, or else a string that says why there is none */
} Outcome;

/* Meanwhile it queues the editor's messages. It stops if one cancels the request, or if it has
 * taken very long and others wait. The workspace learns of the files that were read. */
Outcome run_errand(Workspace *workspace, Channel *editor, Errand errand);

#endif
