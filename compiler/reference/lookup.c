#include "reference/lookup.h"

#include "base/input_file.h"
#include "base/spelling.h"
#include "format/folder.h"

#include <string.h>

static const Source *read_file(Diagnostics *diagnostics, const char *path) {
    const Source *source = source_read(diagnostics->arena, path);
    if (!source)
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "%s", diagnostics->arena->context.message);
    return source;
}

static bool read_module(Diagnostics *diagnostics, const char *path, Reference *module) {
    const Source *source = read_file(diagnostics, path);
    return source && reference_read(diagnostics, source, module);
}

bool library_read(Diagnostics *diagnostics, const char *folder, Library *library) {
    Arena *arena = diagnostics->arena;
    const Source *introduction =
        read_file(diagnostics, arena_format(arena, "%s/introduction.txt", folder));
    if (!introduction)
        return false;
    *library = (Library){.introduction = prose_from_text(arena, introduction->text)};
    const Paths paths = sources_in(arena, folder);
    for (int i = 0; i < paths.count; i++) {
        Reference module;
        if (!read_module(diagnostics, paths.items[i], &module))
            return false;
        PUSH(arena, library->modules, module);
    }
    return true;
}

static const Topic *topic_named(const Reference *module, const char *name) {
    for (int i = 0; i < module->topics.count; i++)
        if (strcmp(module->topics.items[i].name, name) == 0)
            return &module->topics.items[i];
    return NULL;
}

enum { FOLDER_COUNT = 2 };

/* What modules declare under this name, or else a module with a like name; or null. */
static const char *meant_for(Arena *arena, const char *const *folders, const char *name) {
    Spelling spelling = {.written = name};
    const char *topics = NULL;
    for (int i = 0; i < FOLDER_COUNT; i++) {
        const Paths paths = sources_in(arena, folders[i]);
        for (int k = 0; k < paths.count; k++) {
            Reference module;
            if (!read_module(&(Diagnostics){.arena = arena}, paths.items[k], &module))
                continue;
            sim_spelling_offer(&spelling, module.name);
            if (topic_named(&module, name))
                topics = arena_format(arena, "%s%s%s.%s", topics ? topics : "",
                                      topics ? "' or '" : "", module.name, name);
        }
    }
    return topics ? topics : spelling.best;
}

static bool find_module(Diagnostics *diagnostics, const char *library_folder, const char *name,
                        Reference *module) {
    Arena *arena = diagnostics->arena;
    const char *const folders[FOLDER_COUNT] = {".", library_folder};
    const char *path = NULL;
    if (sim_input_find(&arena->pool, arena_format(arena, "%s" SOURCE_EXTENSION, name), folders,
                       FOLDER_COUNT, &path) == SIM_OK)
        return read_module(diagnostics, path, module);
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, (Span){0},
                               "there is no module '%s' in this folder or in the library", name);
    const char *meant = meant_for(arena, folders, name);
    if (meant)
        add_hint(diagnostics, entry, "did you mean '%s'?", meant);
    else
        add_hint(diagnostics, entry, "'simc doc' lists the library, and 'man 5 sim' the built-ins");
    return false;
}

static bool find_topic(Diagnostics *diagnostics, const char *name, Found *found) {
    const Reference *module = &found->module;
    found->topic = topic_named(module, name);
    if (found->topic)
        return true;
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, (Span){0},
                               "the module '%s' declares no '%s'", module->name, name);
    Spelling spelling = {.written = name};
    for (int i = 0; i < module->topics.count; i++)
        sim_spelling_offer(&spelling, module->topics.items[i].name);
    if (spelling.best)
        add_hint(diagnostics, entry, "did you mean '%s.%s'?", module->name, spelling.best);
    else
        add_hint(diagnostics, entry, "'simc doc %s' lists its names", module->name);
    return false;
}

bool look_up(Diagnostics *diagnostics, const char *library_folder, const char *request,
             Found *found) {
    *found = (Found){0};
    if (has_source_extension(request) || strchr(request, '/'))
        return read_module(diagnostics, request, &found->module);
    const size_t length = *request == '.' ? strlen(request) : strcspn(request, ".");
    return find_module(diagnostics, library_folder, arena_text(diagnostics->arena, request, length),
                       &found->module) &&
           (!request[length] || find_topic(diagnostics, request + length + 1, found));
}
