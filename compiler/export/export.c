#include "export/export.h"
#include "export/exporter.h"
#include "model/identity.h"

#include <string.h>

static const char CONVENTIONS[] = GENERATED_BY
    " " SIM_RELEASE ": the element kernels or material laws of %s. They need only the C "
    "and maths libraries, keep no state, and may be called from any number of threads. Numbers are "
    "in SI units, and arrays have their last index fastest.\n\n"
    "A function gives 0; or 2 if a cell is twisted, a facet's number is wrong, its cells do not "
    "meet there, or a table is out of order; or 3 if a result is not finite, an update does not "
    "converge, or there is no "
    "memory. One that ends in _batch takes arrays of `count` structs, vectors or matrices, with no "
    "gaps, and is faster. A branch that is not taken may raise a floating-point exception, so do "
    "not trap those.";

static const char TERMS[] =
    "An equation is the sum of its terms, each over the cells or facets of one region. For one of "
    "those, fill in the term's Input. Then\n"
    "  residual  gives its share of the residual R, with SIZE rows;\n"
    "  jacobian  gives J = weights[0] dR/du + weights[1] dR/du' + weights[2] dR/du'',\n"
    "            as [row][column];\n"
    "  action    gives J times a vector, without forming J;\n"
    "  update    solves for the internal variables, if there are any, and changes them and\n"
    "            their rates in the Input. Call it before the others, with rates that go with\n"
    "            the values by your time scheme. J is then the consistent tangent.\n"
    "Each unknown's rows start at its FIRST, and are [node][component]. Results are overwritten, "
    "not added to.\n\n"
    "Nodes are in the order of these tables of their places in the reference cell. For a Lagrange "
    "element that is x fastest, then y, then z. So the vertices of a quadrilateral are not a walk "
    "round it, and those of a cell of "
    "a higher degree do not come first. A cell may be numbered with either handedness; that of a "
    "line or a surface in a larger space sets its normal.";

Section *add_section(Exporter *exporter, const char *comment) {
    Section *section = NEW(exporter->arena, Section);
    section->comment = comment;
    PUSH(exporter->arena, exporter->interface.sections, section);
    return section;
}

const char *symbol_for(Exporter *exporter, const char *stem, const char *suffix) {
    const char *symbol = arena_format(exporter->arena, "%s_%s%s%s", exporter->interface.name, stem,
                                      *suffix ? "_" : "", suffix);
    return fresh_name(exporter->arena, &exporter->symbols, symbol, true);
}

const char *short_place(Arena *arena, Span span) {
    return arena_format(arena, "%s:%d", file_name_of(span.source), span_line(span));
}

const char *region_word(Arena *arena, const RegionDecl *region) {
    const char *words = words_of(arena, region_name(region), region->mesh->name);
    return *words ? words : "cells";
}

void add_function(Exporter *exporter, Section *section, Function function, const char *callee,
                  const void *subject) {
    static const WordType RESULTS[] = {
        [YIELD_NOTHING] = WORD_NONE, [YIELD_INTEGER] = WORD_INT, [YIELD_TEXT] = WORD_POINTER};
    EntryPoint entry = {function.name, callee, subject, RESULTS[function.yield], {WORD_NONE}};
    for (int i = 0; i < function.operands.count; i++)
        entry.parameters[i] =
            function.operands.items[i].passing == PASS_COUNT ? WORD_SIZE : WORD_POINTER;
    PUSH(exporter->arena, exporter->result->entries, entry);
    PUSH(exporter->arena, section->functions, function);
}

void add_calls(Exporter *exporter, Section *section, const char *name, const char *callee,
               const SimExportTerm *term, int count, const Operand *operands) {
    Arena *arena = exporter->arena;
    for (int in_batch = 0; in_batch < 2; in_batch++) {
        const char *suffix = in_batch ? "_batch" : "";
        Function function = {in_batch ? fresh_name(arena, &exporter->symbols,
                                                   arena_format(arena, "%s%s", name, suffix), true)
                                      : name,
                             YIELD_INTEGER,
                             {0}};
        PUSH(arena, function.operands,
             (Operand){"parameters", PASS_READ, .record = exporter->parameters});
        if (in_batch)
            PUSH(arena, function.operands, (Operand){"count", .passing = PASS_COUNT});
        for (int i = 0; i < count; i++) {
            Operand operand = operands[i];
            operand.in_batch = in_batch;
            operand.name = arena_format(arena, "%s%s", operand.name, in_batch ? "s" : "");
            PUSH(arena, function.operands, operand);
        }
        add_function(exporter, section, function, arena_format(arena, "%s%s", callee, suffix),
                     term);
    }
}

