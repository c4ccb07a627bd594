/* A model in the hands of a host: one run of its program at a time, and what the host has given it,
 * which every later run starts from. */
#ifndef SIM_LIBRARY_MODEL_H
#define SIM_LIBRARY_MODEL_H

#include "algebra/library_threads.h"
#include "program/run.h"
#include "simlibrary.h"

#include <fenv.h>
#include <locale.h>

typedef enum Standing {
    STANDING_NEW,    /* nothing has been carried out */
    STANDING_OPENED, /* only what comes before the first `solve` has */
    STANDING_UNDER_WAY,
    STANDING_ENDED,
    STANDING_FAILED,
    STANDING_VOID /* there is no run */
} Standing;

/* The latest value that the host has given a param or a copy of a field. */
typedef struct Gift {
    const SimParameter *parameter; /* or null */
    int field, copy;
    size_t count;
    void *content; /* numbers, or a text with its NUL */
} Gift;

/* A text that grows. */
typedef struct Transcript {
    FILE *stream;
    char *text;
    size_t size;
} Transcript;

struct SimModel {
    const SimLibrary *library;
    SimRun run;
    Standing standing;
    bool *passed; /* which `solve` statements this run has finished */
    Transcript failed_checks, message;

    Context context; /* its threads and its log are those of each run */
    Pool pool;
    Gift *gifts;
    size_t gift_count, gift_capacity;
    FILE *results;
    char *folder; /* the latest that was named */
    bool writes;
    fenv_t hosts_arithmetic[SIM_MAX_THREADS]; /* of each thread, during a call */
};

/* What a call changes of its thread's state. A host may have chosen a decimal comma, another
 * rounding, or traps for the NaNs that a branch which is not taken may hold. */
typedef struct HostState {
    SimModel *model;
    locale_t locale;
    int team; /* how many threads have had their arithmetic set */
    LibraryThreads threads;
} HostState;

/* model.c */

HostState sim_enter_model(SimModel *model);
void sim_leave_model(const HostState *host);

/* Starts a call of the host's, and holds until the scope is left. It returns if there is no model.
 */
#define SIM_ENTER(model)                                                                           \
    if (!(model))                                                                                  \
        return SIM_BAD_INPUT;                                                                      \
    const HostState host __attribute__((cleanup(sim_leave_model), unused)) = sim_enter_model(model)

/* Ends a call of the host's: words a failure, from the run's context, and yields the status. */
SimStatus sim_answer_host(SimModel *model, SimStatus status);

/* Drops the run, and makes a new one that has the params which the host has given. */
SimStatus sim_renew_model(SimModel *model);

/* Keeps a copy of `size` bytes of the gift, in place of an earlier one to the same thing. */
SimStatus sim_remember_gift(SimModel *model, Gift gift, const void *content, size_t size);

/* Fails if it is null. `what` is like "the name". */
SimStatus sim_vet_pointer(SimModel *model, const char *what, const void *pointer);

/* Fail unless the host's array has room for the wanted count; or has so many finite numbers. */
SimStatus sim_vet_array(SimModel *model, const char *name, size_t wanted, size_t count,
                        const double *values);
SimStatus sim_vet_numbers(SimModel *model, const char *name, size_t wanted, size_t count,
                          const double *values);

/* course.c */

/* Sees to it that there is a run, which has at least come to its first `solve`. */
SimStatus sim_open_model(SimModel *model);

/* values.c */

SimStatus sim_give_parameter(SimModel *model, const Gift *gift);

/* So that a host cannot read one before the run has come to it. */
void sim_mark_vars_unset(SimModel *model);

/* fields.c */

/* Hands the run the fields that the host has written, but for those of another size. */
SimStatus sim_give_fields(SimModel *model);

/* Fails if there are such. */
SimStatus sim_require_fitting_fields(SimModel *model);

#endif
