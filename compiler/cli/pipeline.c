#include "cli/pipeline.h"
#include "codegen/codegen.h"
#include "form/expand.h"

#include <pthread.h>

/* The passes recurse over formulas. This is room for the deepest that the checker lets through. */
static const size_t STACK_SIZE = (size_t)256 << 20;

struct Compilation {
    Diagnostics *diagnostics;
    const Request *request;
    const Model *model;
    const Lowered *lowered;

    const Target *target;
    EmitKind kind;
    const char *path;
    bool emitted;
};

static void run_on_large_stack(void *(*passes)(void *), Compilation *compilation) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    if (pthread_create(&thread, &attributes, passes, compilation) == 0)
        pthread_join(thread, NULL);
    else
        passes(compilation);
    pthread_attr_destroy(&attributes);
}

static Texts as_texts(Words words) {
    return (Texts){.items = words.items, .count = words.count};
}

static void *front_passes(void *argument) {
    Compilation *compilation = argument;
    Diagnostics *diagnostics = compilation->diagnostics;
    const Request *request = compilation->request;
    const int errors = diagnostics->error_count;
    const Source *source = source_read(diagnostics->arena, request->source_path);
    if (!source) {
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "%s", diagnostics->arena->context.message);
        return NULL;
    }
    Expansion constants = {.dag = dag_create(diagnostics->arena)};
    const ModelOptions options = {request->stdlib_folder, as_texts(request->definitions),
                                  as_texts(request->parameters), fold_constant, &constants};
    compilation->model = model_check(diagnostics, source, &options);
    if (diagnostics->error_count > errors)
        return NULL;
    const Lowered *lowered = lower(diagnostics, compilation->model);
    compilation->lowered = diagnostics->error_count > errors ? NULL : lowered;
    return NULL;
}

Compilation *pipeline_check(Diagnostics *diagnostics, const Request *request) {
    Compilation *compilation = NEW(diagnostics->arena, Compilation);
    *compilation = (Compilation){.diagnostics = diagnostics, .request = request};
    run_on_large_stack(front_passes, compilation);
    return compilation->lowered ? compilation : NULL;
}

Words pipeline_inputs(const Compilation *compilation) {
    const Texts inputs = compilation->model->inputs;
    return (Words){.items = inputs.items, .count = inputs.count, .capacity = inputs.capacity};
}

static void *back_passes(void *argument) {
    Compilation *compilation = argument;
    compilation->emitted = generate_code(compilation->diagnostics, compilation->lowered,
                                         compilation->target, compilation->kind, compilation->path);
    return NULL;
}

bool pipeline_emit(Compilation *compilation, const Target *target, EmitKind kind,
                   const char *path) {
    compilation->target = target;
    compilation->kind = kind;
    compilation->path = path;
    run_on_large_stack(back_passes, compilation);
    return compilation->emitted;
}
