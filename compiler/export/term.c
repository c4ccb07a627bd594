/* The terms of an equation: their names, their comments and their functions. */
#include "export/exporter.h"

#include <string.h>

static bool same_shapes(const Setting *a, const Setting *b) {
    return memcmp(a->shapes, b->shapes, (size_t)a->side_count * sizeof *a->shapes) == 0;
}

/* The variants that have the shapes of number `first`; none if an earlier one has them too. */
static Variants group_from(Arena *arena, const Formula *formula, int first) {
    Variants group = {0};
    for (int i = 0; i < formula->variants.count; i++) {
        const Variant *variant = &formula->variants.items[i];
        if (!same_shapes(&variant->setting, &formula->variants.items[first].setting))
            continue;
        if (i < first)
            break;
        PUSH(arena, group, variant);
    }
    return group;
}

/* It names only the shapes that tell the variants apart, those of the cells first. */
static const char *stem_of(Exporter *exporter, const System *system, const Formula *formula,
                           const Setting *setting) {
    Arena *arena = exporter->arena;
    Text stem = {.arena = arena};
    text_add(&stem, "%.32s_%.32s", words_of(arena, system->name, NULL),
             formula->sampling == SAMPLE_NODES ? words_of(arena, formula->target->name, NULL)
                                               : region_word(arena, formula->region));
    for (int k = 1; k <= setting->side_count; k++) {
        const int side = k % setting->side_count;
        bool differs = false;
        for (int i = 0; i < formula->variants.count; i++)
            differs |= formula->variants.items[i].setting.shapes[side] != setting->shapes[side];
        if (differs)
            text_add(&stem, "_%s", sim_cell(setting->shapes[side])->name);
    }
    return fresh_name(arena, &exporter->stems, text_of(&stem), false);
}

static void quote_line(Text *text, Span span) {
    text_add(text, "\n  %s: %s", short_place(text->arena, span), span_text(text->arena, span));
}

static void quote_lines_of(Text *text, const Formula *formula) {
    for (int i = 0; i < formula->addends.count; i++)
        quote_line(text, formula->addends.items[i].span);
    if (formula->addends.count == 0)
        quote_line(text, formula->span);
}

static const char *comment_for(Arena *arena, const System *system, const Layout *layout) {
    const Formula *formula = layout->formula;
    const Setting *setting = layout->setting;
    const char *shape = sim_cell(setting->shapes[0])->name;
    const int points = setting->points.all.count;
    Text text = {.arena = arena};
    if (is_nowhere(formula))
        text_add(&text, "A term of '%s' that counts once:", system->name);
    else if (formula->sampling == SAMPLE_NODES)
        text_add(&text, "A term of '%s' at the nodes that '%s' has on a %s:", system->name,
                 formula->target->name, shape);
    else
        text_add(&text,
                 "A term of '%s' on a %s of '%s', with %d integration point%s:", system->name,
                 shape, region_name(formula->region), points, points == 1 ? "" : "s");
    quote_lines_of(&text, formula);
    int near_cells = 0;
    for (int side = 1; side < setting->side_count; side++)
        near_cells += !setting->beyond[side];
    if (near_cells > 1)
        text_add(&text, "\nEach region that has a field here gives the cell that it has at this "
                        "facet. If they have the same cell, give it for each.");
    if (formula->sampling == SAMPLE_NODES && !is_nowhere(formula))
        text_add(&text, "\nIts rows have no weights. At a node that cells share, take their mean.");
    if (setting->cell_side)
        text_add(&text, "\nThe normal points out of the cell that has 'coordinates'.");
    return text_of(&text);
}

static void add_count(Exporter *exporter, Section *section, const char *stem, const char *suffix,
                      double count) {
    PUSH(exporter->arena, section->constants,
         (Constant){symbol_for(exporter, stem, suffix), .is_whole = true,
                    .values = arena_copy(exporter->arena, &count, 1, sizeof count)});
}

static void add_rows(Exporter *exporter, Section *section, const char *stem, const Layout *layout) {
    add_count(exporter, section, stem, "SIZE", layout->row_count);
    for (int i = 0; i < layout->arrays.count; i++)
        for (int k = 0;
             layout->arrays.items[i].first_row >= 0 && k < layout->input->components.count; k++) {
            const Component *component = &layout->input->components.items[k];
            const char *suffix = arena_format(exporter->arena, "%s_FIRST", component->name);
            if (component->offset == layout->arrays.items[i].offset)
                add_count(exporter, section, stem, suffix, layout->arrays.items[i].first_row);
        }
}

