/* Numbers that read back exactly, and users' names that stay mere text. */
#ifndef SIM_OUTPUT_TEXT_H
#define SIM_OUTPUT_TEXT_H

#include "base/pool.h"

SimStatus sim_format(Pool *pool, const char **text, const char *format, ...) SIM_PRINTF(3);

/* Either may be null. */
bool sim_same_text(const char *a, const char *b);

/* In any case. The extension starts with its dot. */
bool sim_has_extension(const char *path, const char *extension);

/* 15 significant digits if they give back the same bits, else 17. */
void sim_put_number(FILE *stream, double value);

/* For an XML attribute or element. Control characters that XML cannot hold become U+FFFD. */
void sim_put_xml_text(FILE *stream, const char *text);

/* One cell. It is quoted where that is needed, and starts with an apostrophe where a spreadsheet
 * would take it for a formula. */
void sim_put_csv_text(FILE *stream, const char *text);

#endif
