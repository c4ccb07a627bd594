/* What a preview (simpreview.h) has reported. */
#ifndef SIMC_EXPLAIN_FINDINGS_H
#define SIMC_EXPLAIN_FINDINGS_H

#include "support/arena.h"

typedef struct FoundBlock {
    int part, order, row, column;
    int rows, columns;
    const double *entries;
} FoundBlock;

typedef struct Vertex {
    double at[3];
} Vertex;

/* Of one system in one analysis. What has not been reported is null, or negative. */
typedef struct Finding {
    double size, pace;
    bool is_singular;
    const char *solver, *reason, *failure;
    LIST(Vertex) vertices;
    LIST(FoundBlock) blocks;
} Finding;

Finding finding_in(Arena *arena, const char *reports, int analysis, int system);

#endif
