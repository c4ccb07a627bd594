/* What the compiler knows of a field, and lists of fields. */
#ifndef SIMC_MODEL_FIELD_DECL_H
#define SIMC_MODEL_FIELD_DECL_H

#include "base/unit.h"
#include "model/mesh_decl.h"
#include "model/shape.h"

typedef struct FieldDecl {
    const char *name;
    const RegionDecl *region; /* of a global, the one cell of a mesh of its own */
    SimFamily family;
    int degree; /* -1 if it follows the other fields; field_element has the last word */
    Shape shape;
    bool symmetric;
    int components; /* how many are stored */
    Unit unit;
    bool states_unit; /* its declaration has a `unit =` */
    int serial;       /* rises in the order of the declarations */
    Span declaration;
    bool stands_in; /* for a reduction, which is then its declaration */
    /* A view (simtime.h) is `copy` of its base. Other fields have no base. */
    const struct FieldDecl *base;
    int copy;
    const struct FieldDecl *views[SIM_COPY_VIEWS]; /* those that have been asked for */
} FieldDecl;

SimElement field_element(const FieldDecl *field);
FieldDecl *new_global(Arena *arena, const char *name, Shape shape);

/* The mesh on which a value for the field is checked: none for a global. */
const MeshDecl *field_mesh(const FieldDecl *field);

/* Whether the field lives on another mesh, and so can only be data on this one. */
static inline bool is_foreign(const FieldDecl *field, const MeshDecl *mesh) {
    return field_mesh(field) && field_mesh(field) != mesh;
}

/* The field that a view is of; any other is its own. */
static inline const FieldDecl *base_field(const FieldDecl *field) {
    return field->base ? field->base : field;
}

/* The view of a field, or of its base, that reads one of its copies. */
const FieldDecl *field_view(Arena *arena, const FieldDecl *field, int copy);

/* Which stored component is component `index` of the field's value. */
int field_component(const FieldDecl *field, int index);

/* field_list.c. A list has no repeats. */

typedef LIST(const FieldDecl *) FieldDecls;

bool has_field(FieldDecls fields, const FieldDecl *field);

/* Each adds the field unless it is there: at the end, or in the order of the declarations. */
void append_field(Arena *arena, FieldDecls *fields, const FieldDecl *field);
void insert_field(Arena *arena, FieldDecls *fields, const FieldDecl *field);
void insert_fields(Arena *arena, FieldDecls *fields, FieldDecls more);

/* In the order of the declarations. */
FieldDecls joined_fields(Arena *arena, FieldDecls a, FieldDecls b);

/* In the order of `a`. */
FieldDecls common_fields(Arena *arena, FieldDecls a, FieldDecls b);

#endif
