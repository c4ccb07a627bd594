#include "explain/translate.h"
#include "explain/derive.h"
#include "explain/typeset.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* In nodes: an argument that is written out in place, and the longest formula. */
enum { SHORT_ARGUMENT = 3, LONGEST = 150 };

static const char *text_of_math(const Glossary *glossary, const Math *math) {
    return math ? typeset(glossary->arena, NOTATION_TEXT, math) : "";
}

const Math *enter_symbol(Glossary *glossary, Math *symbol) {
    const char *own = text_of_math(glossary, symbol);
    for (int i = 0; i < glossary->symbols.count; i++) {
        const Math *other = glossary->symbols.items[i];
        if (strcmp(glossary->spellings.items[i], own) != 0)
            continue;
        if (symbol->meaning && strcmp(text_of_math(glossary, other->meaning),
                                      text_of_math(glossary, symbol->meaning)) == 0)
            return other;
        symbol->namesakes++;
        own = text_of_math(glossary, symbol);
        i = -1;
    }
    PUSH(glossary->arena, glossary->symbols, symbol);
    PUSH(glossary->arena, glossary->spellings, own);
    return symbol;
}

static const Math *define(Glossary *glossary, const char *name, const Math *meaning) {
    Math *symbol = math_symbol(glossary->arena, name, meaning->rank);
    symbol->meaning = meaning;
    return enter_symbol(glossary, symbol);
}

const Math *abbreviated(Glossary *glossary, const Math *math) {
    if (math->size <= LONGEST)
        return math;
    return define(glossary, arena_format(glossary->arena, "part%d", glossary->symbols.count), math);
}

static const Math *remember(Glossary *glossary, Map *map, const void *key, Math *symbol) {
    map_put(glossary->arena, map, key, enter_symbol(glossary, symbol));
    return symbol;
}

const Math *field_symbol(Glossary *glossary, const FieldDecl *field) {
    if (map_get(&glossary->translated, field))
        return map_get(&glossary->translated, field);
    Math *symbol = math_symbol(glossary->arena, field->name, field->shape.rank);
    symbol->field = field;
    symbol->remark = has_field(glossary->system->unknowns, field) ? NULL : "a given field";
    return remember(glossary, &glossary->translated, field, symbol);
}

static const Math *name_test(Glossary *glossary, const FieldDecl *field, const char *name) {
    if (map_get(&glossary->tests, field))
        return map_get(&glossary->tests, field);
    Math *symbol = math_symbol(glossary->arena, name ? name : "v", field->shape.rank);
    bool is_plain = glossary->system->unknowns.count == 1;
    for (int i = 0; i < glossary->symbols.count; i++)
        is_plain &= strcmp(glossary->symbols.items[i]->name, symbol->name) != 0;
    symbol->subscript = name || is_plain ? NULL : field->name;
    return remember(glossary, &glossary->tests, field, symbol);
}

const Math *test_symbol(Glossary *glossary, const FieldDecl *field) {
    return name_test(glossary, field, NULL);
}

static const Math *variable_symbol(Glossary *glossary, const Variable *variable) {
    Arena *arena = glossary->arena;
    if (map_get(&glossary->translated, variable))
        return map_get(&glossary->translated, variable);
    Math *symbol =
        math_symbol(arena, variable->name ? variable->name : "value", variable->shape.rank);
    if (variable->given)
        symbol->remark =
            arena_format(arena, "a param, by default %s", span_text(arena, variable->initial_span));
    else if (variable->declaration.source)
        symbol->remark = "a variable of the program";
    return remember(glossary, &glossary->translated, variable, symbol);
}

/* The user's fields, variables and test functions have the first claim to their names. */
Glossary *open_glossary(Arena *arena, const Model *model, const System *system,
                        bool past_is_present) {
    Glossary *glossary = NEW(arena, Glossary);
    *glossary = (Glossary){
        .arena = arena, .model = model, .system = system, .past_is_present = past_is_present};
    for (int i = 0; i < system->lines.count; i++) {
        const Exprs nodes = exprs_under(arena, system->lines.items[i]->value, ON_ANYTHING);
        for (int k = 0; k < nodes.count; k++) {
            const Expr *node = nodes.items[k];
            if (node->kind == EXPR_FIELD)
                field_symbol(glossary, node->field);
            else if (node->variable && !(node->variable->name && node->variable->name[0] == '('))
                variable_symbol(glossary, node->variable);
            else if (node->kind == EXPR_DIFF)
                map_add(arena, &glossary->kept, node->operands.items[1]);
            else if (node->kind == EXPR_NAMED && !node->is_argument &&
                     node->operands.items[0]->kind == EXPR_TEST)
                name_test(glossary, node->operands.items[0]->field, node->name);
        }
    }
    return glossary;
}

