/* What the compiler knows of a table. */
#ifndef SIMC_MODEL_TABLE_H
#define SIMC_MODEL_TABLE_H

#include "base/piecewise.h"
#include "model/model.h"
#include "simtable.h"

struct TableDecl {
    Exprs arguments;     /* as simtable.h lays them out */
    Shape shape;         /* of a value */
    Unit x_unit, y_unit; /* free if nothing gives them */
    LIST(SimTableColumn) columns;
    bool checks_units;
    Piecewise known; /* if the compiler knows every row */
};

#endif
