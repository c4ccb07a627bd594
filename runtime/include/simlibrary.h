/* What a program (simprogram.h) that is built as a library tells the runtime beside. */
#ifndef SIMLIBRARY_H
#define SIMLIBRARY_H

#include "simsolve.h"

/* Such a program pauses at these places of each `solve` statement, and nowhere else. */
typedef enum SimStop {
    SIM_STOP_BEFORE,
    SIM_STOP_READY,  /* to call the analysis, for each of its results */
    SIM_STOP_SOLVED, /* after each such call */
    SIM_STOP_AFTER,  /* the block, and the statements after it that only report */
    SIM_STOPS
} SimStop;

/* What SIM_SLOT_RESUME holds at a stop of the statement of this number. */
static inline int sim_pause_at(int statement, SimStop stop) {
    return 1 + SIM_STOPS * statement + (int)stop;
}

typedef struct SimSolveStatement {
    const char *equations; /* "heat" */
    const char *name;      /* "steady(heat)" */
    bool stands_alone;     /* in no block, so that it can be repeated */
    const SimAnalysis *analysis;
} SimSolveStatement;

/* A param, a var or a built-in. */
typedef struct SimValue {
    SimItem item;
    SimRoutine *refresh; /* of a param: gives it its default unless it has been given a value */
} SimValue;

typedef struct SimLibrary {
    const char *release; /* of the compiler. It stays the first member in every release */
    const SimProgram *program;
    int statement_count, value_count;
    const SimSolveStatement *statements;
    const SimValue *values;
    int writes_slot; /* 1 if the statements that make files are carried out */
} SimLibrary;

/* The generated NAME_create calls this. A failure may still leave a model, for its message. */
SimStatus sim_model_create(SimModel **model, const SimLibrary *library);

#endif
