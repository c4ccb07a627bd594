/* A checked `write`, `record` or `plot`. Its items are the action's: real, and converted to their
 * units. An option that is left out is null. */
#ifndef SIMC_MODEL_FILE_OUTPUT_H
#define SIMC_MODEL_FILE_OUTPUT_H

#include "model/model.h"
#include "simoutput.h"

/* What a `plot` has beyond the others; see SimPlot. */
typedef struct Plot {
    SimPlotKind kind;
    int shown_count;
    int aids[SIM_AID_COUNT];
    const Expr *settings[SIM_SETTING_COUNT];
    bool slices_middle, log_abscissa, log_values, follows_frame;
    RegionDecls parts;
    const char *length_unit, *frame_name, *frame_unit;
} Plot;

struct Output {
    const void *statement; /* the same for all the copies that unrolling makes */
    const Expr *every, *frame;
    const RegionDecl *region; /* null if the items are single values */
    int degree;               /* 0: that of the fields */
    RegionDecls materials;
    const Expr *path, *points;
    const Plot *plot;
};

#endif
