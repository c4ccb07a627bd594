#include "lower/passes.h"

#include "form/expand.h"

Compilation compile_source(Diagnostics *diagnostics, const Source *source, const Request *request) {
    const int errors = diagnostics->error_count;
    Expansion constants = {.dag = dag_create(diagnostics->arena)};
    const ModelOptions options = {request->stdlib_folder, request->definitions, request->parameters,
                                  fold_constant, &constants};
    const Model *model = model_check(diagnostics, source, &options);
    const Lowered *lowered = diagnostics->error_count > errors ? NULL : lower(diagnostics, model);
    return (Compilation){model, diagnostics->error_count > errors ? NULL : lowered};
}
