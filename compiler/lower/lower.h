/* Takes a model apart into what the object file will hold: kernels, routines, and the data that
 * describes them to the runtime. */
#ifndef SIMC_LOWER_LOWER_H
#define SIMC_LOWER_LOWER_H

#include "kernel/kernel.h"
#include "lower/image.h"

typedef struct Step Step;
typedef LIST(const Step *) Steps;

typedef enum StepKind {
    STEP_STORE, /* computes all the values, then stores them from `slot` on */
    STEP_CALL,  /* function(run, argument); a failure ends the routine */
    STEP_IF,    /* condition body otherwise */
    STEP_LOOP,  /* body */
    STEP_BREAK,
    STEP_PAUSE /* returns, and goes on from here when called with `pause` in SIM_SLOT_RESUME */
} StepKind;

/* Its nodes have no leaves but constants and slots. */
struct Step {
    StepKind kind;
    Nodes values;
    int slot, pause;
    const char *function;
    const void *argument; /* in the image */
    const Node *condition;
    Steps body, otherwise;
};

typedef struct Routine {
    const char *name;
    Steps steps;
    bool resumable;
} Routine;

typedef struct Lowered {
    Image image;
    const SimProgram *program; /* in the image */
    LIST(const Routine *) routines;
    LIST(const Kernel *) kernels;
} Lowered;

/* Only what the model's actions need is lowered. Usable only if no error was reported. */
const Lowered *lower(Diagnostics *diagnostics, const Model *model);

#endif
