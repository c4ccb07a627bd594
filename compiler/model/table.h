/* What the compiler knows of a table. */
#ifndef SIMC_MODEL_TABLE_H
#define SIMC_MODEL_TABLE_H

#include "model/model.h"
#include "simtable.h"

struct TableDecl {
    Span span;
    Exprs arguments; /* as simtable.h lays them out */
    Shape shape;     /* of a value */
    LIST(SimColumn) columns;
};

#endif
