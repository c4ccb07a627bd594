/* The residual and its linearisation. */
#include "explain/account.h"

#include <string.h>

static const char *set(const Account *account, const Math *math) {
    return typeset(account->arena, account->document->notation, math);
}

const Math *unknown_symbol(const Account *account, const FieldDecl *field) {
    return field->stands_in ? math_words(account->arena, field->name)
                            : field_symbol(account->glossary, field);
}

/* The lines for the stand-ins are the compiler's own. */
static bool is_the_users(const Line *line, LineKind kind) {
    return line->kind == kind && !(line->fixed.field && line->fixed.field->stands_in);
}

/* `rule = nodal` makes a line for each tested field, and they have one formula. */
static const Expr *integrand_of(const Line *line) {
    return line->value->kind == EXPR_TESTED ? line->value->operands.items[0] : line->value;
}

static bool repeats_last(Lines lines, int number) {
    const Line *line = lines.items[number];
    return number > 0 && line->value->kind == EXPR_TESTED && lines.items[number - 1]->value &&
           integrand_of(lines.items[number - 1]) == integrand_of(line);
}

static const char *integral_of(const Account *account, const Line *line, const Math *integrand) {
    const Document *document = account->document;
    const RegionDecl *region = line->region;
    const bool is_sum = region->is_points || region->dimension == 0;
    const char *label = set(account, math_words(account->arena, region_name(region)));
    const char *measure = is_sum                                             ? ""
                          : region->dimension < region->mesh->cell_dimension ? "s"
                                                                             : "x";
    const char *body = typeset_as_factor(account->arena, document->notation, integrand);
    if (document->notation == NOTATION_LATEX)
        return arena_format(account->arena, "\\%s_{%s} %s%s%s", is_sum ? "sum" : "int", label, body,
                            is_sum ? "" : "\\,\\mathrm{d}", measure);
    return arena_format(account->arena, "%s[%s] %s%s%s", is_sum ? "Σ" : "∫", label, body,
                        is_sum ? "" : " d", measure);
}

typedef struct Form {
    const Math *name;
    Derivation *derivation; /* null for the residual itself */
    Maths shown;            /* the formulas so far */
} Form;

static const Math *formula_in(Account *account, Form *form, const Expr *expr) {
    const Math *math = translate(account->glossary, expr);
    math = form->derivation ? derive(form->derivation, math) : math;
    PUSH(account->arena, form->shown, math);
    return math;
}

static const char *remark_on_rule(Arena *arena, const Line *line) {
    if (line->degree == RULE_NODAL)
        return "lumped at the nodes";
    return line->degree < 0 ? NULL : arena_format(arena, "by the rule of degree %d", line->degree);
}

/* Gives whether there is any. */
static bool add_integrals(Account *account, Form *form) {
    Document *document = account->document;
    const Lines lines = account->builder->use.system->lines;
    const char *lead = arena_format(account->arena, "%s = ", set(account, form->name));
    bool any = false;
    for (int i = 0; i < lines.count; i++) {
        if (!is_the_users(lines.items[i], LINE_OVER) || repeats_last(lines, i))
            continue;
        const Math *integrand = formula_in(account, form, integrand_of(lines.items[i]));
        if (math_is(integrand, 0))
            continue;
        const bool subtracts = integrand->kind == MATH_NEGATIVE;
        const char *sign = subtracts ? in_notation(document, "− ", "- ") : any ? "+ " : "";
        add_formula(document,
                    arena_format(account->arena, "%s%s%s", lead, sign,
                                 integral_of(account, lines.items[i],
                                             subtracts ? integrand->operands.items[0] : integrand)),
                    remark_on_rule(account->arena, lines.items[i]));
        lead = in_notation(document, "  ", "\\quad {} ");
        any = true;
    }
    return any;
}

static void add_pointwise(Account *account, Form *form, bool after_integrals) {
    const Lines lines = account->builder->use.system->lines;
    for (int i = 0; i < lines.count; i++) {
        const Line *line = lines.items[i];
        if (!is_the_users(line, LINE_POINTWISE))
            continue;
        const FieldDecl *field = line->fixed.field;
        const char *name = math_in_words(account->document, unknown_symbol(account, field));
        const char *remark =
            field->family != SIM_GLOBAL
                ? arena_format(account->arena, "at each %s of %s",
                               field->family == SIM_QUADRATURE ? "point" : "node", name)
            : after_integrals ? arena_format(account->arena, "and the integrals that test %s", name)
                              : NULL;
        Math *row = arena_copy(account->arena, form->name, 1, sizeof *row);
        row->subscript = field->name;
        add_formula(
            account->document,
            arena_format(account->arena, "%s = %s", set(account, row),
                         set(account, formula_in(account, form, line->value->operands.items[0]))),
            remark);
    }
}

