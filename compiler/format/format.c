#include "format/format.h"

#include "format/passes.h"
#include "format/verify.h"

const char *format_source(Diagnostics *diagnostics, const Source *source) {
    Arena *arena = diagnostics->arena;
    Pieces pieces;
    if (!read_pieces(diagnostics, source, &pieces))
        return NULL;
    choose_gaps(pieces);
    open_blocks(pieces);
    break_lines(pieces);
    align_matrices(arena, pieces);
    const char *text = write_pieces(arena, pieces);
    return verify_formatted(diagnostics, pieces, text) ? text : NULL;
}