static const Math *operand_of(Glossary *glossary, const Expr *expr, int number) {
    return translate(glossary, expr->operands.items[number]);
}

static Maths all_of(Glossary *glossary, Exprs exprs) {
    Maths all = {0};
    for (int i = 0; i < exprs.count; i++)
        PUSH(glossary->arena, all, translate(glossary, exprs.items[i]));
    return all;
}

static const Math *constant_symbol(Glossary *glossary, const char *name, int rank,
                                   const char *remark) {
    for (int i = 0; i < glossary->symbols.count; i++)
        if (glossary->symbols.items[i]->remark == remark)
            return glossary->symbols.items[i];
    Math *symbol = math_symbol(glossary->arena, name, rank);
    symbol->remark = remark;
    return enter_symbol(glossary, symbol);
}

static const Math *number_of(Glossary *glossary, const Expr *expr) {
    Arena *arena = glossary->arena;
    if (expr->type == TYPE_TEXT)
        return math_words(
            arena, arena_format(arena, "\"%s\"", glossary->model->texts.items[(int)expr->number]));
    const double turns = expr->number / M_PI;
    if (turns == 1 || turns == 2)
        return math_multiply(arena, math_number(arena, turns), math_symbol(arena, "π", 0));
    Math *size = arena_copy(arena, math_number(arena, fabs(expr->number)), 1, sizeof *size);
    const UnitText unit = sim_unit_text(expr->unit);
    size->name = *unit.text && expr->number != 0 ? arena_format(arena, "%s", unit.text) : NULL;
    return expr->number < 0 ? math_negate(arena, size) : size;
}

/* A name that only passes another on is seen through. */
static const Math *name_of(Glossary *glossary, const Expr *expr) {
    const Math *meaning = operand_of(glossary, expr, 0);
    const bool is_symbol = meaning->kind == MATH_SYMBOL;
    if (!expr->name || (is_symbol && strcmp(meaning->name, expr->name) == 0))
        return meaning;
    const bool is_short = expr->is_argument && expr->depends && meaning->size <= SHORT_ARGUMENT;
    if (!map_get(&glossary->kept, expr) && (is_symbol || is_short || math_is(meaning, 0)))
        return meaning;
    Math *symbol = math_symbol(glossary->arena, expr->name, expr->shape.rank);
    symbol->meaning = meaning;
    return enter_symbol(glossary, symbol);
}

static const Math *index_of(Glossary *glossary, const Expr *expr) {
    static const char *const AXES[][2] = {{"x", "the first coordinate"},
                                          {"y", "the second coordinate"},
                                          {"z", "the third coordinate"}};
    const Expr *tensor = expr->operands.items[0], *index = expr->operands.items[1];
    if (tensor->kind == EXPR_POSITION && index->kind == EXPR_NUMBER)
        return constant_symbol(glossary, AXES[(int)index->number][0], 0,
                               AXES[(int)index->number][1]);
    const Math *whole = translate(glossary, tensor);
    Math *like =
        MATH(glossary->arena, MATH_INDEX, expr->shape.rank, whole, translate(glossary, index));
    like->extent = tensor->shape.extents[0];
    return tensor->shape.extents[0] == 1 && whole->rank == 0
               ? whole
               : math_map(glossary->arena, like, whole);
}

/* The formula of a property in one material has the property's own name. */
static const Math *case_of(Glossary *glossary, const Expr *expr) {
    const Expr *value = expr->operands.items[1], *otherwise = expr->operands.items[2];
    while (value->kind == EXPR_FIT)
        value = value->operands.items[0];
    return MATH(glossary->arena, MATH_CASE, expr->shape.rank,
                value->kind == EXPR_NAMED ? operand_of(glossary, value, 0)
                                          : translate(glossary, value),
                math_words(glossary->arena, region_name(expr->operands.items[0]->region)),
                otherwise->kind == EXPR_INVALID ? NULL : translate(glossary, otherwise));
}

