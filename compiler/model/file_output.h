/* A checked `write`, `record` or `plot`. */
#ifndef SIMC_MODEL_FILE_OUTPUT_H
#define SIMC_MODEL_FILE_OUTPUT_H

#include "model/model.h"

struct Output {
    const RegionDecl *region;
    int degree; /* 0: that of the fields */
    RegionDecls materials;
};

#endif
