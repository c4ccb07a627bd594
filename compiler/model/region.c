/* The forms of region. Their members are found at run time; here only their dimensions matter. */
#include "base/spelling.h"
#include "model/builtin.h"
#include "model/geometry.h"
#include "model/units.h"

#include <limits.h>
#include <string.h>

static const char *const BOX_SIDES[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};

static bool built_alike(const RegionDecl *a, const RegionDecl *b) {
    return a->kind == b->kind && a->mesh == b->mesh && a->left == b->left && a->right == b->right &&
           a->name == b->name && a->number == b->number && a->expr == b->expr &&
           a->dimension == b->dimension;
}

static const RegionDecl *intern(Checker *checker, RegionDecl region) {
    for (int i = 0; i < checker->regions.count; i++)
        if (built_alike(checker->regions.items[i], &region))
            return checker->regions.items[i];
    RegionDecl *fresh = arena_copy(checker->arena, &region, 1, sizeof region);
    if (!fresh->label)
        fresh->label = span_text(checker->arena, region.span);
    if (!fresh->cells)
        fresh->cells = fresh;
    PUSH(checker->arena, checker->regions, fresh);
    return fresh;
}

const Expr *region_expr(Checker *checker, RegionDecl region) {
    Expr *expr = new_object(checker, TYPE_REGION, region.span, NULL);
    expr->region = intern(checker, region);
    return expr;
}

static RegionDecl derived(SimRegionKind kind, const RegionDecl *from, int dimension, Span span) {
    return (RegionDecl){.kind = kind,
                        .mesh = from->mesh,
                        .cells = from->cells,
                        .dimension = dimension,
                        .span = span};
}

const RegionDecl *region_union(Arena *arena, const RegionDecl *a, const RegionDecl *b) {
    if (a == b || a == a->cells)
        return a;
    if (b == b->cells)
        return b;
    RegionDecl *both = NEW(arena, RegionDecl);
    *both = derived(SIM_REGION_UNION, a, a->dimension, a->span);
    both->left = a;
    both->right = b;
    both->label = arena_format(arena, "%s + %s", a->label, b->label);
    return both;
}

/* A group is asked for by name or by number, and perhaps by dimension. */
typedef struct GroupKey {
    const char *name;
    int number, dimension;
} GroupKey;

static const Expr *no_such_group(Checker *checker, const MeshDecl *mesh, GroupKey key, Span span) {
    enum { MOST_LISTED = 12 };
    Spelling spelling = {.written = key.name ? key.name : ""};
    const char *list = "it has";
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        sim_spelling_offer(&spelling, group->name);
        if (i < MOST_LISTED)
            list = *group->name ? arena_format(checker->arena, "%s '%s' (%d),", list, group->name,
                                               group->number)
                                : arena_format(checker->arena, "%s %d,", list, group->number);
    }
    for (int i = 0; i < 2 * mesh->dimension; i++)
        sim_spelling_offer(&spelling, BOX_SIDES[i]);
    for (size_t i = 2 * (size_t)mesh->dimension; key.name && i < SIM_COUNT_OF(BOX_SIDES); i++)
        if (strcmp(key.name, BOX_SIDES[i]) == 0)
            return fail(checker, span, "the mesh '%s' is in %dD, so it has no side '%s'",
                        mesh->name, mesh->dimension, key.name);
    list = arena_format(checker->arena, "%s%s the sides xmin to %s", list,
                        mesh->group_count > MOST_LISTED ? " more groups, and" : "",
                        BOX_SIDES[2 * mesh->dimension - 1]);
    const char *hint = key.name && spelling.best ? did_you_mean(checker, spelling.best) : list;
    if (key.name)
        return fail_with_hint(checker, span, hint, "the mesh '%s' has no region '%s'", mesh->name,
                              key.name);
    return fail_with_hint(checker, span, hint, "the mesh '%s' has no group %d", mesh->name,
                          key.number);
}

