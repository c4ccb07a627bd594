/* Where names are declared and used. */
#include "server/answers.h"
#include "syntax/parse.h"

static json_t *locations_of(const Inquiry *inquiry, Spans spans) {
    json_t *locations = json_array();
    for (int i = 0; i < spans.count; i++)
        json_array_append_new(locations, location_of(inquiry, spans.items[i]));
    return spans.count > 0 ? locations : NULL;
}

json_t *answer_definition(Inquiry *inquiry) {
    const NameIndex *names = inquire_names(inquiry);
    const Mention *mention = mention_at(names, inquiry->source, inquiry->offset);
    return mention ? locations_of(inquiry, definitions_of(names, mention)) : NULL;
}

json_t *answer_references(Inquiry *inquiry) {
    const NameIndex *names = inquire_names(inquiry);
    const Mention *mention = mention_at(names, inquiry->source, inquiry->offset);
    const json_t *context = json_object_get(inquiry->parameters, "context");
    const bool with_declarations = json_is_true(json_object_get(context, "includeDeclaration"));
    return mention ? locations_of(inquiry, references_to(names, mention, with_declarations)) : NULL;
}

/* The protocol's SymbolKind, for the statements that declare; 0 for the others. */
static int symbol_kind(StatementKind kind) {
    enum { MODULE = 2, CLASS = 5, PROPERTY = 7, FIELD = 8, FUNCTION = 12, VARIABLE, CONSTANT };
    enum { OBJECT = 19, STRUCT = 23 };
    static const int KINDS[STATEMENT_BROKEN + 1] = {
        [STATEMENT_IMPORT] = MODULE,     [STATEMENT_CONST] = CONSTANT,
        [STATEMENT_PARAM] = PROPERTY,    [STATEMENT_LET] = VARIABLE,
        [STATEMENT_VAR] = VARIABLE,      [STATEMENT_MESH] = OBJECT,
        [STATEMENT_REGION] = OBJECT,     [STATEMENT_FIELD] = FIELD,
        [STATEMENT_COUPLING] = CLASS,    [STATEMENT_GEOMETRY] = STRUCT,
        [STATEMENT_FUNCTION] = FUNCTION, [STATEMENT_EQUATION] = CLASS,
        [STATEMENT_MATERIAL] = STRUCT,   [STATEMENT_BROKEN] = VARIABLE};
    return KINDS[kind];
}

/* In the flat form, which every editor takes. */
static void list_symbols(const Inquiry *inquiry, Block block, const char *container,
                         json_t *symbols) {
    for (int i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        const int kind = statement->name ? symbol_kind(statement->kind) : 0;
        if (kind)
            json_array_append_new(symbols,
                                  json_pack("{sssisoss*}", "name", statement->name, "kind", kind,
                                            "location", location_of(inquiry, statement->span),
                                            "containerName", container));
        list_symbols(inquiry, statement->body, kind ? statement->name : container, symbols);
        list_symbols(inquiry, statement->otherwise, container, symbols);
    }
}

json_t *answer_document_symbols(Inquiry *inquiry) {
    Diagnostics unwanted = {.arena = inquiry->arena};
    json_t *symbols = json_array();
    list_symbols(inquiry, parse_draft(&unwanted, inquiry->source), NULL, symbols);
    return symbols;
}