static bool is_truth(const Math *math) {
    return math->kind == MATH_CHOICE && math_is(math->operands.items[0], 1) &&
           math_is(math->operands.items[2], 0);
}

static const Math *choice_of(Glossary *glossary, const Expr *expr) {
    Arena *arena = glossary->arena;
    if (expr->operands.items[0]->kind == EXPR_INSIDE)
        return case_of(glossary, expr);
    const Math *condition = operand_of(glossary, expr, 0), *a = operand_of(glossary, expr, 1),
               *b = operand_of(glossary, expr, 2);
    if (is_truth(a) && math_is(b, 0))
        return MATH(arena, MATH_AND, 0, condition, a->operands.items[1]);
    if (math_is(a, 1) && is_truth(b))
        return MATH(arena, MATH_OR, 0, condition, b->operands.items[1]);
    if (condition->kind == MATH_NUMBER)
        return math_is(condition, 0) ? b : a;
    return MATH(arena, MATH_CHOICE, expr->shape.rank, a, condition, b);
}

static const Math *operation_of(Glossary *glossary, const Expr *expr) {
    Arena *arena = glossary->arena;
    if (expr->operation == OP_SELECT)
        return choice_of(glossary, expr);
    const Maths in = all_of(glossary, expr->operands);
    assert(in.count > 0);
    const Math *a = in.items[0], *b = in.items[in.count - 1];
    const int rank = expr->shape.rank;
    switch (expr->operation) {
    case OP_ADD:
        return math_add(arena, a, b);
    case OP_SUBTRACT:
        return math_subtract(arena, a, b);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return math_pair(arena, MATH_EACH, rank, a, b);
    case OP_DIVIDE:
        return math_divide(arena, a, b);
    case OP_NEGATE:
        return math_negate(arena, a);
    case OP_POWER:
        return math_power(arena, a, b);
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
        if (expr->operation == OP_EQUAL && a->kind >= MATH_LESS && math_is(b, 0))
            return MATH(arena, MATH_NOT, rank, a);
        return MATH(arena, MATH_LESS + (expr->operation - OP_LESS), rank, a, b);
    case OP_SQRT:
    case OP_NORM_ROOT:
        return MATH(arena, MATH_ROOT, rank, a);
    default: {
        if (expr->operation == OP_ABS && rank == 0)
            return MATH(arena, MATH_NORM, 0, a);
        Math *call = math_node(arena, MATH_CALL, rank, in.count, in.items);
        call->name = operation_info(expr->operation)->name;
        return call;
    }
    }
}

static const Math *contraction_of(Glossary *glossary, const Expr *expr) {
    const Math *a = operand_of(glossary, expr, 0), *b = operand_of(glossary, expr, 1);
    if (expr->count == 1 && expr->shape.rank > 0)
        return math_multiply(glossary->arena, a, b);
    const MathKind kind = expr->count == 0 ? MATH_OUTER : expr->count == 1 ? MATH_DOT : MATH_COLON;
    return math_pair(glossary->arena, kind, expr->shape.rank, a, b);
}

static const Math *mapped(Glossary *glossary, MathKind kind, const char *name, const Expr *expr,
                          const Expr *argument) {
    const Math *operand = translate(glossary, argument);
    Math *like = MATH(glossary->arena, kind, expr->shape.rank, operand);
    like->name = name;
    return math_map(glossary->arena, like, operand);
}

/* What is called in the text, as "W" in "laws.W(F)"; or null if it is no call. */
static const char *callee_in(Arena *arena, const Syntax *syntax) {
    return syntax->kind == SYNTAX_CALL && syntax->left->text
               ? arena_format(arena, "%s", syntax->left->text)
               : NULL;
}

static const Math *partial_of(Glossary *glossary, const Expr *expr) {
    const Math *value = operand_of(glossary, expr, 0);
    const char *name = expr->written ? callee_in(glossary->arena, expr->written->first) : NULL;
    if (value->kind != MATH_SYMBOL && value->kind != MATH_PARTIAL && name)
        value = define(glossary, name, value);
    return partial_derivative(glossary->arena, value, operand_of(glossary, expr, 1),
                              expr->shape.rank);
}

