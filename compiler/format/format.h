/* Lays a program out in the one style of `simc fmt`. */
#ifndef SIMC_FORMAT_FORMAT_H
#define SIMC_FORMAT_FORMAT_H

#include "syntax/diagnostics.h"

/* The formatted text, with LF line ends. It has the source's tokens, statements, comments,
 * descriptions and labels, and formatting it again changes nothing. Null, with a report, if the
 * source has a syntax error or any of those would differ. */
const char *format_source(Diagnostics *diagnostics, const Source *source);

#endif