static const Math *part_of(Account *account, Destination destination) {
    const Math *part = unknown_symbol(account, destination.field);
    const Shape whole = destination.field->shape;
    for (int k = 0; k < whole.rank - destination.shape.rank; k++) {
        const int stride = shape_size(shape_slice(whole, k + 1, whole.rank));
        const int index = destination.first / stride % whole.extents[k];
        part = MATH(account->arena, MATH_INDEX, whole.rank - k - 1, part,
                    math_number(account->arena, index));
    }
    return part;
}

/* A direction is held as the compiler's projection, so such a line is quoted. */
static void add_constraint(Account *account, Form *form, const Line *line) {
    Arena *arena = account->arena;
    const Math *part = part_of(account, line->fixed);
    const char *place = arena_format(arena, "on %s", region_name(line->region));
    if (line->projection)
        add_formula(account->document,
                    set(account, math_words(arena, span_text(arena, line->span))), NULL);
    else if (line->kind == LINE_TIE)
        add_formula(account->document, set(account, part),
                    arena_format(arena, "is %s what it is on %s", place, region_name(line->image)));
    else
        add_formula(account->document,
                    arena_format(arena, "%s = %s", set(account, part),
                                 set(account, formula_in(account, form, line->value))),
                    place);
}

static void add_constraints(Account *account, Form *form) {
    const Lines lines = account->builder->use.system->lines;
    bool any = false;
    for (int i = 0; i < lines.count; i++) {
        if (lines.items[i]->kind != LINE_FIX && lines.items[i]->kind != LINE_TIE)
            continue;
        if (!any)
            add_paragraph(account->document,
                          "These constraints hold too, and the test functions obey them with 0 "
                          "in place of what is given:");
        add_constraint(account, form, lines.items[i]);
        any = true;
    }
}

/* Each after those that it is made of. */
static void list_symbols(Account *account, const Math *math, Maths *symbols) {
    if (!map_add(account->arena, &account->shown, math))
        return;
    for (int i = 0; i < math->operands.count; i++)
        list_symbols(account, math->operands.items[i], symbols);
    if (math->kind != MATH_SYMBOL) {
        if (math->kind == MATH_LINEAR && strcmp(math->name, "pad") == 0)
            account->pads = true;
        if (math->kind == MATH_CALL && strcmp(math->name, "frozen") == 0)
            account->freezes = true;
        return;
    }
    if (math->original)
        list_symbols(account, math->original, symbols);
    if (math->meaning)
        list_symbols(account, math->meaning, symbols);
    if (math->meaning || math->remark)
        PUSH(account->arena, *symbols, math);
}

static void add_symbols(Account *account, const Form *form) {
    Maths symbols = {0};
    for (int i = 0; i < form->shown.count; i++)
        list_symbols(account, form->shown.items[i], &symbols);
    if (symbols.count > 0)
        add_paragraph(account->document, "Here");
    for (int i = 0; i < symbols.count; i++) {
        const Math *symbol = symbols.items[i];
        if (symbol->meaning)
            add_formula(account->document,
                        arena_format(account->arena, "%s = %s", set(account, symbol),
                                     set(account, symbol->meaning)),
                        symbol->remark);
        else
            add_formula(account->document, set(account, symbol),
                        arena_format(account->arena, "is %s", symbol->remark));
    }
}

typedef const Math *Naming(Account *account, const FieldDecl *field);

static const Math *value_of(Account *account, const FieldDecl *field) {
    return field_symbol(account->glossary, field);
}

static const Math *test_of(Account *account, const FieldDecl *field) {
    return map_get(&account->glossary->tests, field);
}

static const Math *increment_of(Account *account, const FieldDecl *field) {
    return derive(account->linearisation, field_symbol(account->glossary, field));
}

static const char *list_of(Account *account, Naming *naming) {
    const FieldDecls unknowns = account->builder->use.system->unknowns;
    Texts names = {0};
    for (int i = 0; i < unknowns.count; i++)
        if (!unknowns.items[i]->stands_in && naming(account, unknowns.items[i]))
            PUSH(account->arena, names,
                 math_in_words(account->document, naming(account, unknowns.items[i])));
    Text list = {.arena = account->arena};
    for (int i = 0; i < names.count; i++)
        text_join(&list, i + 1 < names.count ? ", " : " and ", "%s", names.items[i]);
    return text_of(&list);
}

