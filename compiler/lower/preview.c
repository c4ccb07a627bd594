/* What differs in a program that is built as a preview (simpreview.h). */
#include "lower/system.h"
#include "model/excerpt.h"

#include <string.h>

Actions previewed_actions(Arena *arena, Actions actions) {
    static const Action BREAK = {.kind = ACTION_BREAK};
    Actions kept = {0};
    for (int i = 0; i < actions.count; i++) {
        if (actions.items[i]->kind >= ACTION_PRINT)
            continue;
        Action *action = arena_copy(arena, actions.items[i], 1, sizeof *action);
        action->body = previewed_actions(arena, action->body);
        action->otherwise = previewed_actions(arena, action->otherwise);
        if (action->kind == ACTION_LOOP)
            PUSH(arena, action->body, &BREAK);
        PUSH(arena, kept, action);
    }
    return kept;
}

static const System *system_numbered(const Lowering *lowering, int number) {
    return ((const SystemUse *)lowering->systems.items.items[number])->system;
}

static int number_in_parts(Lowering *lowering, const System *system) {
    return number_of_system(
        lowering, (SystemUse){.system = system, .timing = TIMING_CHAIN, .purpose = PURPOSE_PARTS});
}

static void add_element_preview(Lowering *lowering, const LoweredSolve *solve, int number,
                                Steps *steps) {
    if (lowering->kind != PROGRAM_PREVIEW_WITH_MATRICES)
        return;
    SimElementPreview *preview = IMAGE_NEW(lowering->image, SimElementPreview, 1);
    *preview =
        (SimElementPreview){solve->action ? solve->description->slot : -1, number,
                            .parts = number_in_parts(lowering, system_numbered(lowering, number))};
    const AnalysisKind kind = solve->action ? solve->action->analysis->kind : ANALYSIS_STEADY;
    if (kind == ANALYSIS_TRANSIENT || kind == ANALYSIS_HARMONIC)
        image_link(lowering->image,
                   kind == ANALYSIS_TRANSIENT ? &preview->in_time : &preview->in_frequency,
                   solve->description);
    PUSH(lowering->arena, lowering->element_previews, preview);
    add_call(lowering, steps, "sim_preview_element", preview);
}

void preview_solve(Lowering *lowering, const LoweredSolve *solve, const char *function,
                   Steps *steps) {
    const AnalysisKind kind = solve->action->analysis->kind;
    for (int i = 0; i < solve->systems.count; i++)
        add_element_preview(lowering, solve, solve->systems.items[i], steps);
    add_call(lowering, steps,
             kind == ANALYSIS_ASSEMBLY || kind >= ANALYSIS_HARMONIC ? "sim_preview_size" : function,
             solve->description);
    add_call(lowering, steps, "sim_preview_outcome", solve->description);
}

static bool is_solved(const Lowering *lowering, const Line *line) {
    for (int i = 0; i < lowering->systems.items.count; i++) {
        const Lines lines = system_numbered(lowering, i)->lines;
        for (int k = 0; k < lines.count; k++)
            if (lines.items[k]->span.source == line->span.source &&
                lines.items[k]->span.start == line->span.start &&
                lines.items[k]->region == line->region)
                return true;
    }
    return false;
}

/* One that is only a part of another is left out, unless it is asked for by name. */
static bool needs_own_account(const Lowering *lowering, const System *system) {
    bool has_news = lowering->model->excerpts->are_chosen;
    for (int i = 0; i < lowering->systems.items.count; i++)
        if (strcmp(system_numbered(lowering, i)->name, system->name) == 0)
            return false;
    for (int i = 0; i < system->lines.count; i++)
        has_news |= !is_solved(lowering, system->lines.items[i]);
    return has_news;
}

void preview_unsolved(Lowering *lowering, Steps *steps) {
    const Excerpts *excerpts = lowering->model->excerpts;
    for (int i = 0; i < excerpts->systems.count; i++) {
        if (!needs_own_account(lowering, excerpts->systems.items[i]))
            continue;
        LoweredSolve unsolved = {0};
        PUSH(lowering->arena, unsolved.systems,
             number_in_parts(lowering, excerpts->systems.items[i]));
        PUSH(lowering->arena, lowering->result->solves, unsolved);
        add_element_preview(lowering, &unsolved, unsolved.systems.items[0], steps);
    }
}

/* A cell comes before a facet, that before a global's cell, and a point is never shown. */
static int rank_of(const Formula *term) {
    if (term->jacobian.count == 0 || term->sampling == SAMPLE_GIVEN || term->is_reduction)
        return 0;
    return is_nowhere(term) ? 1 : 2 + term->region->dimension;
}

static void choose_terms(Lowering *lowering, SimElementPreview *preview) {
    const Formulas terms = lowering->result->systems.items[preview->parts]->terms;
    const Formula *first = NULL;
    for (int i = 0; i < terms.count; i++)
        if (rank_of(terms.items[i]) > (first ? rank_of(first) : 0))
            first = terms.items[i];
    Numbers chosen = {0};
    for (int i = 0; first && i < terms.count; i++)
        if (rank_of(terms.items[i]) == rank_of(first) &&
            (is_nowhere(first) || terms.items[i]->region->mesh == first->region->mesh))
            PUSH(lowering->arena, chosen, i);
    preview->any_cell = first && is_nowhere(first);
    describe_numbers(lowering, &preview->terms, chosen);
}

void finish_previews(Lowering *lowering) {
    for (int i = 0; i < lowering->element_previews.count; i++)
        choose_terms(lowering, lowering->element_previews.items[i]);
}
