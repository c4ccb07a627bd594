/* A preview is a program (simprogram.h) that `simc explain` builds and runs. It sets up each solve,
 * reports on it, and solves nothing. So its values may make no sense, and it goes on after a
 * failure. Each report is a line of its standard output:
 *
 *   size    ANALYSIS SYSTEM UNKNOWNS
 *   solver  ANALYSIS SYSTEM the methods
 *   reason  ANALYSIS SYSTEM why they were chosen
 *   failure ANALYSIS SYSTEM why there are none
 *   singular ANALYSIS SYSTEM                           the matrix is
 *   pace    ANALYSIS SYSTEM NUMBER                     the time step or the frequency, and
 *   vertex  ANALYSIS SYSTEM X Y Z                      the cell, that the next lines are for
 *   block   ANALYSIS SYSTEM PART ORDER ROW COLUMN ROWS COLUMNS ENTRY...
 *
 * An analysis is known by its first slot. A block is one term's share of the derivative by the
 * rates of that order, row by row: the real parts, or for PART 1 the imaginary ones. Its fields are
 * known by their places among the unknowns.
 */
#ifndef SIMPREVIEW_H
#define SIMPREVIEW_H

#include "simsolve.h"

typedef struct SimElementPreview {
    int analysis, system; /* that it is reported under */
    int parts;            /* the same system, with a weight for each order in time */
    SimNumbers terms;     /* the cell is the first of the first of them */
    bool any_cell;        /* they are all of global fields, which have a cell each */
    const SimAnalysis *in_time, *in_frequency; /* the analysis, if it is of that kind */
} SimElementPreview;

/* In place of an analysis that does not use Newton's method. */
SimStatus sim_preview_size(SimRun *run, const SimAnalysis *analysis);

/* After any analysis: reports the last failure, which a preview has passed over. */
SimStatus sim_preview_outcome(SimRun *run, const SimAnalysis *analysis);

SimStatus sim_preview_element(SimRun *run, const SimElementPreview *preview);

#endif