static const Group *find_group(Checker *checker, const MeshDecl *mesh, GroupKey key, Span span) {
    const Group *found = NULL, *other = NULL;
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        if ((key.name ? strcmp(group->name, key.name) != 0 : group->number != key.number) ||
            (key.dimension >= 0 && group->region.dimension != key.dimension))
            continue;
        const bool higher = !found || group->region.dimension > found->region.dimension;
        other = higher ? found : group;
        found = higher ? group : found;
    }
    if (other) {
        Diagnostic *entry =
            report(checker->diagnostics, SEVERITY_WARNING, span,
                   "'%s' has such a group in dimensions %d and %d; the higher is taken", mesh->name,
                   other->region.dimension, found->region.dimension);
        add_hint(checker->diagnostics, entry, "a second index gives the dimension: %s[%d, %d]",
                 mesh->name, other->number, other->region.dimension);
    }
    return found;
}

static const Expr *named_region(Checker *checker, const RegionDecl *cells, GroupKey key, Span span,
                                Span focus) {
    const MeshDecl *mesh = cells->mesh;
    if (cells->kind != SIM_REGION_CELLS)
        return fail_with_hint(checker, focus, "where(R, condition) picks a part of any region",
                              "only a mesh has named regions, and '%s' is a part of one",
                              cells->label);
    const Group *group = find_group(checker, mesh, key, focus);
    if (group) {
        RegionDecl region = derived(SIM_REGION_GROUP, cells, group->region.dimension, span);
        region.name = key.name ? group->name : NULL;
        region.number = group->number;
        region.is_points = region.dimension == 0 && mesh->cell_dimension > 1;
        return region_expr(checker, region);
    }
    for (int side = 0; key.name && side < 2 * mesh->dimension; side++) {
        if (strcmp(key.name, BOX_SIDES[side]) != 0)
            continue;
        RegionDecl region = derived(SIM_REGION_BOX_SIDE, cells, cells->dimension - 1, span);
        region.number = side;
        region.behind = cells;
        return region_expr(checker, region);
    }
    return no_such_group(checker, mesh, key, focus);
}

const Expr *region_member(Checker *checker, const Expr *mesh, const char *name, Span span,
                          Span focus) {
    return named_region(checker, mesh->region, (GroupKey){.name = name, .dimension = -1}, span,
                        focus);
}

Texts region_names(Arena *arena, const MeshDecl *mesh) {
    Texts names = {0};
    for (int i = 0; i < mesh->group_count; i++)
        if (*mesh->groups[i].name)
            PUSH(arena, names, mesh->groups[i].name);
    for (int side = 0; side < 2 * mesh->dimension; side++)
        PUSH(arena, names, BOX_SIDES[side]);
    return names;
}

const Expr *region_index(Checker *checker, const Expr *mesh, const Syntax *syntax) {
    const Arguments indices = syntax->arguments;
    if (indices.count > 2)
        return fail(checker, syntax->span,
                    "a group is picked by its name or number, and dimension");
    const Syntax *first = indices.items[0].value, *last = indices.items[indices.count - 1].value;
    const Expr *which = check_expr(checker, first);
    GroupKey key = {.dimension = -1};
    if (which->type == TYPE_TEXT && !(key.name = known_text(checker, which)))
        return fail(checker, first->span, "a region's name must be known at compile time");
    if ((!key.name && !constant_integer(checker, which, first->span, "a group's number", 0, INT_MAX,
                                        &key.number)) ||
        (last != first && !constant_integer(checker, check_expr(checker, last), last->span,
                                            "a group's dimension", 0, 3, &key.dimension)))
        return unknown_expr(checker, syntax->span, ON_ERROR);
    return named_region(checker, mesh->region, key, syntax->span, first->span);
}

static bool are_alike(const RegionDecl *a, const RegionDecl *b) {
    return a->dimension == b->dimension && a->is_points == b->is_points && !a->is_mixed &&
           !b->is_mixed;
}

static const Expr *on_different_meshes(Checker *checker, const RegionDecl *a, const RegionDecl *b,
                                       Span span) {
    return fail(checker, span, "these regions are on different meshes, '%s' and '%s'",
                a->mesh->name, b->mesh->name);
}

const Expr *region_combine(Checker *checker, SimRegionKind kind, const Expr *left,
                           const Expr *right, Span span) {
    const RegionDecl *a = left->region, *b = right->region;
    if (a->mesh != b->mesh)
        return on_different_meshes(checker, a, b, span);
    if (kind == SIM_REGION_DIFFERENCE && !are_alike(a, b))
        return fail(checker, span, "cannot take '%s' from '%s': they differ in dimension", b->label,
                    a->label);
    RegionDecl region = derived(kind, a, a->dimension, span);
    region.left = a;
    region.right = b;
    region.is_points = a->is_points;
    region.is_mixed = !are_alike(a, b);
    region.behind = a->behind;
    if (kind == SIM_REGION_UNION && a->behind != b->behind && !region.is_mixed)
        region.behind =
            a->behind && b->behind ? region_union(checker->arena, a->behind, b->behind) : NULL;
    return region_expr(checker, region);
}

