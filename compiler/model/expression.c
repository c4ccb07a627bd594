/* Checks each form of expression that is not an operator or a call. */
#include "model/checker.h"
#include "model/geometry.h"
#include "model/mention.h"
#include "model/units.h"

static Shape common_shape(Exprs items) {
    Shape shape = SCALAR_SHAPE;
    for (int i = 0; i < items.count; i++)
        if (items.items[i]->shape.rank > shape.rank || shape_is_unsized(shape))
            shape = items.items[i]->shape;
    return shape;
}

const Expr *make_tuple(Checker *checker, Exprs items, Span span) {
    const Shape item_shape = common_shape(items);
    bool alike = !shape_is_unsized(item_shape) && units_agree(checker, items);
    Exprs fitted = {0};
    for (int i = 0; alike && i < items.count; i++) {
        const Expr *item =
            items.items[i]->type == TYPE_TENSOR ? fit(checker, items.items[i], item_shape) : NULL;
        PUSH(checker->arena, fitted, item);
        alike = item != NULL;
    }
    if (!alike) {
        Expr *list = new_expr(checker, EXPR_OTHER, SCALAR_SHAPE, span, items.count, items.items);
        list->type = is_unknown(list) ? TYPE_UNKNOWN : TYPE_LIST;
        list->operands = items;
        return list;
    }
    Shape shape;
    if (!shape_join(VECTOR_SHAPE(items.count), item_shape, &shape))
        return too_large(checker, span);
    return new_expr(checker, EXPR_TUPLE, shape, span, fitted.count, fitted.items);
}

static const Expr *check_tuple(Checker *checker, const Syntax *syntax) {
    Exprs items = {0};
    for (int i = 0; i < syntax->arguments.count; i++)
        PUSH(checker->arena, items, check_expr(checker, syntax->arguments.items[i].value));
    return make_tuple(checker, items, syntax->span);
}

const Expr *make_index(Checker *checker, const Expr *tensor, const Expr *index, Span span) {
    double number = 0;
    if (tensor->kind == EXPR_TUPLE && known_number(checker, index, &number))
        return tensor->operands.items[(int)number];
    const Shape shape = shape_slice(tensor->shape, 1, tensor->shape.rank);
    return EXPR_OF(checker, EXPR_INDEX, shape, span, tensor, index);
}

static const Expr *index_once(Checker *checker, const Expr *base, const Syntax *syntax, Span span) {
    const Expr *index = as_scalar(checker, check_expr(checker, syntax), syntax->span);
    index = as_unit(checker, index, NO_UNIT, syntax->span);
    const bool picks_item = base->type == TYPE_LIST || (is_list(base) && !index->depends);
    if (!picks_item)
        base = as_sized(checker, base, span);
    if (is_unknown(index) || (is_unknown(base) && !picks_item))
        return UNKNOWN_AMONG(checker, span, base, index);
    if (base->type == TYPE_TENSOR && base->shape.rank == 0)
        return base->is_zero ? base
                             : fail(checker, syntax->span, "a scalar has no component to pick");
    const int count = picks_item ? base->operands.count : base->shape.extents[0];
    int number = 0;
    if ((picks_item || !index->depends) &&
        !constant_integer(checker, index, syntax->span, "this index", 0, count - 1, &number))
        return unknown_expr(checker, span, ON_ERROR);
    return picks_item ? base->operands.items[number] : make_index(checker, base, index, span);
}

static const Expr *check_index(Checker *checker, const Syntax *syntax) {
    const Expr *value = check_expr(checker, syntax->left);
    if (syntax->arguments.count == 0)
        return fail(checker, syntax->span, "an index is missing between the brackets");
    for (int i = 0; i < syntax->arguments.count; i++)
        if (syntax->arguments.items[i].name)
            return fail(checker, syntax->arguments.items[i].name_span, "an index has no name");
    if (value->type == TYPE_REGION)
        return region_index(checker, value, syntax);
    const Syntax *first = syntax->arguments.items[0].value;
    if (value->type == TYPE_TENSOR && value->shape.rank == 0 && is_stray_unit(checker, first))
        return fail_for_certain(
            checker, first->span, "multiply by the unit, as in e*[mm]",
            "brackets give a unit only after a number or a tuple that is written out");
    for (int i = 0; i < syntax->arguments.count; i++)
        value = index_once(checker, value, syntax->arguments.items[i].value, syntax->span);
    return value;
}

const Expr *member_value(Checker *checker, const Expr *owner, const Syntax *syntax) {
    if (owner->type == TYPE_REGION)
        return region_member(checker, owner, syntax->text, syntax->span, syntax->focus);
    if (owner->type == TYPE_GEOMETRY)
        return geometry_member(checker, owner, syntax);
    if (owner->type == TYPE_MODULE) {
        const Module *module = owner->object;
        Binding *binding = find_in(module->scope, NULL, syntax->text);
        if (binding)
            return value_of(checker, binding, syntax->span);
        return fail_with_hint(checker, syntax->focus,
                              did_you_mean(checker, closest_in(module->scope, syntax->text)),
                              "the module '%s' has no '%s'", module->name, syntax->text);
    }
    if (is_excused(owner))
        return owner;
    return fail_with_hint(checker, syntax->focus, "components are picked by number, from 0: u[0]",
                          "%s has no member '%s'", describe(checker, owner), syntax->text);
}

