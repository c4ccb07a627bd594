/* The functions that the files of the checker share. */
#ifndef SIMC_MODEL_CHECKER_H
#define SIMC_MODEL_CHECKER_H

#include "model/checker_state.h"

/* errors.c */

/* Reports an error, with the calls that led to it, and gives a value that stands for it. */
const Expr *fail(Checker *checker, Span span, const char *format, ...) SIM_PRINTF(3);
const Expr *fail_with_hint(Checker *checker, Span span, const char *hint, const char *format, ...)
    SIM_PRINTF(4);

/* The same for a fault that no argument or mesh could mend, which tentative code has too. */
const Expr *fail_for_certain(Checker *checker, Span span, const char *hint, const char *format, ...)
    SIM_PRINTF(4);
const Expr *too_large(Checker *checker, Span span);

/* The same place; but one in the library also knows the user's call that has led there. */
Span with_caller(Checker *checker, Span span);

/* "did you mean 'name'?", or null if `name` is. */
const char *did_you_mean(Checker *checker, const char *name);
const char *describe(Checker *checker, const Expr *expr);

/* expr.c. A node with an unknown operand is unknown. */

Expr *new_expr(Checker *checker, ExprKind kind, Shape shape, Span span, int count,
               const Expr *const *operands);
#define EXPR_OF(checker, kind, shape, span, ...)                                                   \
    new_expr(checker, kind, shape, span, sizeof((const Expr *[]){__VA_ARGS__}) / sizeof(void *),   \
             (const Expr *[]){__VA_ARGS__})

/* The operands are scalars or have one shape. */
Expr *new_apply(Checker *checker, Operation operation, Span span, Span focus,
                const Expr *const *operands);
#define APPLY(checker, operation, span, ...)                                                       \
    new_apply(checker, operation, span, span, (const Expr *[3]){__VA_ARGS__})

/* The second operand, or both, may be null. */
Expr *new_query(Checker *checker, Query query, Shape shape, Span span, const Expr *a,
                const Expr *b);
Expr *new_leaf(Checker *checker, ExprKind kind, Shape shape, Span span, unsigned depends);
Expr *new_object(Checker *checker, Type type, Span span, const void *object);
Expr *number_expr(Checker *checker, double number, Span span);
const Expr *text_expr(Checker *checker, const char *text, Span span);
Expr *variable_expr(Checker *checker, const Variable *variable, Span span);
const Expr *unknown_expr(Checker *checker, Span span, unsigned depends);

/* A value whose use at run time is the error that the message words. */
const Expr *invalid_expr(Checker *checker, const char *message, Shape shape, Span span);

/* An unknown value that depends on all the operands, if one of them is unknown; else null. Null
 * operands are passed over. */
const Expr *unknown_among(Checker *checker, Span span, int count, const Expr *const *operands);
#define UNKNOWN_AMONG(checker, span, ...)                                                          \
    unknown_among(checker, span, sizeof((const Expr *[]){__VA_ARGS__}) / sizeof(void *),           \
                  (const Expr *[]){__VA_ARGS__})

static inline bool is_unknown(const Expr *expr) {
    return expr->type == TYPE_UNKNOWN;
}

/* Whether the value is unknown for a reason that needs no report: an error, or an argument that
 * tentative code has not been given. One that waits for a mesh is at fault where none will come. */
static inline bool is_excused(const Expr *expr) {
    return is_unknown(expr) &&
           ((expr->depends & ON_ERROR) || !(expr->depends & (ON_PLACE | ON_SIZE)));
}

/* Whether the operands are the items. A tuple keeps them even while some are unknown, so that its
 * length and its other items are at hand. */
static inline bool is_list(const Expr *expr) {
    return expr->type == TYPE_LIST || (is_unknown(expr) && expr->operands.count > 0);
}

/* coerce.c: each gives the value as it is wanted, or reports why not. Unknown values pass. */

const Expr *as_tensor(Checker *checker, const Expr *expr, Span span);
const Expr *as_sized(Checker *checker, const Expr *expr, Span span);
const Expr *as_scalar(Checker *checker, const Expr *expr, Span span);
const Expr *as_shape(Checker *checker, const Expr *expr, Shape shape, Span span);
const Expr *as_type(Checker *checker, const Expr *expr, Type type, Span span);
const Expr *as_region(Checker *checker, const Expr *expr, Span span);
const Expr *as_untested(Checker *checker, const Expr *expr, Span span);

/* One value for the whole model, which a variable could hold. */
const Expr *as_uniform(Checker *checker, const Expr *expr, Span span);

/* The value in another shape if it fits that, else null. */
const Expr *fit(Checker *checker, const Expr *expr, Shape shape);