static bool is_axisymmetric(const System *system) {
    for (int i = 0; i < system->lines.count; i++)
        if (system->lines.items[i]->region->mesh->axisymmetric)
            return true;
    return false;
}

void explain_residual(Account *account) {
    Document *document = account->document;
    const Lines lines = account->builder->use.system->lines;
    for (int i = 0; i < lines.count; i++) /* which names the test functions */
        if (is_the_users(lines.items[i], LINE_OVER))
            translate(account->glossary, integrand_of(lines.items[i]));
    account->residual = enter_symbol(account->glossary, math_symbol(account->arena, "R", 0));
    const char *residual = math_in_words(document, account->residual);
    Form form = {.name = account->residual};
    const char *tests = list_of(account, test_of);
    if (*tests)
        add_paragraph(
            document, "Find %s such that %s is 0 for every choice of the test function%s %s.",
            list_of(account, value_of), residual, strstr(tests, " and ") ? "s" : "", tests);
    else
        add_paragraph(document, "Find %s such that each %s is 0.", list_of(account, value_of),
                      residual);
    add_pointwise(account, &form, add_integrals(account, &form));
    add_constraints(account, &form);
    add_symbols(account, &form);
    if (account->pads)
        add_paragraph(document, "pad fills a tensor up with zeros.");
    if (is_axisymmetric(account->builder->use.system))
        add_paragraph(document,
                      "The body is one of revolution: %s is the radius, and the derivatives of a "
                      "vector include the hoop terms.",
                      in_words(document, "x"));
}

/* Those whose values depend on the unknowns. */
static void add_changing_constraints(Account *account, Form *form) {
    const Lines lines = account->builder->use.system->lines;
    for (int i = 0; i < lines.count; i++) {
        const Line *line = lines.items[i];
        const Math *change = line->kind == LINE_FIX && !line->projection
                                 ? formula_in(account, form, line->value)
                                 : NULL;
        if (change && !math_is(change, 0))
            add_formula(
                account->document,
                set(account, MATH(account->arena, MATH_EQUAL, 0,
                                  derive(form->derivation, part_of(account, line->fixed)), change)),
                arena_format(account->arena, "on %s, once that constraint holds",
                             region_name(line->region)));
    }
}

static void add_remarks(const Account *account) {
    const SystemBuilder *builder = account->builder;
    const System *system = builder->use.system;
    if (builder->locals.count > 0)
        add_paragraph(
            account->document,
            "The unknowns at the integration points are found there, by Newton's method "
            "at each point. Their increments are eliminated from the linearised equations, "
            "which makes the tangent consistent.");
    if (system->stand_ins.count > 0)
        add_paragraph(account->document,
                      "A reduction of an unknown would fill the whole matrix, so each gets an "
                      "unknown and an equation of its own.");
    if (account->freezes)
        add_paragraph(account->document,
                      "What is frozen counts as given here. So this is not the whole change, and "
                      "the iteration converges only linearly, as Picard's does.");
    if (system->lags)
        add_paragraph(account->document,
                      "A reduction that is shown as it was written counts as given here, although "
                      "it reads an unknown. %s",
                      account->analysis
                          ? "So Newton's method converges more slowly."
                          : "A solve would give it an unknown of its own, if it can.");
}

void explain_linearisation(Account *account) {
    Document *document = account->document;
    Math *change = arena_copy(account->arena, account->residual, 1, sizeof *change);
    change->marks = "δ";
    Form form = {.name = change, .derivation = account->linearisation};
    add_paragraph(document,
                  "When the unknowns change by %s, the residual changes, to first order, by",
                  list_of(account, increment_of));
    const bool any = add_integrals(account, &form);
    const int count = form.shown.count;
    add_pointwise(account, &form, any);
    if (!any && form.shown.count == count)
        add_formula(document, arena_format(account->arena, "%s = 0", set(account, change)), NULL);
    add_changing_constraints(account, &form);
    add_symbols(account, &form);
    if (!account->analysis || account->builder->use.purpose == PURPOSE_NEWTON)
        add_paragraph(document,
                      "The Jacobian is the matrix of that. Newton's method solves %s for the "
                      "change, and adds it. %s",
                      math_in_words(document, MATH(account->arena, MATH_EQUAL, 0, change,
                                                   math_negate(account->arena, account->residual))),
                      account->builder->description->linear
                          ? "The residual is linear in the unknowns, so one such step is exact."
                          : "The residual is not linear, so it repeats that until the change is "
                            "within the tolerance, and shortens a step that does not gain.");
    add_remarks(account);
}