static const Math *variation_of(Glossary *glossary, const Expr *expr) {
    if (!map_get(&glossary->variations, expr->field))
        map_put(glossary->arena, &glossary->variations, expr->field,
                start_variation(glossary, expr->field));
    return derive(map_get(&glossary->variations, expr->field), operand_of(glossary, expr, 0));
}

static const Math *given_call(Glossary *glossary, const char *name, const Expr *expr, bool given) {
    Math *call = math_call(glossary->arena, name, expr->shape.rank, operand_of(glossary, expr, 0));
    call->is_given = given;
    call->meaning = call->operands.items[0];
    return call;
}

/* A reduction that the Jacobian sees is linear in its formula. */
static const Math *reduction_of(Glossary *glossary, const Expr *expr) {
    Arena *arena = glossary->arena;
    if (!map_get(&glossary->system->stand_in_of, expr))
        return math_words(arena, span_text(arena, expr->span));
    const bool is_at = expr->query->kind == SIM_QUERY_AT;
    Math *call = MATH(arena, MATH_LINEAR, expr->shape.rank, operand_of(glossary, expr, 0),
                      is_at ? operand_of(glossary, expr, 1)
                            : math_words(arena, region_name(expr->query->region)));
    call->name = is_at ? "at" : "integral";
    return call;
}

/* It is made of the integrals of a weight times the formula, and of that weight. */
static const Math *mean_of(Glossary *glossary, const Expr *expr) {
    const Expr *total = expr;
    while (total->kind != EXPR_QUERY && total->operands.count > 0)
        total = total->operands.items[0];
    if (!map_get(&glossary->system->stand_in_of, total))
        return math_words(glossary->arena, span_text(glossary->arena, expr->written->span));
    const RegionDecl *region = total->query->region;
    const Expr *formula = total->operands.items[0];
    if (region->mesh->axisymmetric && !region->is_points)
        formula = formula->operands.items[formula->operands.count - 1];
    Math *call = MATH(glossary->arena, MATH_LINEAR, expr->shape.rank, translate(glossary, formula),
                      math_words(glossary->arena, region_name(region)));
    call->name = "mean";
    return call;
}

static const Math *leaf_of(Glossary *glossary, const Expr *expr) {
    static const char *const SYMBOLS[][2] = {
        [EXPR_I] = {"i", "the imaginary unit"},
        [EXPR_POSITION] = {"X", "the position"},
        [EXPR_LUMPED_RADIUS] = {"r", "the mean radius of a node's share of its cell"},
        [EXPR_NORMAL] = {"n", "the unit normal"},
        [EXPR_TANGENT] = {"tangent", "the unit tangent"},
        [EXPR_CELL_SIZE] = {"h", "the cell's diameter"},
        [EXPR_CELL_METRIC] = {"G", "the cell's metric"}};
    switch (expr->kind) {
    case EXPR_NUMBER:
        return number_of(glossary, expr);
    case EXPR_IDENTITY:
        return math_symbol(glossary->arena, "I", 2);
    case EXPR_FIELD:
        return field_symbol(glossary, expr->field);
    case EXPR_TEST:
        return test_symbol(glossary, expr->field);
    default:
        if (expr->kind >= SIM_COUNT_OF(SYMBOLS) || !SYMBOLS[expr->kind][0])
            return math_words(glossary->arena, "no value");
        return constant_symbol(glossary, SYMBOLS[expr->kind][0], expr->shape.rank,
                               SYMBOLS[expr->kind][1]);
    }
}