static const Expr *check_member(Checker *checker, const Syntax *syntax) {
    const Expr *owner = check_expr(checker, syntax->left);
    const Expr *value = member_value(checker, owner, syntax);
    note_member(checker, syntax, owner, value);
    return value;
}

static const Expr *check_choice(Checker *checker, const Syntax *syntax) {
    const Expr *condition =
        as_scalar(checker, check_expr(checker, syntax->condition), syntax->condition->span);
    bool truth = false;
    if (known_truth(checker, condition, &truth))
        return check_expr(checker, truth ? syntax->left : syntax->right);
    const bool tentative = checker->at.tentative;
    checker->at.tentative |= is_unknown(condition);
    const Expr *a = check_expr(checker, syntax->left), *b = check_expr(checker, syntax->right);
    checker->at.tentative = tentative;
    if (!is_unknown(condition))
        return make_select(checker, condition, a, b, syntax->span);
    /* A fault in a branch was withheld, and will be found again once the condition is known. */
    Expr *unknown = EXPR_OF(checker, EXPR_OTHER, SCALAR_SHAPE, syntax->span, condition, a, b);
    unknown->depends = (unknown->depends & ~(unsigned)ON_ERROR) | condition->depends;
    return unknown;
}

static const Expr *check_form(Checker *checker, const Syntax *syntax) {
    switch (syntax->kind) {
    case SYNTAX_NUMBER:
        return number_expr(checker, syntax->number, syntax->span);
    case SYNTAX_IMAGINARY:
        return imaginary_expr(checker, syntax->number, syntax->span);
    case SYNTAX_TEXT:
        return text_expr(checker, syntax->text, syntax->span);
    case SYNTAX_NAME:
        return check_name(checker, syntax);
    case SYNTAX_TUPLE:
        return check_tuple(checker, syntax);
    case SYNTAX_UNIT:
        return check_quantity(checker, syntax);
    case SYNTAX_UNARY:
        return (is_quantity(syntax) ? check_quantity : check_unary)(checker, syntax);
    case SYNTAX_BINARY:
        return check_binary(checker, syntax);
    case SYNTAX_IF:
        return check_choice(checker, syntax);
    case SYNTAX_CALL:
        return check_call(checker, syntax);
    case SYNTAX_INDEX:
        return check_index(checker, syntax);
    case SYNTAX_BROKEN:
        return check_broken_formula(checker, syntax);
    default:
        return check_member(checker, syntax);
    }
}

bool within_budget(Checker *checker, Span span) {
    if (!checker->exhausted && ++checker->expr_count > MAX_EXPRS) {
        checker->exhausted = true;
        report(checker->program_diagnostics, SEVERITY_ERROR, span,
               "the program grows past %d operations when its functions and loops are expanded",
               MAX_EXPRS);
    }
    const bool in_attempt = checker->diagnostics != checker->program_diagnostics;
    return !checker->exhausted && !(in_attempt && checker->diagnostics->error_count > 0);
}

/* What lives on another mesh is data, which is read at the same positions in space. */
static const Expr *as_readable(Checker *checker, const Expr *value, Span span) {
    const MeshDecl *mesh = checker->at.mesh;
    if (!mesh || !(value->depends & ON_PLACE))
        return value;
    if (value->mesh && value->mesh->dimension != mesh->dimension)
        return fail_with_hint(checker, span,
                              "a mesh of another dimension can be read only through a reduction, "
                              "such as at(u, (0, 0))",
                              "this lives on the mesh '%s', but is used on '%s'", value->mesh->name,
                              mesh->name);
    if ((value->kind == EXPR_TEST || value->kind == EXPR_VARIATION) &&
        is_foreign(value->field, mesh))
        return fail_with_hint(checker, span,
                              "another mesh's field can only be data; test it over its own mesh",
                              "this tests '%s', which lives on the mesh '%s', but is used on '%s'",
                              value->field->name, field_mesh(value->field)->name, mesh->name);
    return value;
}

const Expr *check_expr(Checker *checker, const Syntax *syntax) {
    if (!within_budget(checker, syntax->span))
        return unknown_expr(checker, syntax->span, ON_ERROR);
    if (checker->depth >= MAX_DEPTH)
        return fail(checker, syntax->span, "this formula is nested more than %d deep", MAX_DEPTH);
    checker->depth++;
    const Expr *value = check_form(checker, syntax);
    checker->depth--;
    return as_readable(checker, value, syntax->span);
}

const Expr *check_on(Checker *checker, const Syntax *syntax, const MeshDecl *mesh) {
    const MeshDecl *outside = checker->at.mesh;
    checker->at.mesh = mesh;
    const Expr *value = check_expr(checker, syntax);
    if (value->type == TYPE_TENSOR && mesh)
        value = as_sized(checker, value, syntax->span);
    checker->at.mesh = outside;
    return value;
}
