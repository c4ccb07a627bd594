#include "analysis/elimination.h"

#include <math.h>

/* What is left of two weights that cancel. */
static const double NEGLIGIBLE = 1e-13;

typedef struct ShareList {
    Share *items;
    size_t count, capacity;
} ShareList;

typedef struct Extent {
    size_t first, end;
} Extent;

/* A bound unknown is stored in terms of those that were free when it was bound. */
struct Eliminator {
    Pool *pool;
    Index size;
    bool *bound;
    Extent *formulas;
    ShareList stored, sum;
};

SimStatus sim_eliminator_create(Pool *pool, Index size, Eliminator **eliminator) {
    SIM_NEW(pool, *eliminator, 1);
    **eliminator = (Eliminator){.pool = pool, .size = size};
    SIM_NEW(pool, (*eliminator)->bound, size);
    SIM_NEW(pool, (*eliminator)->formulas, size);
    return SIM_OK;
}

static SimStatus append(Pool *pool, ShareList *list, Share share) {
    SIM_GROW(pool, list->items, list->count, list->capacity);
    list->items[list->count++] = share;
    return SIM_OK;
}

/* Adds a term to the sum, in terms of free unknowns and given numbers. */
static SimStatus add_to_sum(Eliminator *eliminator, Share term) {
    if (term.index < eliminator->size && eliminator->bound[term.index]) {
        const Extent formula = eliminator->formulas[term.index];
        for (size_t k = formula.first; k < formula.end; k++) {
            const Share part = eliminator->stored.items[k];
            SIM_TRY(add_to_sum(eliminator, (Share){part.index, term.weight * part.weight}));
        }
        return SIM_OK;
    }
    for (size_t k = 0; k < eliminator->sum.count; k++)
        if (eliminator->sum.items[k].index == term.index) {
            eliminator->sum.items[k].weight += term.weight;
            return SIM_OK;
        }
    return append(eliminator->pool, &eliminator->sum, term);
}

SimStatus sim_eliminate(Eliminator *eliminator, const Share *terms, int count, double least) {
    ShareList *sum = &eliminator->sum;
    sum->count = 0;
    for (int k = 0; k < count; k++)
        SIM_TRY(add_to_sum(eliminator, terms[k]));
    Share pivot = {-1, least};
    for (size_t k = 0; k < sum->count; k++)
        if (sum->items[k].index < eliminator->size &&
            fabs(sum->items[k].weight) > fabs(pivot.weight) * (1 + 1e-9))
            pivot = sum->items[k];
    if (pivot.index < 0)
        return SIM_OK;
    const size_t first = eliminator->stored.count;
    for (size_t k = 0; k < sum->count; k++) {
        const Share term = {sum->items[k].index, -sum->items[k].weight / pivot.weight};
        if (term.index != pivot.index && fabs(term.weight) > NEGLIGIBLE)
            SIM_TRY(append(eliminator->pool, &eliminator->stored, term));
    }
    eliminator->bound[pivot.index] = true;
    eliminator->formulas[pivot.index] = (Extent){first, eliminator->stored.count};
    return SIM_OK;
}

SimStatus sim_bind(Eliminator *eliminator, const Share *terms, int count) {
    if (eliminator->bound[terms[0].index] && count > 2)
        return SIM_OK;
    return sim_eliminate(eliminator, terms, count, 1e-8);
}

static SimStatus transpose(Pool *pool, Index size, const Shares *shares, Shares *result) {
    SIM_NEW(pool, result->start, (size_t)size + 2);
    SIM_NEW(pool, result->items, shares->start[size]);
    if (!shares->items) /* so that its pages stay untouched */
        return SIM_OK;
    size_t *next = result->start + 1;
    for (Index i = 0; i < size; i++)
        for (size_t k = shares->start[i]; k < shares->start[i + 1]; k++)
            next[shares->items[k].index + 1]++;
    for (Index i = 0; i < size; i++)
        next[i + 1] += next[i];
    for (Index i = 0; i < size; i++)
        for (size_t k = shares->start[i]; k < shares->start[i + 1]; k++)
            result->items[next[shares->items[k].index]++] = (Share){i, shares->items[k].weight};
    return SIM_OK;
}

SimStatus sim_eliminator_finish(Eliminator *eliminator, Pool *pool, Elimination *elimination) {
    const Index size = eliminator->size;
    ShareList masters = {0}, sources = {0};
    *elimination = (Elimination){.size = size};
    SIM_NEW(pool, elimination->bound, size);
    SIM_NEW(pool, elimination->masters.start, (size_t)size + 1);
    SIM_NEW(pool, elimination->sources.start, (size_t)size + 1);
    for (Index i = 0; i < size; i++) {
        eliminator->sum.count = 0;
        elimination->bound[i] = eliminator->bound[i];
        if (eliminator->bound[i])
            SIM_TRY(add_to_sum(eliminator, (Share){i, 1}));
        for (size_t k = 0; k < eliminator->sum.count; k++) {
            const Share term = eliminator->sum.items[k];
            SIM_TRY(term.index < size
                        ? append(pool, &masters, term)
                        : append(pool, &sources, (Share){term.index - size, term.weight}));
        }
        if (masters.count > 0)
            elimination->masters.start[i + 1] = masters.count;
        elimination->sources.start[i + 1] = sources.count;
    }
    elimination->masters.items = masters.items;
    elimination->sources.items = sources.items;
    return transpose(pool, size, &elimination->masters, &elimination->slaves);
}

double sim_sum_shares(const Shares *shares, Index unknown, const double *values) {
    double sum = 0;
    for (size_t k = shares->start[unknown]; k < shares->start[unknown + 1]; k++)
        sum += shares->items[k].weight * values[shares->items[k].index];
    return sum;
}

/* The entries that are read have no list of their own, so the order does not matter. */
static void add_shares(const Elimination *elimination, const Shares *shares, double factor,
                       double *values) {
    for (Index i = 0; shares->start[elimination->size] > 0 && i < elimination->size; i++)
        values[i] += factor * sim_sum_shares(shares, i, values);
}

void sim_to_reduced(const Elimination *elimination, double *x) {
    add_shares(elimination, &elimination->masters, -1, x);
}

void sim_from_reduced(const Elimination *elimination, double *z) {
    add_shares(elimination, &elimination->masters, 1, z);
}

void sim_reduce_residual(const Elimination *elimination, double *residual) {
    add_shares(elimination, &elimination->slaves, 1, residual);
}
