/* The runtime library's public interface. */
#ifndef SIMRT_H
#define SIMRT_H

/* The outcome of a call, which is also the exit status of a program. */
typedef enum SimStatus {
    SIM_OK = 0,
    SIM_CHECK_FAILED = 1,
    SIM_BAD_INPUT = 2,   /* a wrong call, program or input file */
    SIM_SOLVE_FAILED = 3 /* also: a value that is not finite, or no memory left */
} SimStatus;

/* The most indices that a tensor may have. */
enum { SIM_MAX_RANK = 6 };

/* What the compiler makes of a .sim file (see simprogram.h), and the state of one run of it. */
typedef struct SimProgram SimProgram;
typedef struct SimRun SimRun;

/* Runs a program as a command, and returns its exit status. The generated `main` calls this. */
int sim_main(int argc, char **argv, const SimProgram *program);

#endif
