/* The runtime library's public interface: a model that `simc --library` has built, as its host
 * sees it. simrt(3) is the manual.
 *
 * No call exits or, unless it has been asked to, prints or writes a file. A model may be used by
 * one thread at a time, and different models by different threads. Numbers are in SI units.
 */
#ifndef SIMRT_H
#define SIMRT_H

#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SIM_RELEASE "0.1.0"

/* The outcome of a call. The first four are also the exit statuses of a program. */
typedef enum SimStatus {
    SIM_OK = 0,
    SIM_CHECK_FAILED = 1,
    SIM_BAD_INPUT = 2,    /* a wrong call, program or input file */
    SIM_SOLVE_FAILED = 3, /* also: a value that is not finite, or no memory left */
    SIM_ENDED = 4         /* sim_model_step has found no more to solve */
} SimStatus;

/* It is made by NAME_create, which the model's own header declares. */
typedef struct SimModel SimModel;

/* Completes the run's files, and clears the handle, which may be null already. */
void sim_model_destroy(SimModel **model);

/* Why the last call that failed did so. The model may be null, as NAME_create leaves it then. */
const char *sim_model_message(const SimModel *model);

/* By default it has OpenMP's number of threads, no streams and no folder. A run that has solved
 * something keeps its number of threads. */
SimStatus sim_model_use_threads(SimModel *model, int count);
void sim_model_print_to(SimModel *model, FILE *results, FILE *warnings);
SimStatus sim_model_write_to(SimModel *model, const char *folder);

/* Gives a param its numbers, or a value as on the command line: "3 mm", "part.msh". */
SimStatus sim_model_set(SimModel *model, const char *name, size_t count, const double *values);
SimStatus sim_model_set_text(SimModel *model, const char *name, const char *text);

/* Reads a param, a var or a built-in such as t; or else what was last printed under the name, in
 * the unit that it was printed in. */
SimStatus sim_model_get(SimModel *model, const char *name, size_t count, double *values);

/* Carries out the rest of the program; or all of it anew, if it has ended or failed. */
SimStatus sim_model_run(SimModel *model);

/* The same, but only up to the next result: a steady solution, a time step, a frequency or a mode.
 * If there is none, it gives SIM_ENDED in place of SIM_OK. */
SimStatus sim_model_step(SimModel *model);

/* Carries out one `solve` statement, such as "heat" or "transient(heat)", with the reports that
 * follow it. One that the program has passed is repeated, from the fields as they now are. */
SimStatus sim_model_solve(SimModel *model, const char *statement);

/* A field's values are [node][component], and its nodes' positions [node][axis]. Its name is "u",
 * or for what goes with it "dt(u)", "reaction(u)", and "real(u)" and "imag(u)" of an amplitude.
 * Sizes that are not wanted may be null. */
SimStatus sim_model_field_sizes(SimModel *model, const char *field, size_t *nodes,
                                size_t *components, size_t *dimension);
SimStatus sim_model_read_nodes(SimModel *model, const char *field, size_t count, double *positions);
SimStatus sim_model_read_field(SimModel *model, const char *field, size_t count, double *values);
SimStatus sim_model_write_field(SimModel *model, const char *field, size_t count,
                                const double *values);

/* The rest is for generated code. */

/* The most indices that a tensor may have. */
enum { SIM_MAX_RANK = 6 };

/* What the compiler makes of a .sim file (see simprogram.h), and the state of one run of it. */
typedef struct SimProgram SimProgram;
typedef struct SimRun SimRun;

/* Runs a program as a command, and returns its exit status. The generated `main` calls this. */
int sim_main(int argc, char **argv, const SimProgram *program);

#ifdef __cplusplus
}
#endif

#endif