static void add_parameters_section(Exporter *exporter) {
    Section *section = add_section(
        exporter, "What all cells share. Have the defaults filled in, then change what you like.");
    exporter->parameters = NEW(exporter->arena, Record);
    exporter->parameters->name = symbol_for(exporter, "Parameters", "");
    PUSH(exporter->arena, section->records, exporter->parameters);
    Function defaults = {symbol_for(exporter, "defaults", ""), YIELD_NOTHING, {0}};
    PUSH(exporter->arena, defaults.operands,
         (Operand){"parameters", PASS_WRITTEN, .record = exporter->parameters});
    add_function(exporter, section, defaults, "sim_export_defaults", exporter->library);
}

/* It changes with the program's tokens and tables, the release and what that the header declares.
 */
static int version_of(Exporter *exporter, const char *description) {
    const char *all = arena_format(exporter->arena, "%s %s %s", SIM_RELEASE, description,
                                   program_identity(exporter->arena, exporter->lowering->model));
    Fingerprint fingerprint = exporter->tables;
    sim_fingerprint_add(&fingerprint, all, strlen(all));
    return (int)(fingerprint.checksum & INT32_MAX);
}

static void identify(Exporter *exporter, Section *section) {
    const char *description = json_description(exporter->arena, &exporter->interface);
    char *copy = IMAGE_NEW(exporter->image, char, strlen(description) + 1);
    memcpy(copy, description, strlen(description) + 1);
    exporter->interface.version = exporter->library->version = version_of(exporter, description);
    add_function(exporter, section,
                 (Function){symbol_for(exporter, "version", ""), YIELD_INTEGER, {0}},
                 "sim_export_version", exporter->library);
    add_function(exporter, section,
                 (Function){symbol_for(exporter, "description", ""), YIELD_TEXT, {0}}, NULL, copy);
}

static bool has_something(Diagnostics *diagnostics, const Model *model) {
    if (model->excerpts->systems.count + model->excerpts->laws.count > 0)
        return true;
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, (Span){0},
               "%s has no equation with an unknown, and so no kernels", model->source->path);
    add_hint(diagnostics, entry,
             "an equation with arguments needs a 'use' that gives them; a function is exported "
             "with '--law NAME'");
    return false;
}

const Lowered *export_kernels(Diagnostics *diagnostics, const Model *model, const char *name,
                              int lanes, Bindings *bindings) {
    if (!has_something(diagnostics, model))
        return NULL;
    Arena *arena = diagnostics->arena;
    Lowered *result = NEW(arena, Lowered);
    result->image.arena = arena;
    Exporter exporter = {
        .arena = arena,
        .lowering = start_lowering(diagnostics, model),
        .result = result,
        .image = &result->image,
        .library = IMAGE_NEW(&result->image, SimExport, 1),
        .interface = {.name = name,
                      .comment = arena_format(arena, CONVENTIONS, file_name_of(model->source))}};
    exporter.library->lanes = lanes;
    static const char *const OWN_STEMS[] = {"defaults", "description", "kernels", "Parameters",
                                            "version"};
    for (size_t i = 0; i < SIM_COUNT_OF(OWN_STEMS); i++)
        PUSH(arena, exporter.stems, OWN_STEMS[i]);
    Section *identity = add_section(
        &exporter, "The library belongs to this header if its version is the same. The description "
                   "has the constants and the structs in JSON.");
    add_parameters_section(&exporter);
    if (model->excerpts->systems.count > 0)
        exporter.cells = add_section(&exporter, TERMS);
    for (int i = 0; i < model->excerpts->systems.count; i++)
        export_system(&exporter, model->excerpts->systems.items[i]);
    for (int i = 0; i < model->excerpts->laws.count; i++)
        export_law(&exporter, &model->excerpts->laws.items[i]);
    describe_parameters(&exporter);
    if (diagnostics->error_count > 0)
        return NULL;
    identify(&exporter, identity);
    image_seal(exporter.image);
    *bindings = (Bindings){c_header(arena, &exporter.interface),
                           fortran_module(arena, &exporter.interface)};
    return result;
}
