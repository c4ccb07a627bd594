/* Gives keys to the things that a checkpoint holds (simcatalogue.h). */
#include "lower/lowering.h"
#include "model/identity.h"
#include "simcatalogue.h"
#include "syntax/ast.h"

#include <stdlib.h>
#include <string.h>

typedef struct Entry {
    const char *key; /* which those from one statement share at first */
    int serial;      /* rises in the order in which the program comes to them */
    int number;
} Entry;

typedef LIST(Entry) Entries;

static void add_entry(Lowering *lowering, Entries *entries, const char *name, Span span,
                      int serial) {
    Arena *arena = lowering->arena;
    const char *key =
        name ? arena_format(arena, "%s@%s", name, token_place(arena, lowering->model, span)) : "";
    PUSH(arena, *entries, (Entry){key, serial, entries->count});
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    const int order = strcmp(a->key, b->key);
    return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

/* A loop that is unrolled, or an equation that is used twice, repeats its statements. */
static void describe_keys(Lowering *lowering, Entries entries, SimKeys *keys) {
    const char **list = IMAGE_NEW(lowering->image, const char *, entries.count);
    image_link(lowering->image, &keys->items, list);
    keys->count = entries.count;
    if (entries.count > 1)
        qsort(entries.items, (size_t)entries.count, sizeof(Entry), compare_entries);
    for (int i = 0, occurrence = 1; i < entries.count; i++) {
        const char *key = entries.items[i].key;
        occurrence =
            i > 0 && *key && strcmp(key, entries.items[i - 1].key) == 0 ? occurrence + 1 : 1;
        image_link_text(lowering->image, &list[entries.items[i].number],
                        occurrence > 1 ? arena_format(lowering->arena, "%s#%d", key, occurrence)
                                       : key);
    }
}

void note_variable(Lowering *lowering, const Variable *variable) {
    if (!variable->declaration.source)
        return;
    number_of(lowering, &lowering->variables, variable);
    number_of(lowering, &lowering->variables, variable->given);
}

static void describe_variables(Lowering *lowering, SimCatalogue *catalogue) {
    const int count = lowering->variables.items.count;
    SimVariable *variables = IMAGE_NEW(lowering->image, SimVariable, count);
    image_link(lowering->image, &catalogue->variables, variables);
    Entries entries = {0};
    for (int i = 0; i < count; i++) {
        const Variable *variable = lowering->variables.items.items[i];
        variables[i].slot = variable->slot;
        variables[i].size = shape_size(variable->shape) * (1 + variable->is_complex);
        variables[i].is_text = variable->is_text;
        add_entry(lowering, &entries, variable->name, variable->declaration, i);
    }
    describe_keys(lowering, entries, &catalogue->variable_keys);
}

/* A stand-in is named after its text, which has the user's layout. */
static void add_field_entry(Lowering *lowering, Entries *entries, const FieldDecl *field) {
    const char *name = field->stands_in ? "(reduction)" : field->name;
    add_entry(lowering, entries, field->base ? NULL : name, field->declaration, field->serial);
}

static void describe_field_keys(Lowering *lowering, SimKeys *keys) {
    Entries entries = {0};
    for (int i = 0; i < lowering->fields.items.count; i++)
        add_field_entry(lowering, &entries, lowering->fields.items.items[i]);
    describe_keys(lowering, entries, keys);
}

/* The first global field on a mesh, which was then made for it; or null. */
static const FieldDecl *global_on(const Lowering *lowering, const MeshDecl *mesh) {
    const FieldDecl *first = NULL;
    for (int i = 0; i < lowering->fields.items.count; i++) {
        const FieldDecl *field = lowering->fields.items.items[i];
        if (field->family == SIM_GLOBAL && field->region->mesh == mesh && !field->base &&
            (!first || field->serial < first->serial))
            first = field;
    }
    return first;
}

static void describe_mesh_keys(Lowering *lowering, SimKeys *keys) {
    Entries entries = {0};
    for (int i = 0; i < lowering->meshes.items.count; i++) {
        const MeshDecl *mesh = lowering->meshes.items.items[i];
        const FieldDecl *global = global_on(lowering, mesh);
        if (global)
            add_field_entry(lowering, &entries, global);
        else
            add_entry(lowering, &entries, mesh->name, mesh->declaration, mesh->serial);
    }
    describe_keys(lowering, entries, keys);
}

static void add_statement_entry(Lowering *lowering, Entries *entries, Span keyword) {
    add_entry(lowering, entries, span_text(lowering->arena, keyword), keyword, entries->count);
}

static void describe_counter_keys(Lowering *lowering, SimKeys *keys) {
    Entries entries = {0};
    for (int i = 0; i < lowering->thinned.items.count; i++) {
        const Statement *statement = lowering->thinned.items.items[i];
        add_statement_entry(lowering, &entries, statement->keyword);
    }
    describe_keys(lowering, entries, keys);
}

static void describe_pauses(Lowering *lowering, SimCatalogue *catalogue) {
    const int count = lowering->pauses.items.count;
    const SimAnalysis **analyses = IMAGE_NEW(lowering->image, const SimAnalysis *, count);
    image_link(lowering->image, &catalogue->analyses, analyses);
    Entries entries = {0};
    for (int i = 0; i < count; i++) {
        const Action *pause = lowering->pauses.items.items[i];
        add_statement_entry(lowering, &entries, pause->span);
        if (pause->analysis)
            image_link(lowering->image, &analyses[i],
                       map_get(&lowering->analyses, pause->analysis));
    }
    describe_keys(lowering, entries, &catalogue->pause_keys);
}

const Routine *lower_defaults(Lowering *lowering) {
    const Actions all = lowering->model->actions;
    Actions defaults = {0};
    for (int i = 0; i < all.count; i++)
        if (all.items[i]->kind == ACTION_DEFAULT && !all.items[i]->value->depends)
            PUSH(lowering->arena, defaults, all.items[i]);
    Routine *routine = new_routine(lowering, "defaults");
    if (lowering->diagnostics->error_count == 0) /* or their faults would be reported twice */
        lower_actions(lowering, defaults, &routine->steps);
    return routine;
}

void describe_catalogue(Lowering *lowering, const Routine *defaults, SimProgram *program) {
    SimCatalogue *catalogue = IMAGE_NEW(lowering->image, SimCatalogue, 1);
    image_link(lowering->image, &program->catalogue, catalogue);
    image_link_text(lowering->image, &catalogue->identity,
                    program_identity(lowering->arena, lowering->model));
    image_link_code(lowering->image, &catalogue->defaults, defaults);
    describe_variables(lowering, catalogue);
    describe_mesh_keys(lowering, &catalogue->mesh_keys);
    describe_field_keys(lowering, &catalogue->field_keys);
    describe_counter_keys(lowering, &catalogue->counter_keys);
    describe_pauses(lowering, catalogue);
}
