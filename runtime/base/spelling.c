#include "base/spelling.h"

#include "base/context.h"

#include <string.h>

enum { MAX_LETTERS = 64, MAX_EDITS = 3 };

typedef struct Letters {
    uint32_t at[MAX_LETTERS];
    int count;
} Letters;

/* Covers the alphabets of formulas: ASCII and Greek. */
static uint32_t lower_case(uint32_t letter) {
    const bool capital = (letter >= 'A' && letter <= 'Z') || (letter >= 0x391 && letter <= 0x3A9);
    return capital ? letter + 0x20 : letter;
}

/* False if the name is too long to compare. */
static bool read_letters(const char *name, Letters *letters) {
    letters->count = 0;
    for (const unsigned char *byte = (const unsigned char *)name; *byte;) {
        if (letters->count == MAX_LETTERS)
            return false;
        uint32_t letter = *byte++;
        if (letter >= 0xC0)
            for (letter &= 0x1F; (*byte & 0xC0) == 0x80; byte++)
                letter = letter << 6 | (*byte & 0x3FU);
        letters->at[letters->count++] = lower_case(letter);
    }
    return true;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int edit_distance(const Letters *a, const Letters *b) {
    int edits[MAX_LETTERS + 1][MAX_LETTERS + 1];
    for (int i = 0; i <= a->count; i++)
        for (int j = 0; j <= b->count; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            int best = edits[i - 1][j - 1] + (a->at[i - 1] != b->at[j - 1]);
            best = SIM_MIN(best, SIM_MIN(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a->at[i - 1] == b->at[j - 2] && a->at[i - 2] == b->at[j - 1])
                best = SIM_MIN(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    return edits[a->count][b->count];
}

void sim_spelling_offer(Spelling *spelling, const char *candidate) {
    Letters written;
    Letters offered;
    if (strcmp(spelling->written, candidate) == 0 || !read_letters(spelling->written, &written) ||
        !read_letters(candidate, &offered))
        return;
    /* Any letter is one edit from any other, so a single letter may differ only in case. */
    const int longer = SIM_MAX(written.count, offered.count);
    const int allowed = written.count <= 1 ? 0 : SIM_MIN(longer / 3, MAX_EDITS);
    const int distance = edit_distance(&written, &offered);
    if (distance <= allowed && (!spelling->best || distance < spelling->distance)) {
        spelling->best = candidate;
        spelling->distance = distance;
    }
}