/* Brings two tensors to one shape; false if they do not fit. */
bool unify(Checker *checker, const Expr **a, const Expr **b);

bool known_number(Checker *checker, const Expr *expr, double *number);

/* The same for a condition, which NaN leaves to the run to report. */
bool known_truth(Checker *checker, const Expr *expr, bool *truth);

/* What a value stands for, seen through names and through the tuples that it was picked from. */
const Expr *origin_of(Checker *checker, const Expr *expr);

/* A text, or a number as it is printed; null if it is not known at compile time. */
const char *known_text(Checker *checker, const Expr *expr);
bool constant_integer(Checker *checker, const Expr *expr, Span span, const char *what, int least,
                      int most, int *integer);

/* The items of a tuple, a vector or a range whose length is known; false for anything else. */
bool items_of(Checker *checker, const Expr *expr, Exprs *items);

/* builtin_complex.c */

const Expr *imaginary_expr(Checker *checker, double number, Span span);
const Expr *make_real_part(Checker *checker, const Expr *value, Span span);
const Expr *make_imaginary_part(Checker *checker, const Expr *value, Span span);

/* The size of each component. */
const Expr *make_modulus(Checker *checker, const Expr *value, Span span);

/* scope.c */

Binding *find_in(Binding *scope, const Binding *end, const char *name);
const char *closest_in(const Binding *scope, const char *name);
Binding *bind_name(Checker *checker, BindingKind kind, const char *name, Span span,
                   const char *keyword);

Binding *find_name(Checker *checker, const char *name);
bool is_changeable(const Binding *binding);
void forbid_second_declaration(Checker *checker, const char *name, Span span);

/* As `bind_name`, but a name that the block already has is an error. */
Binding *declare(Checker *checker, BindingKind kind, const Statement *statement);
const Expr *value_of(Checker *checker, Binding *binding, Span span);

/* Checks a formula where it is given its name, so that its faults are found if it is never used. */
const Expr *first_value_of(Checker *checker, Binding *binding, Span span);
const Expr *check_name(Checker *checker, const Syntax *syntax);

/* Checks an option that may be one of a few words, and lists them if it is an unknown name. */
const Expr *check_word(Checker *checker, const Syntax *syntax, const char *option,
                       const char *words);

/* material.c */

void announce_properties(Checker *checker, Block block);
void check_material(Checker *checker, const Statement *statement);
const Expr *property_value(Checker *checker, const Binding *property, Span span);

/* One material may derive `a` from `b` and another `b` from `a`. Where that would go round in a
 * circle, a material's formulas mean its own properties. */
const Expr *own_property_value(Checker *checker, const Binding *property, Span span);
RegionDecls material_regions(Checker *checker, const MeshDecl *mesh);

/* expression.c */

/* Counts a step of work. False, after one report, once the program has grown too large; and false
 * in an attempt that has failed, whose remaining work would be thrown away. */
bool within_budget(Checker *checker, Span span);
const Expr *check_expr(Checker *checker, const Syntax *syntax);

/* The same on a mesh, or on none. With one, `I` gets its size. */
const Expr *check_on(Checker *checker, const Syntax *syntax, const MeshDecl *mesh);
const Expr *make_tuple(Checker *checker, Exprs items, Span span);
const Expr *make_index(Checker *checker, const Expr *tensor, const Expr *index, Span span);

/* `owner.name`, where the syntax gives the name. */
const Expr *member_value(Checker *checker, const Expr *owner, const Syntax *syntax);

/* operators.c */

bool is_comparison(const Syntax *syntax);
const Expr *check_unary(Checker *checker, const Syntax *syntax);
const Expr *check_binary(Checker *checker, const Syntax *syntax);
const Expr *make_binary(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                        Span span, Span focus);

/* a > b or a >= b, by the operation that compares the other way round. */
const Expr *make_reversed(Checker *checker, Operation less, const Expr *a, const Expr *b,
                          Span span);
const Expr *make_select(Checker *checker, const Expr *condition, const Expr *a, const Expr *b,
                        Span span);
const Expr *make_contract(Checker *checker, const Expr *a, const Expr *b, int count, Span span);

/* call.c */

/* Matches arguments to parameters by position and by name; `matched` is null where none is given.
 */
bool match_arguments(Checker *checker, const char *callee, Arguments arguments, int count,
                     const char *const *names, const Syntax **matched);
const Expr *missing_argument(Checker *checker, const char *callee, const char *name, Span span);

/* Notes a call, which the caller takes off `calls` again. False, with a report, if it is too deep.
 */
bool enter_call(Checker *checker, Span span);
Flow check_body(Checker *checker, Closure *closure, Binding *scope, Lines *lines);
const Expr *check_call(Checker *checker, const Syntax *syntax);

