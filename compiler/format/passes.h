/* The formatter's passes, in their order. None moves a token or a comment: they only decide what
 * stands between those. */
#ifndef SIMC_FORMAT_PASSES_H
#define SIMC_FORMAT_PASSES_H

#include "format/piece.h"

enum { LINE_WIDTH = 100, INDENT = 2 };

/* Gives each piece its `gap`. */
void choose_gaps(Pieces pieces);

/* Starts a line at each statement and each '}', except within a statement that was written on one
 * line and fits there. Drops the blank lines that set nothing apart. */
void open_blocks(Pieces pieces);

/* Gives each piece its `column`, and breaks the lines that are too long. */
void break_lines(Pieces pieces);

/* Widens the gaps in rows that stand one below the other, so that their columns line up. */
void align_matrices(Arena *arena, Pieces pieces);

/* The text, with the comments put back. */
const char *write_pieces(Arena *arena, Pieces pieces);

#endif
