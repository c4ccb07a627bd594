/* Finds the formulas whose text a program prints, or writes to its files. */
#ifndef SIMC_FORMAT_LABELS_H
#define SIMC_FORMAT_LABELS_H

#include "format/piece.h"

/* Sets the `label_gap` of the program's pieces. */
void mark_labels(Arena *arena, Block program, Pieces pieces);

#endif
