#include "explain/explain.h"
#include "explain/account.h"
#include "model/excerpt.h"

#include <string.h>

/* What a step depends on, and so when it need not be told again. */
typedef enum Scope { OF_LINES, OF_KERNELS, OF_SOLVE } Scope;

static const struct {
    const char *title;
    void (*tell)(Account *account);
    Scope scope;
} STEPS[] = {{"The residual", explain_residual, OF_LINES},
             {"Its linearisation", explain_linearisation, OF_LINES},
             {"Time", explain_time, OF_SOLVE},
             {"Elements and quadrature", explain_elements, OF_KERNELS},
             {"The blocks of the matrix", explain_blocks, OF_KERNELS},
             {"The kernels", explain_kernels, OF_KERNELS},
             {"The solver", explain_solver, OF_SOLVE},
             {"One element matrix", explain_element_matrix, OF_SOLVE}};

typedef struct Telling {
    Arena *arena;
    Document document;
    const Model *model;
    const Lowered *preview;
    const char *reports;
    Questions questions;
    Map accounts; /* from a System or a SystemBuilder to the last account of it */
    FieldDecls solved;
} Telling;

static bool is_wanted(const Telling *telling, const System *system) {
    const Excerpts *excerpts = telling->model->excerpts;
    for (int i = 0; i < excerpts->systems.count; i++)
        if (strcmp(excerpts->systems.items[i]->name, system->name) == 0)
            return true;
    return !excerpts->are_chosen;
}

/* A preview solves nothing, so such a field does not have the values that a run gives it. */
static const FieldDecl *awaited_by(const Telling *telling, const SystemBuilder *builder) {
    const Lines lines = builder->use.system->lines;
    FieldDecls read = {0};
    for (int i = 0; i < lines.count; i++)
        collect_fields(telling->arena, lines.items[i]->value, &read);
    for (int i = 0; i < read.count; i++)
        if (has_field(telling->solved, read.items[i]) &&
            !(builder->description->linear &&
              has_field(builder->use.system->unknowns, read.items[i])))
            return read.items[i];
    return NULL;
}

static void tell_system(Telling *telling, const LoweredSolve *solve, int number) {
    Arena *arena = telling->arena;
    const SystemBuilder *builder = telling->preview->systems.items[number];
    const System *system = builder->use.system;
    const Timing timing = builder->use.timing;
    const Account *of_lines = map_get(&telling->accounts, system);
    const bool is_known[] = {[OF_LINES] = of_lines != NULL,
                             [OF_KERNELS] = map_get(&telling->accounts, builder) != NULL,
                             [OF_SOLVE] = false};
    Account *account = NEW(arena, Account);
    *account = (Account){
        .arena = arena,
        .document = &telling->document,
        .analysis = solve->action ? solve->action->analysis : NULL,
        .description = solve->description,
        .builder = builder,
        .finding = finding_in(arena, telling->reports,
                              solve->action ? solve->description->slot : -1, number),
        .earlier = of_lines ? &of_lines->finding : NULL,
        .awaited = awaited_by(telling, builder),
        .glossary = of_lines ? of_lines->glossary
                             : open_glossary(arena, telling->model, system,
                                             timing == TIMING_STEADY || timing == TIMING_HARMONIC)};
    account->linearisation = start_linearisation(account->glossary);
    if (of_lines)
        add_paragraph(account->document, "The steps that are left out are as for '%s' above.",
                      system->name);
    map_put(arena, &telling->accounts, system, account);
    map_put(arena, &telling->accounts, builder, account);
    for (size_t i = 0; i < SIM_COUNT_OF(STEPS) - !telling->questions.matrices; i++)
        if (!is_known[STEPS[i].scope]) {
            add_heading(account->document, 2, "%zu. %s", i + 1, STEPS[i].title);
            STEPS[i].tell(account);
        }
}

static void tell_coupling(Document *document, const Coupling *coupling) {
    Text members = {.arena = document->arena};
    for (int i = 0; i < coupling->members.count; i++)
        text_join(&members, ", then ", "'%s'", coupling->members.items[i]->name);
    if (coupling->kind == SIM_COUPLING_SEQUENCE)
        add_paragraph(document,
                      "A sequence solves %s, each once and with the others' fields as given.",
                      text_of(&members));
    if (coupling->kind == SIM_COUPLING_STAGGERED)
        add_paragraph(document,
                      "A staggered coupling solves %s, each with the others' fields as given, and "
                      "repeats that until they no longer change.",
                      text_of(&members));
    for (int i = 0; i < coupling->members.count; i++)
        tell_coupling(document, coupling->members.items[i]);
}

static void tell_solve(Telling *telling, const LoweredSolve *solve) {
    Arena *arena = telling->arena;
    bool is_first = true;
    for (int i = 0; i < solve->systems.count; i++) {
        const System *system = telling->preview->systems.items[solve->systems.items[i]]->use.system;
        if (!is_wanted(telling, system)) {
            insert_fields(arena, &telling->solved, system->unknowns);
            continue;
        }
        const Span span = solve->action ? solve->action->span : system->span;
        if (is_first)
            add_heading(&telling->document, 1, "%s:%d: %s%s", file_name_of(span.source),
                        span_line(span), solve->action ? "" : "equation ", span_text(arena, span));
        if (is_first && solve->action)
            tell_coupling(&telling->document, solve->action->analysis->coupling);
        if (solve->systems.count > 1)
            add_heading(&telling->document, 1, "Its member '%s'", system->name);
        is_first = false;
        tell_system(telling, solve, solve->systems.items[i]);
        if (solve->action)
            insert_fields(arena, &telling->solved, system->unknowns);
    }
}

/* A loop that is unrolled has the same statement in each round, though maybe not its scheme. */
static bool is_repeat(const Lowered *preview, int number) {
    const Action *own = preview->solves.items[number].action;
    for (int i = 0; i < number && own; i++) {
        const Span other = preview->solves.items[i].action->span;
        if (other.source == own->span.source && other.start == own->span.start &&
            preview->solves.items[i].description->scheme ==
                preview->solves.items[number].description->scheme)
            return true;
    }
    return false;
}

const char *explain(Arena *arena, const Model *model, const Lowered *preview, const char *reports,
                    Questions questions) {
    Telling telling = {arena,   open_document(arena, questions.notation),
                       model,   preview,
                       reports, .questions = questions};
    for (int i = 0; i < preview->solves.count; i++)
        if (!is_repeat(preview, i))
            tell_solve(&telling, &preview->solves.items[i]);
    if (preview->solves.count == 0)
        add_paragraph(&telling.document, "%s has no equation with an unknown.",
                      file_name_of(model->source));
    return close_document(&telling.document);
}
