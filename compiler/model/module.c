/* Checks a whole file: the program, or a module that it imports. */
#include "base/input_file.h"
#include "base/spelling.h"
#include "model/builtin.h"
#include "model/editor.h"
#include "model/excerpt.h"
#include "model/identity.h"
#include "model/mention.h"
#include "model/units.h"
#include "syntax/parse.h"

#include <string.h>

static Block parse_file(Checker *checker, const Source *source) {
    Diagnostics *diagnostics = checker->program_diagnostics;
    if (checker->options->editor)
        return parse_draft(diagnostics, source);
    const int errors = diagnostics->error_count;
    const Block block = parse_program(diagnostics, source);
    /* The names of the statements that were left out would be reported as unknown. */
    checker->exhausted |= diagnostics->error_count > errors;
    return block;
}

static void check_file(Checker *checker, const Source *source) {
    PUSH(checker->arena, checker->model->inputs, source->path);
    PUSH(checker->arena, checker->model->inputs, source->folder);
    PUSH(checker->arena, checker->model->inputs, source->text);
    const Module *module = checker->at.module;
    add_source_file(checker->arena, checker->model, source, module ? module->name : NULL,
                    module && strcmp(source->folder, checker->options->stdlib_folder) == 0);
    const Block block = parse_file(checker, source);
    announce_properties(checker, block);
    if (!module) {
        checker->main_block = block;
        checker->checks_units = writes_units(block);
        checker->main_properties = checker->properties;
    }
    check_statements(checker, block);
}

static Source *open_in_editor(const Checker *checker, const char *path) {
    const Editor *editor = checker->options->editor;
    return editor ? editor->open_source(editor->state, path) : NULL;
}

/* Null, with the reason in the arena's context, if it cannot be found or read. */
static Source *read_module(Checker *checker, const Statement *import) {
    Arena *arena = checker->arena;
    const char *const folders[] = {import->span.source->folder, checker->options->stdlib_folder};
    const char *name = arena_format(arena, "%s.sim", import->name), *path = NULL;
    /* One beside the importer may never have been saved. */
    Source *source = open_in_editor(checker, arena_format(arena, "%s/%s", folders[0], name));
    if (source ||
        sim_input_find(&arena->pool, name, folders, SIM_COUNT_OF(folders), &path) != SIM_OK)
        return source;
    source = open_in_editor(checker, path);
    return source ? source : source_read(arena, path);
}

static const Expr *load_module(Checker *checker, const Statement *statement) {
    Arena *arena = checker->arena;
    for (int i = 0; i < checker->modules.count; i++) {
        const Module *module = checker->modules.items[i];
        if (strcmp(module->name, statement->name) == 0)
            return module->finished ? new_object(checker, TYPE_MODULE, statement->span, module)
                                    : fail(checker, statement->name_span,
                                           "the module '%s' imports itself", module->name);
    }
    Source *source = read_module(checker, statement);
    if (!source)
        return fail(checker, statement->name_span, "%s", arena->context.message);

    const Source *importer = statement->span.source;
    source->is_library = importer->is_library || strcmp(source->folder, importer->folder) != 0;
    source->import = statement->name_span;
    Module *module = NEW(arena, Module);
    *module = (Module){.name = statement->name, .source = source};
    PUSH(arena, checker->modules, module);
    const Position outside = checker->at;
    checker->at = (Position){.actions = outside.actions, .module = module};
    check_file(checker, source);
    module->scope = checker->at.scope;
    module->finished = true;
    checker->at = outside;
    return new_object(checker, TYPE_MODULE, statement->span, module);
}

void check_import(Checker *checker, const Statement *statement) {
    const Expr *module = checker->at.blocks > 0 ? fail(checker, statement->keyword,
                                                       "'import' belongs outside any block")
                                                : load_module(checker, statement);
    declare(checker, BINDING_VALUE, statement)->value = module;
}

static void report_unused_definition(Checker *checker, const char *definition) {
    const char *name = arena_text(checker->arena, definition, strcspn(definition, "="));
    Spelling spelling = {.written = name};
    for (int i = 0; i < checker->const_names.count; i++)
        sim_spelling_offer(&spelling, checker->const_names.items[i]);
    const char *hint = did_you_mean(checker, spelling.best);
    for (int i = 0; i < checker->model->parameters.count; i++)
        if (strcmp(checker->model->parameters.items[i]->name, name) == 0)
            hint = arena_format(checker->arena,
                                "it is a param: give %s to the run, without -D; to exported "
                                "kernels, the host gives it",
                                definition);
    fail_with_hint(checker, (Span){0}, hint, "-D %s: %s has no const '%s'", definition,
                   checker->model->source->path, name);
}

static const Model *check_once(Diagnostics *diagnostics, const Source *source,
                               const ModelOptions *options, Spans *complex_vars) {
    Arena *arena = diagnostics->arena;
    Model *model = NEW(arena, Model);
    *model = (Model){
        .source = source, .definitions = options->definitions, .slot_count = SIM_RESERVED_SLOTS};
    Checker *checker = NEW(arena, Checker);
    *checker = (Checker){.arena = arena,
                         .program_diagnostics = diagnostics,
                         .diagnostics = diagnostics,
                         .options = options,
                         .model = model,
                         .complex_vars = complex_vars,
                         .at.actions = &model->actions,
                         .definition_used = NEW_ARRAY(arena, bool, options->definitions.count)};
    if (options->editor && options->editor->wants_names) {
        model->names = NEW(arena, NameIndex);
        model->names->checker = checker;
    }
    declare_builtins(checker);
    check_file(checker, source);
    for (int i = 0; i < checker->equations.count; i++)
        if (!((const Closure *)checker->equations.items[i]->object)->used)
            add_lines(checker, checker->equations.items[i], (Span){0}, &(Lines){0});
    for (int i = 0; i < options->definitions.count && !checker->exhausted; i++) {
        PUSH(arena, model->inputs, options->definitions.items[i]);
        if (!checker->definition_used[i])
            report_unused_definition(checker, options->definitions.items[i]);
    }
    if (options->excerpts && diagnostics->error_count == 0)
        model->excerpts = check_excerpts(checker, options->excerpts);
    return model;
}

/* A `set` that makes a var complex also changes what stands above it, so the check starts again. */
const Model *model_check(Diagnostics *diagnostics, const Source *source,
                         const ModelOptions *options) {
    const Diagnostics before = *diagnostics;
    Spans complex_vars = {0};
    for (;;) {
        const int known = complex_vars.count;
        const Model *model = check_once(diagnostics, source, options, &complex_vars);
        if (complex_vars.count == known)
            return model;
        *diagnostics = before;
    }
}