static const Expr *check_facets(Checker *checker, const Call *call) {
    const RegionDecl *a = call->values[0]->region;
    const RegionDecl *b = call->values[1] ? call->values[1]->region : NULL;
    if (a->dimension == 0)
        return fail(checker, call->span, "'%s' is made of points, which have no facets", a->label);
    if (b && a->mesh != b->mesh)
        return on_different_meshes(checker, a, b, call->span);
    if (b && !are_alike(a, b))
        return fail(checker, call->span, "'%s' and '%s' differ in dimension", a->label, b->label);
    RegionDecl region =
        derived((SimRegionKind)call->builtin->variant, a, a->dimension - 1, call->span);
    region.left = a;
    region.right = b;
    /* A facet remembers its cell, so among cells any set that holds that one will do. */
    region.behind = a->dimension == a->cells->dimension ? a->cells : a;
    return region_expr(checker, region);
}

/* `boundary` and `point` also make the shapes of a geometry. */
static const Expr *check_boundary(Checker *checker, const Call *call) {
    if (may_be_figure(call->values[0]))
        return boundary_figure(checker, call->values[0], call->span);
    const Expr *region = as_region(checker, call->values[0], call->syntax[0]->span);
    return is_unknown(region) ? region : check_facets(checker, call);
}

static const Expr *check_where(Checker *checker, const Call *call) {
    const RegionDecl *from = call->values[0]->region;
    const Span span = call->syntax[1]->span;
    if (from->is_points)
        return fail(checker, call->syntax[0]->span,
                    "'where' picks among cells or facets, not points");
    const Expr *condition = as_untested(
        checker, as_scalar(checker, check_on(checker, call->syntax[1], from->mesh), span), span);
    if (is_unknown(condition))
        return condition;
    RegionDecl region = derived(SIM_REGION_WHERE, from, from->dimension, call->span);
    region.left = from;
    region.expr = condition;
    region.behind = from->behind;
    return region_expr(checker, region);
}

const Expr *as_position(Checker *checker, const Expr *expr, const MeshDecl *mesh, Span span) {
    expr = as_unit(checker, as_tensor(checker, expr, span), METRES, span);
    const Expr *position = fit(checker, expr, VECTOR_SHAPE(mesh->dimension));
    return position ? position
                    : fail(checker, span, "a position in '%s' has %d coordinate%s, but this is %s",
                           mesh->name, mesh->dimension, mesh->dimension > 1 ? "s" : "",
                           describe(checker, expr));
}

static const Expr *check_point(Checker *checker, const Call *call) {
    const Span first = call->syntax[0]->span;
    if (!call->values[1] && call->values[0]->type == TYPE_TENSOR)
        return point_figure(checker, as_uniform(checker, call->values[0], first), call->span);
    if (is_unknown(as_region(checker, call->values[0], first)))
        return unknown_expr(checker, call->span, ON_ERROR);
    if (!call->values[1])
        return missing_argument(checker, "point", "position", call->span);
    RegionDecl region = derived(SIM_REGION_POINT, call->values[0]->region, 0, call->span);
    region.is_points = true;
    region.expr = as_position(checker, call->values[1], region.mesh, call->syntax[1]->span);
    return is_unknown(region.expr) ? region.expr : region_expr(checker, region);
}

#define REGION(name) REQUIRED(name, WANT_REGION)

const Builtin REGION_BUILTINS[] = {
    {"boundary", check_boundary, SIM_REGION_BOUNDARY, {REQUIRED("region", WANT_ANY)}},
    {"interior", check_facets, SIM_REGION_INTERIOR, {REGION("region")}},
    {"interface", check_facets, SIM_REGION_INTERFACE, {REGION("a"), REGION("b")}},
    {"where", check_where, 0, {REGION("region"), REQUIRED("condition", WANT_SYNTAX)}},
    {"point", check_point, 0, {REQUIRED("mesh", WANT_ANY), OPTIONAL("position", WANT_UNIFORM)}},
    {0}};
