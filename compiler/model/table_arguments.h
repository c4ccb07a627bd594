/* What the files that check the arguments of `table` share. */
#ifndef SIMC_MODEL_TABLE_ARGUMENTS_H
#define SIMC_MODEL_TABLE_ARGUMENTS_H

#include "model/builtin.h"
#include "model/table.h"

enum { TABLE_ROWS, TABLE_FILE, TABLE_X, TABLE_Y, TABLE_X_UNIT, TABLE_Y_UNIT };

/* As `items_of`, but the zero of (0, (1, 2)), which was widened to a vector, is a scalar again. */
bool written_items(Checker *checker, const Expr *tuple, Exprs *items);

/* Fills in a table that is read from a file. Gives null, or a failure. */
const Expr *take_table_file(Checker *checker, const Call *call, TableDecl *table);

#endif
