#include "cli/bundle.h"

#include "base/output_file.h"
#include "cli/failure.h"
#include "cli/link.h"
#include "codegen/codegen.h"
#include "export/identifier.h"
#include "format/folder.h"

#include <string.h>
#include <unistd.h>

bool bundle_name(Diagnostics *diagnostics, const Options *options, Bundle *bundle) {
    Arena *arena = diagnostics->arena;
    const char *path = options->output ? options->output : "", *slash = strrchr(path, '/');
    bundle->stem = slash ? slash + 1 : path;
    bundle->folder = arena_text(arena, path, (size_t)(bundle->stem - path));
    if (!*bundle->stem)
        bundle->stem = source_stem(arena, options->sources.items[0]);
    bundle->name = identifier_of(arena, bundle->stem);
    const bool is_ours = strcmp(bundle->name, "sim") == 0 || strcmp(bundle->name, "simrt") == 0 ||
                         strncmp(bundle->name, "sim_", strlen("sim_")) == 0;
    if (!is_ours && !(options->output && strchr(bundle->stem, '.')))
        return true;
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "a library cannot be called '%s'%s",
               bundle->stem, is_ours ? ", since the runtime's names start so" : "");
    add_hint(diagnostics, entry, "'-o DIR/NAME' makes DIR/NAME.h and DIR/libNAME.a");
    return false;
}

typedef struct Packing {
    const Bundle *bundle;
    Diagnostics *diagnostics;
    Arena *arena;
    Workshop workshop;
    Words files; /* by their names, in the workshop and in the bundle's folder alike */
} Packing;

static const char *in_workshop(const Packing *packing, const char *name) {
    return arena_format(packing->arena, "%s/%s", packing->workshop.folder, name);
}

static const char *in_folder(const Packing *packing, const char *name) {
    return arena_format(packing->arena, "%s%s", packing->bundle->folder, name);
}

static const char *new_file(Packing *packing, const char *prefix, const char *extension) {
    const char *name =
        arena_format(packing->arena, "%s%s%s", prefix, packing->bundle->stem, extension);
    PUSH(packing->arena, packing->files, name);
    return in_workshop(packing, name);
}

static bool save_text(const Packing *packing, const char *path, const char *text) {
    return sim_output_write(&packing->arena->context, path, sim_write_text, text) == SIM_OK ||
           fail_with_context(packing->diagnostics);
}

/* A shared library shows its entries; one of a whole model also the runtime's public names. */
static const char *version_script(const Packing *packing) {
    const Bundle *bundle = packing->bundle;
    return arena_format(packing->arena, "{ global: %s_*; %s local: *; };\n", bundle->name,
                        bundle->is_self_contained ? "" : "sim_model_*; sim_process_locks;");
}

static bool make_libraries(Packing *packing) {
    const Bundle *bundle = packing->bundle;
    const Job *job = bundle->job;
    Diagnostics *diagnostics = packing->diagnostics;
    const char *object = in_workshop(packing, "code.o"), *script = in_workshop(packing, "symbols");
    if (!generate_code(diagnostics, bundle->code, &job->target, EMIT_OBJECT, object))
        return false;
    if (bundle->is_self_contained) {
        const char *whole = in_workshop(packing, "kernels.o");
        if (!link_privately(diagnostics, &job->installation, object, bundle->name, whole))
            return false;
        object = whole;
    }
    if (!link_archive(diagnostics, object, new_file(packing, "lib", ".a")))
        return false;
    return !job->options->shared ||
           (save_text(packing, script, version_script(packing)) &&
            link_shared(diagnostics, bundle->is_self_contained ? NULL : &job->installation, object,
                        script, new_file(packing, "lib", ".so")));
}

/* Ours say who made them. */
static bool is_empty_or_ours(FILE *file) {
    size_t matched = 0, read = 0;
    for (int c; GENERATED_BY[matched] && (c = getc(file)) != EOF; read++)
        matched = c == GENERATED_BY[matched] ? matched + 1 : c == GENERATED_BY[0];
    return read == 0 || !GENERATED_BY[matched];
}

/* A file of another's would be lost. */
static bool may_replace(const Packing *packing, const char *path) {
    FILE *file = fopen(path, "re");
    const bool is_free = !file || is_empty_or_ours(file);
    if (file)
        fclose(file);
    if (!is_free)
        add_hint(packing->diagnostics,
                 report(packing->diagnostics, SEVERITY_ERROR, (Span){0},
                        "the output would overwrite '%s', which simc did not make", path),
                 "give the library another name with '-o'");
    return is_free;
}

/* The linker would take it in place of the new archive. */
static void warn_of_stale_shared(const Packing *packing) {
    const Bundle *bundle = packing->bundle;
    const char *path = arena_format(packing->arena, "%slib%s.so", bundle->folder, bundle->stem);
    if (!bundle->job->options->shared && access(path, F_OK) == 0)
        add_hint(packing->diagnostics,
                 report(packing->diagnostics, SEVERITY_WARNING, (Span){0},
                        "'%s' is left as it was, and the linker prefers it to the new archive",
                        path),
                 "remove it, or renew it with '--shared'");
}

static bool pack(Packing *packing) {
    const Bundle *bundle = packing->bundle;
    if (!make_libraries(packing) ||
        !save_text(packing, new_file(packing, "", ".h"), bundle->header) ||
        (bundle->fortran && !save_text(packing, new_file(packing, "", ".f90"), bundle->fortran)))
        return false;
    for (int i = 0; i < packing->files.count; i++)
        if (!may_replace(packing, in_folder(packing, packing->files.items[i])))
            return false;
    for (int i = 0; i < packing->files.count; i++) {
        const char *name = packing->files.items[i];
        if (!workshop_deliver(packing->arena, in_workshop(packing, name), in_folder(packing, name)))
            return fail_with_context(packing->diagnostics);
    }
    warn_of_stale_shared(packing);
    return true;
}

bool bundle_write(const Bundle *bundle) {
    Diagnostics *diagnostics = bundle->job->diagnostics;
    Packing packing = {.bundle = bundle, .diagnostics = diagnostics, .arena = diagnostics->arena};
    if (!workshop_open(diagnostics, &packing.workshop))
        return false;
    const bool written = pack(&packing);
    workshop_close(&packing.workshop);
    return written;
}
