/* Where a formula has a value, which follows from the fields that it cannot do without. */
#include "model/model.h"
#include "support/map.h"

typedef struct Search {
    Arena *arena;
    const FieldDecl *field;
    Map seen, found;
} Search;

static bool always_reads(Search *search, const Expr *expr);

/* A branch that is an error gives no value without the field either. */
static bool branch_needs(Search *search, const Expr *branch) {
    return branch->kind == EXPR_INVALID || always_reads(search, branch);
}

static bool always_reads(Search *search, const Expr *expr) {
    if (!(expr->depends & ON_PLACE) || !map_add(search->arena, &search->seen, expr))
        return map_get(&search->found, expr) != NULL;
    const Expr *const *operands = expr->operands.items;
    const bool chooses = expr->kind == EXPR_APPLY && expr->operation == OP_SELECT;
    bool reads = chooses ? branch_needs(search, operands[1]) && branch_needs(search, operands[2])
                         : expr->field == search->field;
    for (int i = 0; i < (chooses ? 1 : expr->operands.count); i++)
        reads = reads || always_reads(search, operands[i]);
    if (reads)
        map_add(search->arena, &search->found, expr);
    return reads;
}

FieldDecls fields_always_read(Arena *arena, const Expr *expr, FieldDecls fields) {
    FieldDecls always = {0};
    for (int i = 0; i < fields.count; i++)
        if (always_reads(&(Search){.arena = arena, .field = fields.items[i]}, expr))
            PUSH(arena, always, fields.items[i]);
    return always;
}

/* As far as the compiler can tell. */
static const RegionDecl *narrowest_region(FieldDecls fields) {
    const RegionDecl *home = NULL;
    for (int i = 0; i < fields.count; i++) {
        const RegionDecl *region = fields.items[i]->region;
        if (fields.items[i]->family == SIM_GLOBAL)
            continue;
        if (!home || home == home->cells || region->dimension < home->dimension)
            home = region;
    }
    return home;
}

/* Fields of facets or lines have no value in cells, so even in branches they decide the place. */
const RegionDecl *home_of_formula(Arena *arena, FieldDecls fields, FieldDecls always) {
    const RegionDecl *home = narrowest_region(fields), *sure = narrowest_region(always);
    if (!home || (sure && sure->dimension == home->dimension))
        return sure;
    if (home->dimension == home->cells->dimension)
        return home->cells;
    for (int i = 0; i < fields.count; i++)
        if (fields.items[i]->family != SIM_GLOBAL &&
            fields.items[i]->region->dimension == home->dimension)
            home = region_union(arena, home, fields.items[i]->region);
    return home;
}
