/* The small pieces that descriptions are made of. */
#include "lower/lowering.h"

#include <string.h>

int number_of(Lowering *lowering, Numbering *numbering, const void *item) {
    if (!item)
        return -1;
    const int *known = map_get(&numbering->numbers, item);
    if (known)
        return *known;
    const int number = numbering->items.count;
    map_put(lowering->arena, &numbering->numbers, item,
            arena_copy(lowering->arena, &number, 1, sizeof number));
    PUSH(lowering->arena, numbering->items, item);
    return number;
}

void describe_place(Lowering *lowering, SimPlace *place, Span span) {
    if (!span.source)
        return;
    Arena *arena = lowering->arena;
    const char *position = span_place(arena, span), *excerpt = span_excerpt(arena, span);
    const Span caller = span.source->caller;
    if (caller.source) {
        excerpt = arena_format(arena, "%s%s: note: " LIBRARY_NOTE "\n%s",
                               span_excerpt(arena, caller), position, excerpt);
        position = span_place(arena, caller);
    }
    image_link_text(lowering->image, &place->position, position);
    image_link_text(lowering->image, &place->excerpt, excerpt);
}

void describe_item(Lowering *lowering, SimItem *item, const char *name, const Expr *value,
                   int slot) {
    item->slot = slot;
    item->is_text = value->type == TYPE_TEXT;
    item->is_complex = value->is_complex;
    item->size = shape_size(value->shape);
    item->rank = value->shape.rank;
    memcpy(item->extents, value->shape.extents, sizeof item->extents);
    image_link_text(lowering->image, &item->name, name);
}

void describe_suspects(Lowering *lowering, const Blame *blame, int *count,
                       const SimSuspect *const *suspects) {
    *count = blame->suspects.count;
    SimSuspect *list = IMAGE_NEW(lowering->image, SimSuspect, *count);
    image_link(lowering->image, suspects, list);
    for (int i = 0; i < *count; i++) {
        const Suspect *suspect = &blame->suspects.items[i];
        describe_place(lowering, &list[i].place, suspect->span);
        describe_place(lowering, &list[i].user, suspect->user);
        list[i].status = suspect->status;
        image_link_text(lowering->image, &list[i].message, suspect->message);
    }
}

void describe_numbers(Lowering *lowering, SimNumbers *field, Numbers numbers) {
    field->count = numbers.count;
    image_link_copy(lowering->image, &field->items, numbers.items, numbers.count, sizeof(int));
}

void describe_fields(Lowering *lowering, SimNumbers *description, FieldDecls fields) {
    Numbers numbers = {0};
    for (int i = 0; i < fields.count; i++)
        PUSH(lowering->arena, numbers, number_of(lowering, &lowering->fields, fields.items[i]));
    describe_numbers(lowering, description, numbers);
}