static const Math *as_made(Glossary *glossary, const Expr *expr) {
    static const struct {
        MathKind kind;
        const char *name;
    } MAPS[EXPR_OTHER] = {
        [EXPR_TRANSPOSE] = {MATH_TRANSPOSE, NULL}, [EXPR_TRACE] = {MATH_LINEAR, "tr"},
        [EXPR_GRAD] = {MATH_GRADIENT, NULL},       [EXPR_RATE] = {MATH_RATE, NULL},
        [EXPR_REAL] = {MATH_LINEAR, "Re"},         [EXPR_IMAGINARY] = {MATH_LINEAR, "Im"}};
    Arena *arena = glossary->arena;
    const int rank = expr->shape.rank;
    switch (expr->kind) {
    case EXPR_NAMED:
        return name_of(glossary, expr);
    case EXPR_TUPLE:
        return math_tuple(arena, all_of(glossary, expr->operands));
    case EXPR_INDEX:
        return index_of(glossary, expr);
    case EXPR_APPLY:
        return operation_of(glossary, expr);
    case EXPR_CONTRACT:
        return contraction_of(glossary, expr);
    case EXPR_DETERMINANT:
        return math_call(arena, "det", 0, operand_of(glossary, expr, 0));
    case EXPR_INVERSE:
        return MATH(arena, MATH_INVERSE, rank, operand_of(glossary, expr, 0));
    case EXPR_CROSS:
        return math_pair(arena, MATH_CROSS, rank, operand_of(glossary, expr, 0),
                         operand_of(glossary, expr, 1));
    case EXPR_DIFF:
        return partial_of(glossary, expr);
    case EXPR_VARIATION:
        return variation_of(glossary, expr);
    case EXPR_FROZEN:
        return given_call(glossary, "frozen", expr, true);
    case EXPR_OLD:
        return given_call(glossary, "old", expr, !glossary->past_is_present);
    case EXPR_QUERY:
        return reduction_of(glossary, expr);
    default:
        if (expr->operands.count == 0)
            return leaf_of(glossary, expr);
        if (expr->kind < EXPR_OTHER && MAPS[expr->kind].kind != MATH_NUMBER)
            return mapped(glossary, MAPS[expr->kind].kind, MAPS[expr->kind].name, expr,
                          expr->operands.items[0]);
        return operand_of(glossary, expr, 0);
    }
}

/* Null for a built-in that reads as well in what it is made of. */
static const Math *as_written(Glossary *glossary, const Expr *expr) {
    static const struct {
        const char *name;
        MathKind kind;
    } CALLS[] = {{"grad", MATH_GRADIENT}, {"div", MATH_DIVERGENCE}, {"curl", MATH_CURL},
                 {"jump", MATH_JUMP},     {"avg", MATH_AVERAGE},    {"sym", MATH_LINEAR},
                 {"skew", MATH_LINEAR},   {"dev", MATH_LINEAR},     {"conj", MATH_LINEAR},
                 {"norm", MATH_NORM},     {"min", MATH_CALL},       {"max", MATH_CALL},
                 {"mod", MATH_CALL},      {"sign", MATH_CALL},      {"arg", MATH_CALL},
                 {"mean", MATH_CALL},     {"table", MATH_CALL}};
    Arena *arena = glossary->arena;
    const WrittenCall *written = expr->written;
    size_t i = 0;
    while (i < SIM_COUNT_OF(CALLS) && strcmp(CALLS[i].name, written->name) != 0)
        i++;
    if (i == SIM_COUNT_OF(CALLS))
        return NULL;
    if (CALLS[i].kind == MATH_NORM)
        return MATH(arena, MATH_NORM, 0, translate(glossary, written->arguments.items[0]));
    if (CALLS[i].kind != MATH_CALL)
        return mapped(glossary, CALLS[i].kind, written->name, expr, written->arguments.items[0]);
    const char *text = span_text(arena, written->span);
    if (strcmp(written->name, "mean") == 0)
        return mean_of(glossary, expr);
    const Maths arguments = all_of(glossary, written->arguments);
    Math *call = math_node(arena, MATH_CALL, expr->shape.rank, arguments.count, arguments.items);
    const bool is_table = strcmp(written->name, "table") == 0;
    call->name = is_table ? arena_text(arena, text, strcspn(text, " (")) : written->name;
    call->meaning = is_table ? NULL : as_made(glossary, expr);
    return call;
}

const Math *translate(Glossary *glossary, const Expr *expr) {
    const Math *math = map_get(&glossary->translated, expr);
    if (math)
        return math;
    if (expr->variable)
        math = variable_symbol(glossary, expr->variable);
    else if (expr->written)
        math = as_written(glossary, expr);
    math = abbreviated(glossary, math ? math : as_made(glossary, expr));
    map_put(glossary->arena, &glossary->translated, expr, math);
    return math;
}