/* Looks for unknown names in a function or an equation, with its parameters unknown. */
void check_ahead(Checker *checker, Closure *closure);

/* region.c */

const Expr *region_expr(Checker *checker, RegionDecl region);
const Expr *as_position(Checker *checker, const Expr *expr, const MeshDecl *mesh, Span span);
const Expr *region_member(Checker *checker, const Expr *mesh, const char *name, Span span,
                          Span focus);

/* Those of its groups that have a name, then its sides. */
Texts region_names(Arena *arena, const MeshDecl *mesh);
const Expr *region_index(Checker *checker, const Expr *mesh, const Syntax *syntax);
const Expr *region_combine(Checker *checker, SimRegionKind kind, const Expr *left,
                           const Expr *right, Span span);

/* domain.c */

const Expr *instantiate_mesh(Checker *checker, const Expr *recipe, const Statement *statement);
const Expr *instantiate_field(Checker *checker, const Expr *recipe, const Statement *statement);

/* The cells of the mesh that a formula without a region is about: that of its fields, or else the
 * latest of the given dimension (0 for any). Null, with a report, if there is none. */
const RegionDecl *infer_cells(Checker *checker, const Expr *probe, int dimension, Span span);

/* statement.c */

Flow check_statements(Checker *checker, Block block);

/* The same in a scope of their own, which starts with a copy of `first` if that is not null. */
Flow check_block(Checker *checker, Block block, const Binding *first);

/* Ends the names declared since `outer`, but not the values given to a `var` from outside. */
void close_scope(Checker *checker, Binding *outer);
Action *add_action(Checker *checker, ActionKind kind, Span span);

/* What `set` does with a value that has been checked. */
void add_change(Checker *checker, Destination destination, const Expr *value, Span span);

bool calls_builtin(Checker *checker, const Syntax *syntax, const char *name);

/* Reads `u`, `u[1]`, `dt(u)` or `k`. False, with a report, if it is nothing that can be given a
 * value. */
bool check_destination(Checker *checker, const Syntax *syntax, Destination *destination);

/* declaration.c */

void check_declaration(Checker *checker, const Statement *statement);

/* A text as it is when the run starts, with the params that the run is given; or null. */
const char *initial_text(Checker *checker, const Expr *text);

/* A new variable that is given the value here. Checkpoints hold it by its name, which is in
 * parentheses if the user did not give it, and null if it does not outlast the statement. */
Expr *store(Checker *checker, const char *name, const Expr *value, Span span);
Action *add_assignment(Checker *checker, const Variable *variable, const Expr *value, Span span);

/* control.c */

Binding loop_variable(const Statement *loop, const Expr *value);
Flow check_if(Checker *checker, const Statement *statement);
Flow check_for(Checker *checker, const Statement *statement);
void check_while(Checker *checker, const Statement *statement);

/* Opens a loop; the caller puts the position back. */
void enter_loop(Checker *checker, Span span);
void break_unless(Checker *checker, const Expr *condition, Span span);

/* Lets the run be saved here, if it can be. The analysis may be null. */
void add_pause(Checker *checker, const Statement *statement, const Analysis *analysis);

/* equation.c */

extern const char *const OVER_OPTIONS[2];
void check_over(Checker *checker, const Statement *statement);
void add_lines(Checker *checker, const Expr *equation, Span span, Lines *lines);

/* node_lines.c */

void check_fix(Checker *checker, const Statement *statement);
void check_tie(Checker *checker, const Statement *statement);
void check_pointwise(Checker *checker, const Statement *statement);

/* coupling.c */

/* An equation or a coupling. */
const Expr *as_equations(Checker *checker, const Expr *value, Span span);

/* solve.c */

void check_solve(Checker *checker, const Statement *statement);

/* What a name's value means here: in the block of `harmonic` or `modes`, an unknown is its
 * amplitude. */
const Expr *amplitude_or_value(Checker *checker, const Expr *value);

/* output.c */

void check_print(Checker *checker, const Statement *statement);
void check_check(Checker *checker, const Statement *statement);

/* file_output.c */

void check_file_output(Checker *checker, const Statement *statement);

/* broken.c */

const Expr *check_broken_formula(Checker *checker, const Syntax *syntax);
Flow check_broken_statement(Checker *checker, const Statement *statement);

/* Gives the statement's name, if it has one, a value that causes no further reports. */
void declare_as_broken(Checker *checker, const Statement *statement);

/* Whether a brace lacks its partner, so that the statements may belong to another block. */
bool has_loose_brace(Block block);

/* Whether a statement stands between a broken one, which may lack a '{', and a stray '}'. */
bool has_lost_its_block(Block block, int place);

/* module.c */

void check_import(Checker *checker, const Statement *statement);

#endif
