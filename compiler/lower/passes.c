#include "lower/passes.h"

#include "form/expand.h"

const Model *check_source(Diagnostics *diagnostics, const Source *source, const Request *request) {
    Expansion *constants = NEW(diagnostics->arena, Expansion);
    constants->dag = dag_create(diagnostics->arena);
    ModelOptions *options = NEW(diagnostics->arena, ModelOptions);
    *options = (ModelOptions){
        request->stdlib_folder, request->definitions, request->parameters, fold_constant, constants,
        request->editor,        request->excerpts};
    return model_check(diagnostics, source, options);
}

Compilation compile_source(Diagnostics *diagnostics, const Source *source, const Request *request) {
    const int errors = diagnostics->error_count;
    const Model *model = check_source(diagnostics, source, request);
    const Lowered *lowered =
        diagnostics->error_count > errors ? NULL : lower(diagnostics, model, request->kind);
    return (Compilation){model, diagnostics->error_count > errors ? NULL : lowered};
}
