/* A property is one name whose formula differs from region to region. */
#include "model/checker.h"
#include "model/units.h"

#include <string.h>

static void announce(Checker *checker, const Argument *property) {
    if (find_in(checker->properties, NULL, property->name))
        return;
    Binding *scope = checker->at.scope;
    checker->at.scope = checker->properties;
    checker->properties =
        bind_name(checker, BINDING_PROPERTY, property->name, property->name_span, "material");
    checker->at.scope = scope;
}

void announce_properties(Checker *checker, Block block) {
    for (int i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        for (int j = 0; statement->kind == STATEMENT_MATERIAL && j < statement->arguments.count;
             j++)
            announce(checker, &statement->arguments.items[j]);
        announce_properties(checker, statement->body);
        announce_properties(checker, statement->otherwise);
    }
}

static Binding *formula_in(const Material *material, const char *name) {
    for (int i = 0; material && i < material->properties.count; i++)
        if (strcmp(material->properties.items[i]->name, name) == 0)
            return material->properties.items[i];
    return NULL;
}

static const Expr *value_in(Checker *checker, const Material *material, Binding *formula,
                            Span span) {
    const Position outside = checker->at;
    checker->at.material = material;
    const Expr *value =
        as_tensor(checker, value_of(checker, formula, span), formula->formula->span);
    checker->at = outside;
    return value;
}

static void publish(Checker *checker, const Argument *property) {
    const Binding *earlier = find_in(checker->at.scope, NULL, property->name);
    if (earlier && earlier->kind == BINDING_PROPERTY)
        return;
    forbid_second_declaration(checker, property->name, property->name_span);
    bind_name(checker, BINDING_PROPERTY, property->name, property->name_span, "material");
}

void check_material(Checker *checker, const Statement *statement) {
    const Expr *region =
        as_region(checker, check_expr(checker, statement->region), statement->region->span);
    if (!is_unknown(region) && region->region->is_points)
        region = fail(checker, statement->region->span, "a material cannot lie on points");
    for (int i = 0; i < statement->arguments.count; i++)
        publish(checker, &statement->arguments.items[i]);

    Material *material = NEW(checker->arena, Material);
    material->region = region->region;
    for (int i = 0; i < statement->arguments.count; i++) {
        const Argument *property = &statement->arguments.items[i];
        if (formula_in(material, property->name))
            fail(checker, property->name_span, "'%s' is given twice", property->name);
        Binding *formula = NEW(checker->arena, Binding);
        *formula = (Binding){.kind = BINDING_FORMULA,
                             .name = property->name,
                             .formula = property->value,
                             .scope = checker->at.scope};
        PUSH(checker->arena, material->properties, formula);
    }
    PUSH(checker->arena, checker->materials, material);
    for (int i = 0; i < material->properties.count; i++)
        value_in(checker, material, material->properties.items[i], statement->span);
}

static const Expr *inside(Checker *checker, const RegionDecl *region, Span span) {
    Expr *expr = new_leaf(checker, EXPR_INSIDE, SCALAR_SHAPE, span, ON_PLACE);
    expr->region = region;
    expr->mesh = region->mesh;
    return expr;
}

/* Without a mesh there is no value, but if only one mesh has the property, that can be inferred. */
static const Expr *unplaced(Checker *checker, const char *name, Span span) {
    Expr *unknown = new_object(checker, TYPE_UNKNOWN, span, NULL);
    unknown->depends = ON_PLACE;
    for (int i = 0; i < checker->materials.count; i++) {
        const Material *material = checker->materials.items[i];
        if (!formula_in(material, name) || !material->region)
            continue;
        if (unknown->mesh && unknown->mesh != material->region->mesh)
            return unknown_expr(checker, span, ON_PLACE);
        unknown->mesh = material->region->mesh;
    }
    return unknown;
}

typedef struct Choice {
    const RegionDecl *region;
    const Expr *value;
    Span span;
} Choice;

/* The present mesh if it has the property, and else the one other mesh that has. */
static const MeshDecl *owner_of(Checker *checker, const char *name, Span span) {
    const MeshDecl *other = unplaced(checker, name, span)->mesh;
    return other && other->dimension == checker->at.mesh->dimension ? other : checker->at.mesh;
}

const Expr *property_value(Checker *checker, const Binding *property, Span span) {
    if (!checker->at.mesh)
        return unplaced(checker, property->name, span);
    const MeshDecl *owner = owner_of(checker, property->name, span);
    LIST(Choice) choices = {0};
    Shape shape = SCALAR_SHAPE; /* a zero or an unsized matrix takes that of the others */
    for (int i = 0; i < checker->materials.count; i++) {
        const Material *material = checker->materials.items[i];
        Binding *formula = formula_in(material, property->name);
        if (formula && !material->region)
            return unknown_expr(checker, span, ON_ERROR);
        if (!formula || material->region->mesh != owner)
            continue;
        const Expr *value = value_in(checker, material, formula, span);
        PUSH(checker->arena, choices, (Choice){material->region, value, formula->formula->span});
        if (value->shape.rank > 0 && (shape.rank == 0 || shape_is_unsized(shape)))
            shape = value->shape;
    }
    if (choices.count == 0)
        return fail(checker, span, "no material on '%s' has given '%s' a value so far",
                    checker->at.mesh->name, property->name);
    const char *lacking =
        arena_format(checker->arena, "no material gives '%s' a value in this cell", property->name);
    const Expr *value = invalid_expr(checker, lacking, shape, property->span);
    Unit unit = ANY_UNIT;
    for (int i = 0; i < choices.count; i++) {
        const Choice *choice = &choices.items[i];
        const Expr *own = as_shape(checker, choice->value, shape, choice->span);
        own = as_common_unit(checker, own, &unit, choice->span);
        value = make_select(checker, inside(checker, choice->region, span), own, value, span);
    }
    Expr *named = EXPR_OF(checker, EXPR_NAMED, shape, span, value);
    named->name = property->name;
    return named;
}

const Expr *own_property_value(Checker *checker, const Binding *property, Span span) {
    Binding *formula = formula_in(checker->at.material, property->name);
    return formula ? value_of(checker, formula, span)
                   : fail(checker, span, "'%s' is defined in terms of itself", property->name);
}

RegionDecls material_regions(Checker *checker, const MeshDecl *mesh) {
    RegionDecls regions = {0};
    for (int i = 0; i < checker->materials.count; i++) {
        const RegionDecl *region = checker->materials.items[i]->region;
        if (region && region->mesh == mesh)
            PUSH(checker->arena, regions, region);
    }
    return regions;
}
