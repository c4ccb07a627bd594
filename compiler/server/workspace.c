#include "server/workspace.h"

#include "server/uri.h"
#include "server/wire.h"

#include <limits.h>
#include <string.h>

Document *document_named(const Workspace *workspace, const json_t *parameters) {
    const char *uri = wire_string(json_object_get(parameters, "textDocument"), "uri");
    Document *document = workspace->documents;
    while (document && strcmp(document->uri, uri) != 0)
        document = document->next;
    return document;
}

const Document *document_at(const Workspace *workspace, const char *canonical) {
    const Document *document = workspace->documents;
    while (document && strcmp(document->canonical, canonical) != 0)
        document = document->next;
    return document;
}

/* Takes it off the list, and has those that import it checked again. */
static void withdraw(Workspace *workspace, const Document *document) {
    for (Document **link = &workspace->documents; *link;) {
        if (*link == document) {
            *link = document->next;
            continue;
        }
        (*link)->is_stale |= json_object_get((*link)->modules, document->canonical) != NULL;
        link = &(*link)->next;
    }
}

void workspace_close(Workspace *workspace, Document *document) {
    withdraw(workspace, document);
    json_decref(document->modules);
    arena_release(&document->arena);
    sim_pool_free(&workspace->arena->pool, document);
}

/* A change without a range is of the whole text. */
static SimStatus apply_change(Document *document, const json_t *change) {
    const json_t *text = json_object_get(change, "text"), *range = json_object_get(change, "range");
    int start = 0, end = document->length;
    if (json_is_object(range)) {
        start = wire_offset(json_object_get(range, "start"), document->text, document->length);
        end = wire_offset(json_object_get(range, "end"), document->text, document->length);
    }
    const size_t added = json_string_length(text), kept = (size_t)(document->length - end);
    if (!json_is_string(text) || start < 0 || end < start || start + added + kept >= INT_MAX)
        return SIM_OK;
    char *changed;
    SIM_NEW(&document->arena.pool, changed, start + added + kept + 1);
    if (document->text) {
        memcpy(changed, document->text, (size_t)start);
        memcpy(changed + start + added, document->text + end, kept);
    }
    memcpy(changed + start, json_string_value(text), added);
    sim_pool_free(&document->arena.pool, document->text);
    document->text = changed;
    document->length = (int)(start + added + kept);
    return SIM_OK;
}

static void note_change(Workspace *workspace, Document *document, const json_t *identifier) {
    withdraw(workspace, document);
    document->version = json_integer_value(json_object_get(identifier, "version"));
    document->is_stale = true;
    document->next = workspace->documents;
    workspace->documents = document;
}

static SimStatus open_document(Workspace *workspace, const json_t *item) {
    Document *document;
    SIM_NEW(&workspace->arena->pool, document, 1);
    Arena *arena = &document->arena;
    arena_init(arena);
    document->uri = arena_format(arena, "%s", wire_string(item, "uri"));
    const char *path = path_of_uri(arena, document->uri);
    document->path = path ? path : arena_format(arena, "%s/untitled", workspace->folder);
    document->canonical = path ? canonical_uri(arena, path) : "";
    arena_require(arena, apply_change(document, item));
    note_change(workspace, document, item);
    return SIM_OK;
}

void workspace_open(Workspace *workspace, const json_t *parameters) {
    const json_t *item = json_object_get(parameters, "textDocument");
    if (!*wire_string(item, "uri") || !json_is_string(json_object_get(item, "text")))
        return;
    Document *earlier = document_named(workspace, parameters);
    if (earlier)
        workspace_close(workspace, earlier);
    arena_require(workspace->arena, open_document(workspace, item));
}

void workspace_change(Workspace *workspace, const json_t *parameters) {
    Document *document = document_named(workspace, parameters);
    if (!document)
        return;
    const json_t *changes = json_object_get(parameters, "contentChanges");
    for (size_t i = 0; i < json_array_size(changes); i++)
        arena_require(&document->arena, apply_change(document, json_array_get(changes, i)));
    note_change(workspace, document, json_object_get(parameters, "textDocument"));
}

void workspace_note_saving(Workspace *workspace, const json_t *parameters) {
    (void)parameters;
    workspace->files.savings++;
    for (Document *document = workspace->documents; document; document = document->next)
        document->is_stale = true;
}
