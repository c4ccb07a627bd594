/* Units where a program writes them: after literals, in declarations, and in output. */
#include "model/units.h"

#include <math.h>
#include <string.h>

static bool has_unit(const Syntax *syntax);

static bool any_has_unit(Arguments arguments) {
    for (int i = 0; i < arguments.count; i++)
        if (arguments.items[i].unit || has_unit(arguments.items[i].value))
            return true;
    return false;
}

/* `(a, b)[0]` is a mistake, and no reason to find fault with the rest of the program. */
static bool is_meant_as_index(const Syntax *syntax) {
    return syntax->left && syntax->left->kind == SYNTAX_TUPLE &&
           syntax->right->kind == SYNTAX_NUMBER;
}

static bool has_unit(const Syntax *syntax) {
    return syntax && ((syntax->kind == SYNTAX_UNIT && !is_meant_as_index(syntax)) ||
                      has_unit(syntax->condition) || has_unit(syntax->left) ||
                      has_unit(syntax->right) || any_has_unit(syntax->arguments));
}

bool writes_units(Block block) {
    for (int i = 0; i < block.count; i++) {
        const Statement *it = block.items[i];
        if (has_unit(it->target) || has_unit(it->value) || has_unit(it->region) ||
            has_unit(it->tolerance) || any_has_unit(it->arguments) || any_has_unit(it->options) ||
            writes_units(it->body) || writes_units(it->otherwise))
            return true;
    }
    return false;
}

static const char *text_without_spaces(Checker *checker, const Syntax *unit) {
    const char *spaced = span_text(checker->arena, unit->span);
    char *text = NEW_ARRAY(checker->arena, char, strlen(spaced) + 1);
    for (char *end = text; *spaced; spaced++)
        if (*spaced != ' ')
            *end++ = *spaced;
    return text;
}

/* False after a report. */
static bool read_scale(Checker *checker, const Syntax *unit, Scale *scale) {
    const char *text = span_text(checker->arena, unit->span);
    UnitFault fault;
    if (sim_scale_read(text, scale, &fault))
        return true;
    Span span = unit->span;
    if (strncmp(span.source->text + span.start, text, (size_t)fault.end) == 0)
        span = (Span){span.source, span.start + fault.start, span.start + fault.end};
    fail_for_certain(checker, span, *fault.hint ? fault.hint : NULL, "%s", fault.message);
    return false;
}

static const Expr *to_si(Checker *checker, const Expr *value, Scale scale, Span span) {
    double number = 0;
    Exprs items, converted = {0};
    if ((value->kind == EXPR_TUPLE || is_list(value)) && items_of(checker, value, &items)) {
        for (int i = 0; i < items.count; i++)
            PUSH(checker->arena, converted, to_si(checker, items.items[i], scale, span));
        return make_tuple(checker, converted, span);
    }
    value = as_unit(checker, as_tensor(checker, value, span), NO_UNIT, span);
    if (known_number(checker, value, &number) && isfinite(sim_scale_to_si(scale, number)))
        return quantity_expr(checker, sim_scale_to_si(scale, number), scale.unit, span);
    value =
        APPLY(checker, OP_MULTIPLY, span, value, number_expr(checker, (double)scale.factor, span));
    if (scale.offset != 0)
        value =
            APPLY(checker, OP_ADD, span, value, number_expr(checker, (double)scale.offset, span));
    return with_unit(checker, value, scale.unit);
}

bool is_quantity(const Syntax *syntax) {
    if (syntax->kind != SYNTAX_UNARY || syntax->operation != OPERATOR_NEGATE)
        return syntax->kind == SYNTAX_UNIT;
    const Syntax *operand = syntax->left;
    const bool in_parentheses = operand->span.start != operand->focus.start;
    return operand->kind == SYNTAX_UNIT && !in_parentheses;
}

/* It is the one kind of number that has a name. */
static const Expr *lone_unit(Checker *checker, Scale scale, const char *name, Span span) {
    Expr *one = quantity_expr(checker, (double)scale.factor, scale.unit, span);
    one->name = name;
    return one;
}

static const Expr *check_scaled(Checker *checker, const Syntax *syntax, bool is_difference) {
    const Span span = syntax->span;
    const Syntax *literal = syntax->kind == SYNTAX_UNIT ? syntax : syntax->left;
    if (is_meant_as_index(literal))
        return fail_with_hint(checker, literal->right->span,
                              "name the tuple with 'let', and index that",
                              "brackets after a tuple that is written out give its unit");
    Scale scale;
    if (!read_scale(checker, literal->right, &scale))
        return unknown_expr(checker, span, ON_ERROR);
    scale.offset = is_difference ? 0 : scale.offset;
    scale.factor = literal == syntax ? scale.factor : -scale.factor;
    if (literal->left)
        return to_si(checker, check_expr(checker, literal->left), scale, span);
    const char *name = text_without_spaces(checker, literal->right);
    if (scale.offset == 0)
        return lone_unit(checker, scale, name, span);
    return fail_for_certain(
        checker, span,
        arena_format(checker->arena, "a temperature is 0 [%s] + e*[%s], and a difference e*[%s]",
                     name, scale.factor == 1 ? "K" : "degR", scale.factor == 1 ? "K" : "degR"),
        "'%s' does not start at absolute zero, so this unit cannot be a factor", name);
}

const Expr *check_quantity(Checker *checker, const Syntax *syntax) {
    return check_scaled(checker, syntax, false);
}

bool is_stray_unit(Checker *checker, const Syntax *syntax) {
    const Syntax *first = syntax;
    while (first->kind == SYNTAX_BINARY)
        first = first->left->kind == SYNTAX_NUMBER ? first->right : first->left;
    if (first->kind != SYNTAX_NAME)
        return false;
    const Binding *binding = find_name(checker, first->text);
    return (!binding || (binding->value && binding->value->type == TYPE_REGION)) &&
           sim_scale_read(span_text(checker->arena, syntax->span), &(Scale){0}, &(UnitFault){0});
}