static void export_group(Exporter *exporter, const SystemBuilder *builder, const Formula *formula,
                         Variants variants) {
    const System *system = builder->use.system;
    const char *stem = stem_of(exporter, system, formula, &variants.items[0]->setting);
    const Layout layout =
        lay_out_input(exporter, formula, variants,
                      formula->integrand ? builder->unknowns : (FieldDecls){0}, stem);
    const SimExportTerm *term = describe_term(exporter, &layout);
    Section *section = add_section(exporter, comment_for(exporter->arena, system, &layout));
    PUSH(exporter->arena, section->records, layout.input);
    const Shape vector = VECTOR_SHAPE(layout.row_count);
    const Operand input = {"input", PASS_READ, .record = layout.input};
    const Operand changed = {"input", PASS_CHANGED, .record = layout.input};
    const Operand residual[] = {input, {"residual", PASS_WRITTEN, .shape = vector}};
    const Operand jacobian[] = {
        input,
        {"jacobian", PASS_WRITTEN, .shape = MATRIX_SHAPE(layout.row_count, layout.row_count)}};
    const Operand action[] = {
        input, {"direction", PASS_READ, .shape = vector}, {"image", PASS_WRITTEN, .shape = vector}};
    if (formula->updated.count > 0)
        add_calls(exporter, section, symbol_for(exporter, stem, "update"), "sim_export_update",
                  term, 1, &changed);
    if (layout.row_count == 0)
        return;
    add_rows(exporter, section, stem, &layout);
    add_calls(exporter, section, symbol_for(exporter, stem, "residual"), "sim_export_residual",
              term, 2, residual);
    add_calls(exporter, section, symbol_for(exporter, stem, "jacobian"), "sim_export_jacobian",
              term, 2, jacobian);
    add_calls(exporter, section, symbol_for(exporter, stem, "action"), "sim_export_action", term, 3,
              action);
}

/* Null if it can be exported. */
static const char *obstacle_of(const Formula *formula) {
    if (formula->sampling == SAMPLE_GIVEN)
        return "it acts at a point";
    return formula->loans.count > 0 ? "it reads another mesh" : NULL;
}

static void export_formula(Exporter *exporter, const SystemBuilder *builder, const Formula *formula,
                           Text *left_to_host) {
    const char *obstacle = obstacle_of(formula);
    if (obstacle) {
        Diagnostics *diagnostics = exporter->lowering->diagnostics;
        Diagnostic *entry = report(diagnostics, SEVERITY_WARNING, formula->span,
                                   "this term has no kernel, because %s", obstacle);
        add_hint(diagnostics, entry, "the host must add it; the header lists such lines");
        quote_lines_of(left_to_host, formula);
        return;
    }
    for (int i = 0; i < formula->variants.count; i++) {
        const Variants group = group_from(exporter->arena, formula, i);
        if (group.count > 0 && (formula->residual.count > 0 || formula->updated.count > 0))
            export_group(exporter, builder, formula, group);
    }
}

static bool some_term_updates(const SystemBuilder *builder, const FieldDecl *field) {
    for (int i = 0; i < builder->terms.count; i++)
        if (has_field(builder->terms.items[i]->updated, field))
            return true;
    return false;
}

static const char *system_comment(Arena *arena, const SystemBuilder *builder, Text left_to_host) {
    const SimSystem *description = builder->description;
    Text unknowns = {.arena = arena}, text = {.arena = arena};
    for (int i = 0; i < builder->use.system->unknowns.count; i++)
        text_join(&unknowns, ", ", "%s", builder->use.system->unknowns.items[i]->name);
    text_add(&text, "The equation '%s', for %s. It is %s, and its Jacobian is %s.",
             builder->use.system->name, text_of(&unknowns),
             description->linear ? "linear" : "nonlinear",
             description->symmetric ? "symmetric" : "unsymmetric");
    if (description->lags)
        text_add(&text, " Its reductions are parameters, and so have no part in that.");
    if (left_to_host.bytes.count > 0)
        text_add(&text, " These lines are left to the host:%s", text_of(&left_to_host));
    return text_of(&text);
}

void export_system(Exporter *exporter, const System *system) {
    const int errors = exporter->lowering->diagnostics->error_count;
    const SystemBuilder *builder = lower_for_host(exporter->lowering, system);
    if (exporter->lowering->diagnostics->error_count > errors)
        return;
    Section *section = add_section(exporter, NULL);
    Text left_to_host = {.arena = exporter->arena};
    for (int i = 0; i < builder->terms.count; i++)
        export_formula(exporter, builder, builder->terms.items[i], &left_to_host);
    for (int i = 0; i < builder->updates.count; i++)
        if (!some_term_updates(builder, builder->updates.items[i]->updated.items[0]))
            export_formula(exporter, builder, builder->updates.items[i], &left_to_host);
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (line->kind == LINE_FIX || line->kind == LINE_TIE)
            quote_line(&left_to_host, line->span);
        else
            PUSH(exporter->arena, exporter->roots, line->value);
    }
    section->comment = system_comment(exporter->arena, builder, left_to_host);
}
