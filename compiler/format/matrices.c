/* Lines up tuples that stand one below the other, with signs to the left of their column:
 *
 *     ((1, 0,       0),
 *      (0, cos(a), -sin(a)))
 */
#include "format/passes.h"

typedef struct Cell {
    Piece *first;
    int spaces; /* that alignment adds before it */
} Cell;

typedef struct Row {
    const Piece *opening;
    LIST(Cell) cells;
    int shift; /* the spaces that it has gained so far */
} Row;

typedef LIST(Row) Rows;

/* It has no cells unless the piece opens a tuple that is on one line and in no label. */
static Row read_row(Arena *arena, Piece *opening) {
    Row row = {.opening = opening};
    if (!opens_tuple(opening))
        return row;
    for (const Piece *piece = opening + 1; piece <= opening->closing; piece++)
        if (piece->starts_line || piece->label_gap)
            return row;
    for (Piece *piece = opening + 1; piece != opening->closing; piece = next_sibling(piece))
        if (piece == opening + 1 || piece[-1].kind == TOKEN_COMMA)
            PUSH(arena, row.cells, (Cell){.first = piece});
    return row;
}

/* What opens the next row, past any unit; null if no line starts with that below this row. */
static Piece *piece_below(const Row *row) {
    Piece *after = next_sibling(row->opening);
    if (after->kind == TOKEN_OPEN_BRACKET)
        after = next_sibling(after);
    const bool is_below = after->kind == TOKEN_COMMA && after[1].starts_line &&
                          after[1].column == row->opening->column;
    return is_below ? after + 1 : NULL;
}

static Rows read_rows(Arena *arena, Piece *opening) {
    Rows rows = {0};
    do {
        const Row row = read_row(arena, opening);
        if (row.cells.count == 0 || (rows.count > 0 && row.cells.count != rows.items->cells.count))
            break;
        PUSH(arena, rows, row);
        opening = piece_below(&row);
    } while (opening);
    return rows;
}

static int unsigned_column(const Row *row, int cell) {
    const Piece *first = row->cells.items[cell].first;
    return first->column + row->shift + is_sign(first);
}

static void align_column(Rows rows, int cell) {
    int column = 0;
    for (int i = 0; i < rows.count; i++)
        column = SIM_MAX(column, unsigned_column(&rows.items[i], cell));
    for (Row *row = rows.items; row < rows.items + rows.count; row++) {
        row->cells.items[cell].spaces = column - unsigned_column(row, cell);
        row->shift += row->cells.items[cell].spaces;
    }
}

static bool all_fit(Rows rows) {
    for (const Row *row = rows.items; row < rows.items + rows.count; row++) {
        const Piece *last = row->opening;
        while (!last[1].starts_line)
            last++;
        if (end_column(last) + row->shift > LINE_WIDTH)
            return false;
    }
    return true;
}

static void align_rows(Arena *arena, Rows rows) {
    const int count = rows.items->cells.count;
    for (int k = 0; k < count; k++)
        align_column(rows, k);
    if (!all_fit(rows))
        return;
    for (int i = 0; i < rows.count; i++)
        for (int k = 0; k < count; k++) {
            const Cell *cell = &rows.items[i].cells.items[k];
            cell->first->gap = arena_format(arena, "%s%*s", cell->first->gap, cell->spaces, "");
        }
}

void align_matrices(Arena *arena, Pieces pieces) {
    for (int i = 0; i < pieces.count; i++) {
        const Rows rows = read_rows(arena, &pieces.items[i]);
        if (rows.count < 2)
            continue;
        align_rows(arena, rows);
        i = (int)(rows.items[rows.count - 1].opening->closing - pieces.items);
    }
}
