/* The one place where users' files are found, read and decoded. */
#ifndef SIM_BASE_INPUT_FILE_H
#define SIM_BASE_INPUT_FILE_H

#include "base/pool.h"

typedef struct InputFile {
    const char *path;
    char *bytes; /* followed by a NUL that `size` does not count */
    size_t size;
} InputFile;

/* The first of `folders` that holds `name` gives the path; an absolute name stands for itself.
 * The failure lists where it looked. */
SimStatus sim_input_find(Pool *pool, const char *name, const char *const *folders, int folder_count,
                         const char **path);

/* Reads the whole file. A byte-order mark is dropped and UTF-16 becomes UTF-8; all else is kept,
 * so this serves formats that hold binary data. */
SimStatus sim_input_read(Pool *pool, const char *path, InputFile *file);

/* The same, and then the text is mended, and CRLF and CR become LF. */
SimStatus sim_input_read_text(Pool *pool, const char *path, InputFile *file);

/* Replaces a NUL-terminated text that is not UTF-8 by one that is, as `sim_utf8_mend` makes it. */
SimStatus sim_input_mend(Pool *pool, char **text, size_t *size);

#endif
