/* `table`, which makes a function of rows or of a file. A call of that function is the line
 * VALUE + SLOPE*(x - START), whose coefficients are looked up and are constant on a piece. So it
 * has its derivatives from the rules of arithmetic. */
#include "base/piecewise.h"
#include "model/table_arguments.h"
#include "model/units.h"

/* A table is called as a built-in is. */
typedef struct TableFunction {
    Builtin builtin;
    TableDecl table;
    const Expr *query; /* stands for the table at run time */
} TableFunction;

/* The piece that holds some x: a formula for its number, or else its coefficients. */
typedef struct Piece {
    const TableFunction *function;
    const Expr *number;
    const double *known;
    Span span;
} Piece;

static Piece piece_at(Checker *checker, const TableFunction *function, const Expr *x, Span span) {
    const Piecewise *known = &function->table.known;
    Piece piece = {.function = function, .span = span};
    double number = 0;
    if (known->pieces && known_number(checker, x, &number))
        piece.known = known->pieces + sim_piecewise_find(known, number) * known->piece_size;
    else
        piece.number = APPLY(checker, OP_PIECE, span, function->query, x);
    return piece;
}

static const Expr *coefficient(Checker *checker, const Piece *piece, int which) {
    if (piece->known)
        return number_expr(checker, piece->known[which], piece->span);
    return APPLY(checker, OP_COEFFICIENT, piece->span, piece->function->query, piece->number,
                 number_expr(checker, which, piece->span));
}

/* The part of the value that has this shape, and starts at component `first`. OP_CHAIN keeps it
 * finite where x is not. */
static const Expr *line_on(Checker *checker, const Piece *piece, const Expr *run, Shape shape,
                           int first) {
    const Span span = piece->span;
    if (shape.rank == 0)
        return APPLY(checker, OP_ADD, span, coefficient(checker, piece, PIECE_VALUE + 2 * first),
                     APPLY(checker, OP_CHAIN, span, run,
                           coefficient(checker, piece, PIECE_SLOPE + 2 * first)));
    const Shape item = shape_slice(shape, 1, shape.rank);
    Exprs items = {0};
    for (int i = 0; i < shape.extents[0]; i++)
        PUSH(checker->arena, items,
             line_on(checker, piece, run, item, first + i * shape_size(item)));
    return make_tuple(checker, items, span);
}

static const Expr *check_lookup(Checker *checker, const Call *call) {
    const TableFunction *function = (const TableFunction *)call->builtin;
    const Expr *x =
        as_unit(checker, call->values[0], function->table.x_unit, call->syntax[0]->span);
    x = with_unit(checker, x, NO_UNIT);
    const Piece piece = piece_at(checker, function, x, call->span);
    const Expr *run =
        APPLY(checker, OP_SUBTRACT, call->span, x, coefficient(checker, &piece, PIECE_START));
    return with_unit(checker, line_on(checker, &piece, run, function->table.shape, 0),
                     function->table.y_unit);
}

static bool take_numbers(Checker *checker, const Expr *value, double **numbers) {
    Exprs items;
    if (!items_of(checker, value, &items))
        return known_number(checker, value, (*numbers)++);
    for (int i = 0; i < items.count; i++)
        if (!take_numbers(checker, items.items[i], numbers))
            return false;
    return true;
}

/* Rows that are known now are judged now, and a call on a constant becomes a constant. Gives
 * null, or a failure. */
static const Expr *fold_rows(Checker *checker, TableFunction *function) {
    const Exprs arguments = function->table.arguments;
    const int components = shape_size(function->table.shape);
    const size_t count = (size_t)arguments.count / 2, width = (size_t)components + 1;
    double *rows = arena_array(checker->arena, count, width * sizeof *rows), *end = rows;
    for (int i = 0; i < arguments.count; i++)
        if (!take_numbers(checker, arguments.items[i], &end))
            return NULL;
    const size_t row = sim_piecewise_first_disorder(rows, count, components);
    if (row < count)
        return fail_with_hint(checker, arguments.items[2 * row]->span, SIM_DISORDER_HINT,
                              SIM_DISORDER_FORMAT, rows[(row - 1) * width], rows[row * width]);
    arena_require(checker->arena, sim_piecewise_create(&checker->arena->pool, rows, count,
                                                       components, &function->table.known));
    return NULL;
}

bool written_items(Checker *checker, const Expr *tuple, Exprs *items) {
    Exprs given;
    *items = (Exprs){0};
    if (!items_of(checker, origin_of(checker, tuple), &given))
        return false;
    for (int i = 0; i < given.count; i++) {
        const Expr *item = given.items[i];
        PUSH(checker->arena, *items, item->kind == EXPR_FIT ? item->operands.items[0] : item);
    }
    return given.count > 0;
}

