/* How a compiled program describes its tables to the runtime, and how its code looks into them. */
#ifndef SIMTABLE_H
#define SIMTABLE_H

#include "simprogram.h"

/* A column of a file. Its argument is its name, or its number from 0. */
typedef struct SimTableColumn {
    bool by_name;
    const char *given_unit;    /* of its numbers, if the program states one */
    const char *expected_unit; /* else what the compiler saw in its heading, in SI; or null */
} SimTableColumn;

/* The arguments are the rows, each an x and a value; or else a file's name and its columns. */
struct SimTable {
    SimRoutine *prepare; /* computes the arguments; the table is made again when one changes */
    int slot, argument_count;
    int components;                /* of a value */
    const SimTableColumn *columns; /* x first; null if there is no file */
    bool checks_units;             /* else the program may count in units of its own */
};

/* A table is a line on each of its pieces. Kernels and routines find the piece that holds x, and
 * take the line's coefficients from it. `values` are the run's slots, and `table` is the result of
 * a SIM_QUERY_TABLE. Code in a branch that is not taken may pass any numbers. */
double sim_table_piece(const double *values, double table, double x);
double sim_table_coefficient(const double *values, double table, double piece, double which);

#endif
