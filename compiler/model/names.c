#include "model/names.h"

#include "model/figure.h"
#include "model/file_request.h"
#include "model/mention.h"

#include <string.h>

const Mention *mention_at(const NameIndex *names, const Source *source, int offset) {
    for (int i = 0; i < names->mentions.count; i++) {
        const Span span = names->mentions.items[i]->span;
        if (span.source->text == source->text && span.start <= offset && offset <= span.end)
            return names->mentions.items[i];
    }
    return NULL;
}

static bool means_the_same(const Mention *a, const Mention *b) {
    const Span own = a->declaration, other = b->declaration;
    if (own.source && other.source)
        return own.source->text == other.source->text && own.start == other.start &&
               strcmp(a->name, b->name) == 0;
    return a->binding && a->binding == b->binding;
}

static Spans mentions_like(const NameIndex *names, const Mention *mention, bool declarations,
                           bool uses) {
    Spans spans = {0};
    for (int i = 0; i < names->mentions.count; i++) {
        const Mention *other = names->mentions.items[i];
        if ((other->statement ? declarations : uses) && means_the_same(mention, other))
            PUSH(names->checker->arena, spans, other->span);
    }
    return spans;
}

Spans definitions_of(const NameIndex *names, const Mention *mention) {
    const Exprs values = values_of_mention(names, mention);
    const bool is_module = values.count > 0 && values.items[0]->type == TYPE_MODULE;
    Spans spans = is_module ? (Spans){0} : mentions_like(names, mention, true, false);
    const Span otherwise = is_module
                               ? (Span){((const Module *)values.items[0]->object)->source, 0, 0}
                               : mention->declaration;
    if (spans.count == 0 && otherwise.source)
        PUSH(names->checker->arena, spans, otherwise);
    return spans;
}

Spans references_to(const NameIndex *names, const Mention *mention, bool with_declarations) {
    return mentions_like(names, mention, with_declarations, true);
}

bool describe_mention(const NameIndex *names, const Mention *mention, Description *description) {
    *description = description_of(names, mention->callee ? mention->callee : mention);
    description->span = mention->span;
    return mention->callee || mention->binding || mention->declaration.source;
}

/* An earlier one hides it. A name in parentheses is not the user's. */
static void offer(const NameIndex *names, Mention mention, Descriptions *offers) {
    for (int i = 0; i < offers->count; i++)
        if (strcmp(offers->items[i].name, mention.name) == 0)
            return;
    if (!mention.binding || mention.name[0] != '(')
        PUSH(names->checker->arena, *offers, description_of(names, &mention));
}

static void offer_scope(const NameIndex *names, const Binding *scope, Descriptions *offers) {
    for (; scope; scope = scope->previous) {
        Binding *binding = scope->kind == BINDING_PROPERTY
                               ? find_in(names->checker->properties, NULL, scope->name)
                               : NULL;
        binding = binding ? binding : (Binding *)scope;
        offer(names,
              (Mention){.name = binding->name, .declaration = binding->span, .binding = binding},
              offers);
    }
}

Descriptions names_in_scope(const NameIndex *names, const Mention *mention) {
    Descriptions offers = {0};
    if (mention) {
        offer_scope(names, mention->scope, &offers);
        offer_scope(names, mention->properties, &offers);
    }
    offer_scope(names, names->checker->builtins, &offers);
    return offers;
}

static Texts member_names(Arena *arena, const Expr *owner) {
    if (owner->type == TYPE_REGION && owner->region->kind == SIM_REGION_CELLS)
        return region_names(arena, owner->region->mesh);
    Texts parts = {0};
    const GeometryDecl *geometry = owner->type == TYPE_GEOMETRY ? owner->object : NULL;
    for (int i = 0; geometry && i < geometry->parts.count; i++)
        PUSH(arena, parts, geometry->parts.items[i].name);
    return parts;
}

static void offer_members(const NameIndex *names, const Expr *owner, Descriptions *offers) {
    Checker *checker = names->checker;
    if (owner->type == TYPE_MODULE)
        offer_scope(names, ((const Module *)owner->object)->scope, offers);
    const Texts members = member_names(checker->arena, owner);
    for (int i = 0; i < members.count; i++) {
        const Expr *value = member_value(checker, owner, &(Syntax){.text = members.items[i]});
        Mention member = member_mention(owner, members.items[i], value);
        PUSH(checker->arena, member.values, value);
        offer(names, member, offers);
    }
}

Descriptions members_of(const NameIndex *names, const Mention *mention) {
    Descriptions offers = {0};
    const Exprs owners = values_of_mention(names, mention);
    for (int i = 0; i < owners.count; i++)
        offer_members(names, owners.items[i], &offers);
    return offers;
}

Texts options_of(Arena *arena, StatementKind kind) {
    const bool is_over = kind == STATEMENT_OVER;
    const int count = is_over ? (int)SIM_COUNT_OF(OVER_OPTIONS) : file_option_count(kind);
    Texts options = {0};
    for (int i = 0; i < count; i++)
        PUSH(arena, options, is_over ? OVER_OPTIONS[i] : file_option_name((FileOption)i));
    return options;
}
