#include "model/field_decl.h"

bool has_field(FieldDecls fields, const FieldDecl *field) {
    return PLACE_IN(fields, field) >= 0;
}

void append_field(Arena *arena, FieldDecls *fields, const FieldDecl *field) {
    if (!has_field(*fields, field))
        PUSH(arena, *fields, field);
}

void insert_field(Arena *arena, FieldDecls *fields, const FieldDecl *field) {
    if (has_field(*fields, field))
        return;
    PUSH(arena, *fields, field);
    for (int i = fields->count - 1; i > 0 && field->serial < fields->items[i - 1]->serial; i--) {
        fields->items[i] = fields->items[i - 1];
        fields->items[i - 1] = field;
    }
}

void insert_fields(Arena *arena, FieldDecls *fields, FieldDecls more) {
    for (int i = 0; i < more.count; i++)
        insert_field(arena, fields, more.items[i]);
}

FieldDecls joined_fields(Arena *arena, FieldDecls a, FieldDecls b) {
    FieldDecls both = {0};
    insert_fields(arena, &both, a);
    insert_fields(arena, &both, b);
    return both;
}

FieldDecls common_fields(Arena *arena, FieldDecls a, FieldDecls b) {
    FieldDecls common = {0};
    for (int i = 0; i < a.count; i++)
        if (has_field(b, a.items[i]))
            PUSH(arena, common, a.items[i]);
    return common;
}
