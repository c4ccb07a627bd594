#include "model/excerpt.h"
#include "model/solving.h"
#include "support/text.h"
#include "syntax/parse.h"

#include <string.h>

/* Of systems with one name, the last was checked with the most materials. */
static void list_systems(Checker *checker, Excerpts *all) {
    for (int i = 0; i < checker->equations.count; i++)
        system_of(checker, checker->equations.items[i], checker->equations.items[i]->span, false);
    for (int i = 0; i < checker->sums.count; i++)
        system_of(checker, checker->sums.items[i], checker->sums.items[i]->span, false);
    for (int i = 0; i < checker->systems.count; i++) {
        const System *system = checker->systems.items[i];
        int place = 0;
        while (place < all->systems.count &&
               strcmp(all->systems.items[place]->name, system->name) != 0)
            place++;
        if (place < all->systems.count)
            all->systems.items[place] = system;
        else if (system->unknowns.count > 0)
            PUSH(checker->arena, all->systems, system);
    }
}

static void pick_system(Checker *checker, const Excerpts *all, const char *name, Excerpts *picked) {
    const char *hint = NULL;
    for (int i = 0; i < all->systems.count; i++) {
        const System *system = all->systems.items[i];
        if (strcmp(system->name, name) == 0) {
            if (PLACE_IN(picked->systems, system) < 0)
                PUSH(checker->arena, picked->systems, system);
            return;
        }
        hint = arena_format(checker->arena, "%s%s '%s'", hint ? hint : "it has", hint ? "," : "",
                            system->name);
    }
    fail_with_hint(checker, (Span){0}, hint, "%s has no equation '%s' with an unknown",
                   checker->model->source->path, name);
}

typedef struct LawCall {
    Checker *checker;
    Law law;
    Arguments parameters; /* of the function */
    Arguments arguments;  /* of the call that is made of it, all by name */
} LawCall;

static bool is_among(Arguments arguments, const char *name) {
    for (int i = 0; i < arguments.count; i++)
        if (strcmp(arguments.items[i].name, name) == 0)
            return true;
    return false;
}

/* The shears of the vector are twice those of the matrix. */
static const Expr *matrix_from_voigt(Checker *checker, const Expr *vector, int size, Span span) {
    Exprs rows = {0};
    for (int i = 0; i < size; i++) {
        Exprs row = {0};
        for (int j = 0; j < size; j++) {
            const Expr *place = number_expr(checker, voigt_place(size, i, j), span);
            PUSH(checker->arena, row,
                 APPLY(checker, OP_MULTIPLY, span, number_expr(checker, i == j ? 1 : 0.5, span),
                       make_index(checker, vector, place, span)));
        }
        PUSH(checker->arena, rows, make_tuple(checker, row, span));
    }
    return make_tuple(checker, rows, span);
}

static bool add_input(LawCall *call, const char *name, Shape shape, Span span) {
    Checker *checker = call->checker;
    const bool as_vector = call->law.voigt && call->law.inputs.count == 0;
    const int size = shape.extents[0];
    if (as_vector && (!shape_is_square(shape) || size > 3)) {
        fail(checker, span, "with '--voigt', '%s' must be a square matrix of at most 3 rows", name);
        return false;
    }
    FieldDecl *field =
        new_global(checker->arena, name, as_vector ? VECTOR_SHAPE(size * (size + 1) / 2) : shape);
    field->unit = ANY_UNIT;
    field->serial = call->law.inputs.count;
    PUSH(checker->arena, call->law.inputs, field);
    Expr *value = new_leaf(checker, EXPR_FIELD, field->shape, span, ON_RUN);
    value->field = field;
    bind_name(checker, BINDING_VALUE, name, span, "--law")->value =
        as_vector ? matrix_from_voigt(checker, value, size, span) : value;
    const Syntax use = {.kind = SYNTAX_NAME, .text = name, .span = span, .focus = span};
    PUSH(checker->arena, call->arguments,
         (Argument){name, span, .value = arena_copy(checker->arena, &use, 1, sizeof use)});
    return true;
}

/* Takes `T` or `F[3, 3]`. */
static bool add_listed_input(LawCall *call, const Syntax *syntax) {
    enum { MAX_EXTENT = 100 };
    Checker *checker = call->checker;
    const Syntax *name = syntax->kind == SYNTAX_INDEX ? syntax->left : syntax;
    Shape shape = {.rank = name == syntax ? 0 : syntax->arguments.count};
    if (name->kind != SYNTAX_NAME || shape.rank > 2) {
        fail_with_hint(checker, syntax->span,
                       "write T for a scalar, g[3] or F[3, 3] for a tensor, nu = 0.3 for a value",
                       "this is neither the name of an argument nor one with its shape");
        return false;
    }
    for (int i = 0; i < shape.rank; i++) {
        const Syntax *extent = syntax->arguments.items[i].value;
        if (!constant_integer(checker, check_expr(checker, extent), extent->span, "a size", 1,
                              MAX_EXTENT, &shape.extents[i]))
            return false;
    }
    return add_input(call, name->text, shape, name->span);
}