const Expr *check_difference(Checker *checker, const Syntax *syntax) {
    return is_quantity(syntax) ? check_scaled(checker, syntax, true) : check_expr(checker, syntax);
}

bool check_scale(Checker *checker, const Syntax *syntax, Scale *scale) {
    if (syntax->kind == SYNTAX_UNIT && !syntax->left)
        return read_scale(checker, syntax->right, scale);
    const Expr *one = as_scalar(checker, check_on(checker, syntax, NULL), syntax->span);
    double factor = 0;
    const bool known = known_number(checker, one, &factor);
    *scale = (Scale){.unit = unit_of(one), .factor = factor};
    if (!known && !is_excused(one))
        fail(checker, syntax->span, "expected a unit, such as [mm]");
    return known;
}

bool check_field_unit(Checker *checker, const Syntax *syntax, FieldDecl *field) {
    if (!syntax)
        return true;
    if (is_stray_unit(checker, syntax)) {
        fail_for_certain(checker, syntax->span, NULL, "a unit stands in brackets: unit = [%s]",
                         span_text(checker->arena, syntax->span));
        return false;
    }
    const Expr *sample = as_uniform(
        checker, as_scalar(checker, check_difference(checker, syntax), syntax->span), syntax->span);
    field->unit = unit_of(sample);
    field->states_unit = true;
    return !is_unknown(sample);
}

/* The units in a formula, multiplied as their numbers are; null if it has none. */
static const char *units_in(Checker *checker, const Syntax *syntax) {
    if (!syntax || syntax->kind == SYNTAX_CALL || syntax->kind == SYNTAX_INDEX)
        return NULL;
    if (syntax->kind == SYNTAX_UNIT)
        return text_without_spaces(checker, syntax->right);
    const char *left = units_in(checker, syntax->left), *right = units_in(checker, syntax->right);
    for (int i = 0; !left && i < syntax->arguments.count; i++)
        left = units_in(checker, syntax->arguments.items[i].value);
    const bool is_binary = syntax->kind == SYNTAX_BINARY;
    const bool divides = is_binary && syntax->operation == OPERATOR_DIVIDE;
    const bool multiplies = is_binary && syntax->operation == OPERATOR_MULTIPLY;
    if (!right || !(divides || (multiplies && left)))
        return left ? left : right;
    return arena_format(checker->arena, strpbrk(right, "*/") ? "%s%s(%s)" : "%s%s%s",
                        left ? left : "1", divides ? "/" : "*", right);
}

/* The value of `2*pi*50 [Hz]` is not in Hz, though it has that dimension. */
static bool is_unit_of(Unit written, Unit value) {
    return sim_units_fit(written, value) &&
           (written.counts == value.counts || written.counts == COUNTS_UNSTATED ||
            !sim_units_fit(written, PER_SECOND));
}

const char *written_unit(Checker *checker, const Syntax *declaration, const Expr *value) {
    const char *text = units_in(checker, declaration);
    Scale scale;
    if (text && sim_scale_read(text, &scale, &(UnitFault){0}) &&
        (!checker->checks_units || is_unit_of(scale.unit, unit_of(value))))
        return text;
    if (checker->checks_units && unit_of(value).is_free)
        return NULL;
    const char *label = unit_label(checker, unit_of(value));
    return label ? label : "1";
}

const Expr *check_override(Checker *checker, const Syntax *syntax, const Syntax *declaration,
                           const Expr *declared) {
    const Expr *value = check_expr(checker, syntax);
    if (declared->type != TYPE_TENSOR || value->type != TYPE_TENSOR)
        return value;
    const char *unit = written_unit(checker, declaration, declared);
    const bool is_bare = !has_unit(syntax) && sim_units_fit(unit_of(value), NO_UNIT);
    Scale scale;
    if (is_bare && unit && strcmp(unit, "1") != 0 && sim_scale_read(unit, &scale, &(UnitFault){0}))
        return to_si(checker, value, scale, syntax->span);
    return as_unit(checker, value, unit_of(declared), syntax->span);
}

static const Expr *from_si(Checker *checker, const Expr *value, Scale scale, Span span) {
    value = with_unit(checker, value, NO_UNIT);
    if (scale.offset != 0)
        value = APPLY(checker, OP_SUBTRACT, span, value,
                      number_expr(checker, (double)scale.offset, span));
    /* 1000 is exact, and 0.001 is not. */
    const bool is_small = scale.factor < 1;
    return APPLY(checker, is_small ? OP_MULTIPLY : OP_DIVIDE, span, value,
                 number_expr(checker, (double)(is_small ? 1 / scale.factor : scale.factor), span));
}

void express_item(Checker *checker, Item *item, const Syntax *unit) {
    Scale scale;
    if (!unit) {
        item->unit = unit_label(checker, unit_of(item->value));
    } else if (read_scale(checker, unit, &scale)) {
        const Expr *value = as_tensor(checker, item->value, item->span);
        const char *label = text_without_spaces(checker, unit);
        if (checker->checks_units && !is_unknown(value) &&
            !sim_units_fit(unit_of(value), scale.unit))
            value = fail_with_hint(
                checker, unit->span,
                unit_hint(checker, value, NULL, sim_unit_quotient(unit_of(value), scale.unit)),
                "'%s' %s, and cannot be given in the unit %s",
                span_text(checker->arena, item->span), describe_unit(checker, unit_of(value)),
                label);
        item->value = from_si(checker, value, scale, item->span);
        item->unit = strcmp(label, "1") == 0 ? NULL : label;
    }
}
