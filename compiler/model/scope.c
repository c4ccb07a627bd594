/* Names: declaring them, finding them, and what they stand for on a mesh. */
#include "base/spelling.h"
#include "model/builtin.h"
#include "model/mention.h"

#include <string.h>

Binding *find_in(Binding *scope, const Binding *end, const char *name) {
    for (; scope && scope != end; scope = scope->previous)
        if (scope->name[0] == name[0] && strcmp(scope->name, name) == 0)
            return scope;
    return NULL;
}

static void offer_scope(Spelling *spelling, const Binding *scope) {
    for (; scope; scope = scope->previous)
        sim_spelling_offer(spelling, scope->name);
}

const char *closest_in(const Binding *scope, const char *name) {
    Spelling spelling = {.written = name};
    offer_scope(&spelling, scope);
    return spelling.best;
}

Binding *bind_name(Checker *checker, BindingKind kind, const char *name, Span span,
                   const char *keyword) {
    Binding *binding = NEW(checker->arena, Binding);
    *binding = (Binding){.kind = kind,
                         .name = name,
                         .span = span,
                         .keyword = keyword,
                         .previous = checker->at.scope,
                         .scope = checker->at.scope};
    checker->at.scope = binding;
    note_binding(checker, binding);
    return binding;
}

bool is_changeable(const Binding *binding) {
    return strcmp(binding->keyword, "var") == 0 || strcmp(binding->keyword, "param") == 0;
}

void forbid_second_declaration(Checker *checker, const char *name, Span span) {
    const Binding *earlier = find_in(checker->at.scope, checker->at.block_start, name);
    if (!earlier)
        return;
    const bool changeable = is_changeable(earlier);
    fail_for_certain(checker, span,
                     changeable ? arena_format(checker->arena, "change it with: set %s = ...", name)
                                : "choose another name; only a 'var' can be changed, with 'set'",
                     "'%s' is already declared, on line %d", name, span_line(earlier->span));
}

Binding *declare(Checker *checker, BindingKind kind, const Statement *statement) {
    forbid_second_declaration(checker, statement->name, statement->name_span);
    return bind_name(checker, kind, statement->name, statement->name_span,
                     span_text(checker->arena, statement->keyword));
}

static const Expr *formula_value(Checker *checker, const Binding *binding) {
    const Position outside = checker->at;
    checker->at.scope = binding->scope;
    const Expr *value = check_expr(checker, binding->formula);
    checker->at = outside;
    if (value->type != TYPE_TENSOR)
        return value;
    Expr *named = EXPR_OF(checker, EXPR_NAMED, value->shape, binding->formula->span, value);
    named->name = binding->name;
    named->is_argument = binding->keyword && strcmp(binding->keyword, "argument") == 0;
    return named;
}

static Instance *instance_of(Checker *checker, Binding *binding) {
    for (int i = 0; i < binding->instances.count; i++)
        if (binding->instances.items[i].mesh == checker->at.mesh &&
            binding->instances.items[i].amplitudes == checker->amplitudes)
            return &binding->instances.items[i];
    PUSH(checker->arena, binding->instances,
         (Instance){.mesh = checker->at.mesh, .amplitudes = checker->amplitudes});
    return &binding->instances.items[binding->instances.count - 1];
}

/* What was checked while errors were withheld or thrown away must be checked again. */
static bool is_current(const Checker *checker, const Instance *instance) {
    const Expr *value = instance->value;
    if (!value || (instance->tentative && !checker->at.tentative) ||
        (is_unknown(value) && instance->attempt != checker->attempt))
        return false;
    return !value->depends || instance->material_count == checker->materials.count;
}

/* A formula that fitted any unit may have one now that a variable or a reaction has. It stays the
 * same node, since `diff` knows it by that. */
static const Expr *settled_value(Checker *checker, Binding *binding) {
    Instance *instance = instance_of(checker, binding);
    Expr *value = (Expr *)instance->value;
    if (binding->formula && value->depends && value->unit.is_free &&
        instance->units_settled != checker->units_settled) {
        instance->units_settled = checker->units_settled;
        value->unit = formula_value(checker, binding)->unit;
    }
    return value;
}

static void note_circle(Checker *checker, int level) {
    if (level > 0 && (checker->circle == 0 || level < checker->circle))
        checker->circle = level;
}

