/* Numbers that read back exactly, and users' names that stay mere text. */
#ifndef SIM_OUTPUT_TEXT_H
#define SIM_OUTPUT_TEXT_H

#include <stdio.h>

/* 15 significant digits if they give back the same bits, else 17. */
void sim_put_number(FILE *stream, double value);

/* For an XML attribute or element. Control characters that XML cannot hold become U+FFFD. */
void sim_put_xml_text(FILE *stream, const char *text);

/* One cell, of `text` and then `suffix`, which must be plain. It is quoted where that is needed,
 * and starts with an apostrophe where a spreadsheet would take it for a formula. */
void sim_put_csv_text(FILE *stream, const char *text, const char *suffix);

#endif
