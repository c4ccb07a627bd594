/* The formatter's check on its own work, so that a fault in it cannot cost a user's text. */
#ifndef SIMC_FORMAT_VERIFY_H
#define SIMC_FORMAT_VERIFY_H

#include "format/piece.h"

/* Whether `formatted` has the tokens, statements, comments, descriptions and labels of `before`.
 * If not, there is a report at the first place that differs. */
bool verify_formatted(Diagnostics *diagnostics, Pieces before, const char *formatted);

#endif