/* What the function needs and the call leaves out is a scalar, but for the variable. */
static bool add_inputs(LawCall *call, Arguments listed) {
    for (int i = 0; i < listed.count; i++)
        if (listed.items[i].name)
            PUSH(call->checker->arena, call->arguments, listed.items[i]);
        else if (!add_listed_input(call, listed.items[i].value))
            return false;
    for (int i = 0; i < call->parameters.count; i++) {
        const Argument *parameter = &call->parameters.items[i];
        const bool is_variable = call->law.inputs.count == 0;
        if (!is_among(call->arguments, parameter->name) && (is_variable || !parameter->value) &&
            !add_input(call, parameter->name, is_variable ? MATRIX_SHAPE(3, 3) : SCALAR_SHAPE,
                       call->law.span))
            return false;
    }
    if (call->law.inputs.count == 0)
        fail(call->checker, call->law.span, "'%s' has no argument left to take a tangent by",
             call->law.name);
    return call->law.inputs.count > 0;
}

/* A tuple of like tensors is a tensor itself. It is taken for a stress and a state if they have the
 * rank of the variable, and the state has names. */
static bool has_state(const Expr *tuple, int rank) {
    bool has = tuple->kind == EXPR_TUPLE && tuple->shape.rank == rank + 1;
    for (int i = 1; has && i < tuple->operands.count; i++)
        has = tuple->operands.items[i]->kind == EXPR_NAMED;
    return has;
}

static Exprs results_of(Checker *checker, const Expr *value, int rank) {
    const Expr *origin = origin_of(checker, value);
    if (is_list(origin) || has_state(origin, rank))
        return origin->operands;
    Exprs only = {0};
    PUSH(checker->arena, only, value);
    return only;
}

static void call_law(LawCall *call, const Syntax *callee) {
    Checker *checker = call->checker;
    Law *law = &call->law;
    const Syntax syntax = {.kind = SYNTAX_CALL,
                           .span = law->span,
                           .focus = law->span,
                           .left = callee,
                           .arguments = call->arguments};
    const Exprs results = results_of(checker, check_expr(checker, &syntax),
                                     law->voigt ? 2 : law->inputs.items[0]->shape.rank);
    for (int i = 0; i < results.count; i++) {
        const Expr *result =
            as_uniform(checker, as_tensor(checker, results.items[i], law->span), law->span);
        if (result->is_complex)
            fail(checker, law->span, "the result of '%s' is complex", law->name);
        if (i == 0)
            law->value = result;
        else
            PUSH(checker->arena, law->others, result);
    }
}

static void note_inputs(Checker *checker, const Law *law) {
    Text inputs = {.arena = checker->arena};
    for (int i = 0; i < law->inputs.count; i++)
        text_join(&inputs, ", ", "'%s' as %s", law->inputs.items[i]->name,
                  shape_describe(checker->arena, law->inputs.items[i]->shape));
    Diagnostics *diagnostics = checker->diagnostics;
    add_note(diagnostics, diagnostics->entries.items[diagnostics->entries.count - 1], (Span){0},
             "the law is a function of %s, at one point; other shapes are listed as in "
             "--law 'flux(g[2], T)'",
             text_of(&inputs));
}

static void check_law(Checker *checker, const char *text, bool voigt, Excerpts *excerpts) {
    const Syntax *syntax =
        parse_expression(checker->diagnostics, source_from_text(checker->arena, "--law", text));
    if (!syntax)
        return;
    const Syntax *callee = syntax->kind == SYNTAX_CALL ? syntax->left : syntax;
    const Expr *function =
        as_type(checker, check_expr(checker, callee), TYPE_FUNCTION, callee->span);
    if (is_unknown(function))
        return;
    const Statement *declaration = ((const Closure *)function->object)->statement;
    LawCall call = {checker,
                    {declaration->name, declaration->documentation, syntax->span, .voigt = voigt},
                    declaration->arguments,
                    {0}};
    Binding *outside = checker->at.scope;
    const Syntax alias = {
        .kind = SYNTAX_NAME, .text = "(law)", .span = callee->span, .focus = callee->span};
    bind_name(checker, BINDING_VALUE, alias.text, callee->span, "--law")->value = function;
    if (add_inputs(&call, callee == syntax ? (Arguments){0} : syntax->arguments)) {
        const int errors = checker->diagnostics->error_count;
        call_law(&call, &alias); /* an input may hide the function's own name */
        if (checker->diagnostics->error_count > errors)
            note_inputs(checker, &call.law);
        PUSH(checker->arena, excerpts->laws, call.law);
    }
    checker->at.scope = outside;
}

const Excerpts *check_excerpts(Checker *checker, const ExcerptRequest *request) {
    Excerpts *all = NEW(checker->arena, Excerpts), *picked = NEW(checker->arena, Excerpts);
    list_systems(checker, all);
    for (int i = 0; i < request->equations.count; i++)
        pick_system(checker, all, request->equations.items[i], picked);
    for (int i = 0; i < request->laws.count; i++)
        check_law(checker, request->laws.items[i], request->voigt, picked);
    picked->are_chosen = request->equations.count + request->laws.count > 0;
    return picked->are_chosen ? picked : all;
}
