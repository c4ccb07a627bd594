#include "explain/findings.h"

#include <stdlib.h>
#include <string.h>

static double next_number(const char **text) {
    char *end = NULL;
    const double number = strtod(*text, &end);
    *text = end + (*end == ' ');
    return number;
}

static FoundBlock read_block(Arena *arena, const char *text) {
    FoundBlock block;
    int *const members[] = {&block.part,   &block.order, &block.row,
                            &block.column, &block.rows,  &block.columns};
    for (size_t i = 0; i < SIM_COUNT_OF(members); i++)
        *members[i] = (int)next_number(&text);
    double *entries = NEW_ARRAY(arena, double, block.rows *block.columns);
    for (int i = 0; i < block.rows * block.columns; i++)
        entries[i] = next_number(&text);
    block.entries = entries;
    return block;
}

static void note(Arena *arena, Finding *finding, const char *word, const char *rest) {
    if (strcmp(word, "size") == 0) {
        finding->size = next_number(&rest);
    } else if (strcmp(word, "pace") == 0) {
        finding->pace = next_number(&rest);
    } else if (strcmp(word, "singular") == 0) {
        finding->is_singular = true;
    } else if (strcmp(word, "vertex") == 0) {
        Vertex vertex;
        for (int k = 0; k < 3; k++)
            vertex.at[k] = next_number(&rest);
        PUSH(arena, finding->vertices, vertex);
    } else if (strcmp(word, "block") == 0) {
        PUSH(arena, finding->blocks, read_block(arena, rest));
    } else {
        *(strcmp(word, "solver") == 0   ? &finding->solver
          : strcmp(word, "reason") == 0 ? &finding->reason
                                        : &finding->failure) = rest;
    }
}

/* A last line without an end is from a preview that was cut short. */
Finding finding_in(Arena *arena, const char *reports, int analysis, int system) {
    Finding finding = {.size = -1};
    for (const char *end; (end = strchr(reports, '\n')) != NULL; reports = end + 1) {
        const size_t length = strcspn(reports, " \n");
        const char *rest = reports + length;
        if (next_number(&rest) == analysis && next_number(&rest) == system && rest <= end)
            note(arena, &finding, arena_text(arena, reports, length),
                 arena_text(arena, rest, (size_t)(end - rest)));
    }
    return finding;
}
