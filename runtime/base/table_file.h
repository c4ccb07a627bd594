/* Makes a table of the columns of a CSV file, in SI units. */
#ifndef SIM_BASE_TABLE_FILE_H
#define SIM_BASE_TABLE_FILE_H

#include "base/piecewise.h"
#include "simtable.h"

typedef struct TableRequest {
    const char *path;
    int components;
    const SimTableColumn *columns; /* x first */
    const double *choices;         /* for each: its number, or that of its name among `texts` */
    const char *const *texts;
    bool checks_units;
} TableRequest;

SimStatus sim_table_read(Pool *pool, const TableRequest *request, Piecewise *function);

#endif
