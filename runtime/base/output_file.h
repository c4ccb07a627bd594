/* Files that appear whole or not at all. */
#ifndef SIM_BASE_OUTPUT_FILE_H
#define SIM_BASE_OUTPUT_FILE_H

#include "base/context.h"

/* Writes a file's content, in the C locale. It need not test its writes: the stream's state is
 * tested afterwards. */
typedef SimStatus FileWriter(Context *context, FILE *stream, const void *content);

/* For a content that is a text. */
FileWriter sim_write_text;

/* Creates missing folders, writes under a temporary name and renames. After a failure, an earlier
 * file of that name is as it was and no temporary file remains. A device or a pipe is written to
 * directly. */
SimStatus sim_output_write(Context *context, const char *path, FileWriter *writer,
                           const void *content);

/* The same, and the file is on the disk before it takes the place of the earlier one. Its temporary
 * name is always the same, so a writer that is killed leaves nothing that the next does not remove.
 */
SimStatus sim_output_write_durably(Context *context, const char *path, FileWriter *writer,
                                   const void *content);

/* Creates missing folders, and fails now if that call could not write there later. */
SimStatus sim_output_prepare(Context *context, const char *path);

/* Waits until a file or a folder is on the disk, where the system allows that. */
void sim_sync_path(const char *path);

/* Creates a folder and its missing parents, with `mode` less the umask. */
SimStatus sim_make_folders(Context *context, const char *path, unsigned mode);

#endif
