/* Files that appear whole or not at all. */
#ifndef SIM_BASE_OUTPUT_FILE_H
#define SIM_BASE_OUTPUT_FILE_H

#include "base/context.h"

/* Writes a file's content, in the C locale. It need not test its writes: the stream's state is
 * tested afterwards. */
typedef SimStatus FileWriter(Context *context, FILE *stream, const void *content);

/* Creates missing folders, writes under a temporary name and renames. After a failure, an earlier
 * file of that name is as it was and no temporary file remains. A device or a pipe is written to
 * directly. */
SimStatus sim_output_write(Context *context, const char *path, FileWriter *writer,
                           const void *content);

/* Creates a folder and its missing parents, with `mode` less the umask. */
SimStatus sim_make_folders(Context *context, const char *path, unsigned mode);

#endif
