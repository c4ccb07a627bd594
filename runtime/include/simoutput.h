/* The actions that make files: `write`, `record` and `plot`. */
#ifndef SIMOUTPUT_H
#define SIMOUTPUT_H

#include "simprogram.h"

#include <math.h>

/* `every =`. The slot holds the period, and is given 1 if the statement is due, else 0. */
typedef struct SimThinning {
    SimPlace place;
    int statement; /* counts those that have a period, from 0 */
    int slot;
} SimThinning;

/* A quotient such as 0.3/0.1 misses its whole number by rounding. */
static inline bool sim_is_period(double value) {
    return value >= 0.5 && fabs(value - round(value)) <= 1e-9 * value;
}

SimStatus sim_thin(SimRun *run, const SimThinning *thinning);

/* A real item, in the unit that it is shown in. */
typedef struct SimColumn {
    SimItem item;
    int formula;      /* -1 for a single value, which is in the item's slots */
    bool keeps_jumps; /* it is not averaged between cells */
} SimColumn;

/* Its formulas are sampled along `path` if that has a size, and else at the evenly spaced points
 * of `degree` on the region. */
typedef struct SimOutput {
    SimPlace place;
    int name_slot;
    int frame_slot; /* what orders a series or a curve */
    int column_count;
    const SimColumn *columns;
    int region, degree;
    SimItem path;    /* [corner][axis] */
    int points_slot; /* how many lie on the path */
} SimOutput;

SimStatus sim_write_fields(SimRun *run, const SimOutput *output);
SimStatus sim_record(SimRun *run, const SimOutput *output);

/* The options of a plot that are single values. */
typedef enum SimSetting {
    SIM_SETTING_TITLE,
    SIM_SETTING_SIZE,
    SIM_SETTING_RANGE,
    SIM_SETTING_COLOURS,
    SIM_SETTING_EDGES,
    SIM_SETTING_CONTOURS,
    SIM_SETTING_SCALE,
    SIM_SETTING_VIEW,
    SIM_SETTING_COUNT
} SimSetting;

/* What SIM_SETTING_COLOURS may name, in the order of the runtime's palettes. */
#define SIM_PALETTE_NAMES                                                                          \
    { "sea", "heat", "balance", "grey" }
#define SIM_UNKNOWN_PALETTE "the colours are \"sea\", \"heat\", \"balance\" or \"grey\", not \"%s\""

/* Those that are columns. */
typedef enum SimAid {
    SIM_AID_ABSCISSA,
    SIM_AID_DEFORM,
    SIM_AID_ARROWS,
    SIM_AID_SLICE, /* the cut is where it is 0 */
    SIM_AID_COUNT
} SimAid;

typedef enum SimPlotKind {
    SIM_PLOT_BODY,    /* a region, coloured */
    SIM_PLOT_PROFILE, /* curves along a path or a region of lines */
    SIM_PLOT_HISTORY  /* curves of single values, which grow with each call */
} SimPlotKind;

typedef struct SimPlot {
    SimOutput output;
    SimPlotKind kind;
    int shown_count;                     /* the columns after these are aids */
    int aids[SIM_AID_COUNT];             /* their columns, or -1 */
    SimItem settings[SIM_SETTING_COUNT]; /* of size 0 if they are not given */
    bool slices_middle;                  /* the cut is halfway between the aid's extremes */
    bool log_abscissa, log_values;
    bool follows_frame; /* the abscissa is the time or the like, which may start again */
    SimNumbers parts;   /* regions that are told apart; a later one wins */
    const char *const *part_names;
    const char *length_unit, *frame_name, *frame_unit; /* each may be null */
} SimPlot;

/* Nothing in the runtime calls this, so only a program that plots needs cairo. */
SimStatus sim_plot(SimRun *run, const SimPlot *plot);

/* Writes what the last `assembly` of a system filled. */
typedef struct SimWriteSystem {
    SimPlace place;
    int name_slot;
    int system;
    bool jacobian; /* else the residual */
} SimWriteSystem;

SimStatus sim_write_system(SimRun *run, const SimWriteSystem *write);

#endif