static void add_item(Checker *checker, const Expr *item, Span span, Unit *unit, TableDecl *table) {
    PUSH(checker->arena, table->arguments,
         as_common_unit(checker, as_uniform(checker, item, span), unit, span));
}

static void add_row(Checker *checker, const Expr *x, const Expr *value, Span span,
                    TableDecl *table) {
    value = as_sized(checker, value, span);
    add_item(checker, as_scalar(checker, x, span), span, &table->x_unit, table);
    add_item(checker, value, span, &table->y_unit, table);
    if (value->shape.rank > table->shape.rank)
        table->shape = value->shape;
}

/* Several numbers after the x are a vector. */
static const Expr *take_rows(Checker *checker, Exprs rows, TableDecl *table) {
    Exprs items, first;
    if (rows.count == 1 && written_items(checker, rows.items[0], &items) &&
        written_items(checker, items.items[0], &first))
        rows = items;
    for (int i = 0; i < rows.count; i++) {
        const Span span = rows.items[i]->span;
        if (!written_items(checker, rows.items[i], &items) || items.count < 2)
            return fail(checker, span, "a row of a table is a pair (x, value), but this is %s",
                        describe(checker, rows.items[i]));
        const Exprs rest = {.items = items.items + 1, .count = items.count - 1};
        add_row(checker, items.items[0],
                rest.count == 1 ? rest.items[0] : make_tuple(checker, rest, span), span, table);
    }
    return NULL;
}

static const Expr *take_lists(Checker *checker, const Call *call, TableDecl *table) {
    Exprs xs, values;
    if (!call->values[TABLE_X] || !call->values[TABLE_Y] ||
        !written_items(checker, call->values[TABLE_X], &xs) ||
        !written_items(checker, call->values[TABLE_Y], &values))
        return fail_with_hint(checker, call->span,
                              "write table((0, 0), (1, 5)), or table(\"load.csv\")",
                              "a table needs rows, or a file");
    if (xs.count != values.count)
        return fail(checker, call->span, "'x' has %d items, but 'y' has %d", xs.count,
                    values.count);
    for (int i = 0; i < xs.count; i++)
        add_row(checker, xs.items[i], values.items[i], call->span, table);
    return NULL;
}

static const Expr *check_rows(Checker *checker, const Call *call, Exprs rows,
                              TableFunction *function) {
    TableDecl *table = &function->table;
    for (int i = rows.count > 0 ? TABLE_X : TABLE_X_UNIT; i <= TABLE_Y_UNIT; i++)
        if (call->syntax[i])
            return fail(checker, call->syntax[i]->span, "'%s' is for a column of a file",
                        call->builtin->parameters[i].name);
    const Expr *failure =
        rows.count > 0 ? take_rows(checker, rows, table) : take_lists(checker, call, table);
    if (failure)
        return failure;
    for (int i = 1; i < table->arguments.count; i += 2) {
        const Expr **value = &table->arguments.items[i];
        *value = as_shape(checker, *value, table->shape, (*value)->span);
    }
    failure = unknown_among(checker, call->span, table->arguments.count, table->arguments.items);
    return failure ? failure : fold_rows(checker, function);
}

static const Expr *check_table(Checker *checker, const Call *call) {
    TableFunction *function = NEW(checker->arena, TableFunction);
    TableDecl *table = &function->table;
    function->builtin = (Builtin){"table", check_lookup, 0, {REQUIRED("x", WANT_SCALAR)}};
    *table =
        (TableDecl){.x_unit = ANY_UNIT, .y_unit = ANY_UNIT, .checks_units = checker->checks_units};
    const Exprs unnamed = call->several;
    const bool from_file =
        call->values[TABLE_FILE] || (unnamed.count > 0 && unnamed.items[0]->type == TYPE_TEXT);
    const Expr *failure = from_file ? take_table_file(checker, call, table)
                                    : check_rows(checker, call, unnamed, function);
    if (failure)
        return failure;
    Expr *query = new_query(checker, (Query){.kind = SIM_QUERY_TABLE, .table = table}, SCALAR_SHAPE,
                            call->span, NULL, NULL);
    query->operands = table->arguments;
    function->query = query;
    return new_object(checker, TYPE_BUILTIN, call->span, &function->builtin);
}

const Builtin TABLE_BUILTINS[] = {
    {"table",
     check_table,
     0,
     {OPTIONAL("rows", WANT_SEVERAL), OPTIONAL("file", WANT_ANY), OPTIONAL("x", WANT_ANY),
      OPTIONAL("y", WANT_ANY), OPTIONAL("x_unit", WANT_SYNTAX), OPTIONAL("y_unit", WANT_SYNTAX)}},
    {0}};