static const Expr *value_within_itself(Checker *checker, const Binding *binding, Span span) {
    note_circle(checker, binding->level);
    return binding->kind == BINDING_PROPERTY
               ? own_property_value(checker, binding, span)
               : fail(checker, span, "'%s' is defined in terms of itself", binding->name);
}

const Expr *value_of(Checker *checker, Binding *binding, Span span) {
    if (binding->kind == BINDING_VALUE)
        return amplitude_or_value(checker, binding->value);
    if (binding->holder)
        return value_of(checker, binding->holder, span);
    if (is_current(checker, instance_of(checker, binding)))
        return settled_value(checker, binding);
    if (binding->level > 0)
        return value_within_itself(checker, binding, span);
    const int outer_circle = checker->circle;
    checker->circle = 0;
    binding->level = ++checker->levels;
    const Expr *value = binding->kind == BINDING_PROPERTY ? property_value(checker, binding, span)
                                                          : formula_value(checker, binding);
    if (checker->circle == binding->level)
        checker->circle = 0;
    binding->level = 0;
    checker->levels--;
    /* A value on the way round a circle holds only in the cells that led to it. */
    if (checker->circle == 0 || is_unknown(value))
        *instance_of(checker, binding) =
            (Instance){checker->at.mesh,         checker->amplitudes,    value,
                       checker->materials.count, checker->units_settled, checker->attempt,
                       checker->at.tentative};
    note_circle(checker, outer_circle);
    return value;
}

const Expr *first_value_of(Checker *checker, Binding *binding, Span span) {
    const MeshDecl *mesh = checker->at.mesh;
    checker->at.mesh = NULL;
    const Expr *probe = value_of(checker, binding, span);
    checker->at.mesh = mesh;
    /* One from another mesh may yet be used inside a reduction. */
    return probe->mesh && probe->mesh != mesh ? probe : value_of(checker, binding, span);
}

static const char *hint_for_unknown(Checker *checker, const Syntax *syntax) {
    const Block block = checker->main_block;
    for (int i = 0; i < block.count && !checker->at.module; i++) {
        const Statement *later = block.items[i];
        const bool declares = later->kind <= STATEMENT_EQUATION && later->name;
        if (!declares || strcmp(later->name, syntax->text) != 0)
            continue;
        if (later->kind == STATEMENT_MATERIAL)
            return "a material's properties are used by their own names, without the material's";
        if (later->span.start > syntax->span.start)
            return arena_format(checker->arena,
                                "it is declared on line %d; move that above its use",
                                span_line(later->span));
    }
    Spelling spelling = {.written = syntax->text};
    offer_scope(&spelling, checker->at.scope);
    offer_scope(&spelling, checker->main_properties);
    offer_scope(&spelling, checker->builtins);
    return did_you_mean(checker, spelling.best);
}

Binding *find_name(Checker *checker, const char *name) {
    Binding *binding = find_in(checker->at.scope, NULL, name);
    if (!binding && !checker->at.module)
        binding = find_in(checker->main_properties, NULL, name);
    if (!binding)
        binding = find_in(checker->builtins, NULL, name);
    return binding && binding->kind == BINDING_PROPERTY ? find_in(checker->properties, NULL, name)
                                                        : binding;
}

static const Expr *name_value(Checker *checker, const Syntax *syntax, Binding *binding) {
    if (!binding)
        return fail_for_certain(checker, syntax->focus, hint_for_unknown(checker, syntax),
                                "unknown name '%s'", syntax->text);
    const Expr *value = value_of(checker, binding, syntax->span);
    const Builtin *builtin = value->type == TYPE_BUILTIN ? value->object : NULL;
    if (builtin && !builtin->parameters[0].name)
        return call_builtin(checker, builtin, syntax->span, (Arguments){0});
    return value;
}

const Expr *check_name(Checker *checker, const Syntax *syntax) {
    Binding *binding = find_name(checker, syntax->text);
    const Expr *value = name_value(checker, syntax, binding);
    note_name(checker, syntax, binding, value);
    return value;
}

const Expr *check_word(Checker *checker, const Syntax *syntax, const char *option,
                       const char *words) {
    if (syntax->kind != SYNTAX_NAME || find_name(checker, syntax->text))
        return check_on(checker, syntax, NULL);
    return fail_for_certain(checker, syntax->focus, hint_for_unknown(checker, syntax),
                            "unknown name '%s'; '%s' may be %s", syntax->text, option, words);
}
