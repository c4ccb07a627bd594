/* What the files that check `write`, `record` and `plot` share. */
#ifndef SIMC_MODEL_FILE_REQUEST_H
#define SIMC_MODEL_FILE_REQUEST_H

#include "model/checker.h"
#include "model/file_output.h"

/* `record` takes those before OPTION_REGION, and `write` those before OPTION_X. */
typedef enum FileOption {
    OPTION_EVERY,
    OPTION_REGION,
    OPTION_DEGREE,
    OPTION_FROM,
    OPTION_TO,
    OPTION_ALONG,
    OPTION_POINTS,
    OPTION_TIME,
    OPTION_X,
    OPTION_TITLE,
    OPTION_SIZE,
    OPTION_RANGE,
    OPTION_LOG,
    OPTION_COLOURS, /* from here on, they are for coloured bodies alone */
    OPTION_COLORS,
    OPTION_EDGES,
    OPTION_MESH,
    OPTION_CONTOURS,
    OPTION_DEFORM,
    OPTION_SCALE,
    OPTION_ARROWS,
    OPTION_SLICE,
    OPTION_VIEW,
    OPTION_COUNT
} FileOption;

typedef struct Request {
    const Statement *statement;
    const Syntax *options[OPTION_COUNT];
    Exprs probes; /* the items, checked before their mesh is known */
    Action *action;
    Output *output;
} Request;

/* file_output.c */

const char *file_option_name(FileOption option);

/* How many of them a statement may take. */
int file_option_count(StatementKind kind);

/* An option that is one real value, in a shape and a unit. */
const Expr *check_file_option(Checker *checker, const Syntax *syntax, Shape shape, Unit unit);

/* An argument as an item, with its unit. It is a formula on the output's region if that has one. */
Item check_file_item(Checker *checker, const Request *request, const Argument *argument);

/* Adds an item, or its real part, unless the action has one of its name. */
void add_file_item(Checker *checker, const Request *request, Item item);

/* Fails unless a name that is known at compile time has one of these, which end in a null. */
void require_extension(Checker *checker, const Request *request, const char *const *extensions,
                       const char *message, const char *hint);

/* file_site.c */

/* Gives the output its region, its degree and its path, from the options or else the items' mesh.
 * `region` is the one to take without an option, or null. False after a report. */
bool choose_site(Checker *checker, const Request *request, const RegionDecl *region,
                 int usual_points);

/* Narrows a region that nothing chose to all that the items' fields live on. */
void narrow_site(Checker *checker, const Request *request);

/* plot.c */

void check_plot(Checker *checker, const Request *request);

/* plot_options.c */

/* For a plot that has its kind and its shown items. `abscissa` stands for `x =`, or is null. */
void check_plot_options(Checker *checker, const Request *request, const Argument *abscissa,
                        Plot *plot);

#endif
