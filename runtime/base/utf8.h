/* Makes UTF-8 of text from outside, so that all that is printed or written is valid. */
#ifndef SIM_BASE_UTF8_H
#define SIM_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* Writes one to four bytes, and gives their number. */
size_t sim_utf8_encode(uint32_t code, char *bytes);

/* The bytes in the first character of a NUL-terminated text; 0 if they are not UTF-8. */
size_t sim_utf8_length(const char *text);

/* Copies `size` bytes, which a NUL follows, taking those that are not UTF-8 for Windows-1252. Gives
 * the size of the copy, which adds no NUL. With a null `copy` it only measures. */
size_t sim_utf8_mend(const char *text, size_t size, char *copy);

#endif
