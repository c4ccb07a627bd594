/* What a value is made of. */
#include "model/model.h"
#include "support/map.h"

static void list_under(Arena *arena, const Expr *expr, unsigned depends, Map *seen, Exprs *list) {
    if (!expr || !(expr->depends & depends) || !map_add(arena, seen, expr))
        return;
    PUSH(arena, *list, expr);
    for (int i = 0; i < expr->operands.count; i++)
        list_under(arena, expr->operands.items[i], depends, seen, list);
}

Exprs exprs_under(Arena *arena, const Expr *expr, unsigned depends) {
    Exprs list = {0};
    list_under(arena, expr, depends, &(Map){0}, &list);
    return list;
}

static void append_fields_of(Arena *arena, Exprs nodes, FieldDecls *fields) {
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->field)
            append_field(arena, fields, nodes.items[i]->field);
}

void collect_fields(Arena *arena, const Expr *expr, FieldDecls *fields) {
    append_fields_of(arena, exprs_under(arena, expr, ON_PLACE), fields);
}

FieldDecls fields_tested(Arena *arena, const Expr *expr) {
    FieldDecls fields = {0};
    append_fields_of(arena, exprs_under(arena, expr, ON_TEST), &fields);
    return fields;
}
