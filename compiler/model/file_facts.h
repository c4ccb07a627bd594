/* All that the checker needs to know of a file that holds a mesh or shapes. */
#ifndef SIMC_MODEL_FILE_FACTS_H
#define SIMC_MODEL_FILE_FACTS_H

#include "mesh/mesh.h"
#include "support/arena.h"

typedef struct FileQuestion {
    const char *path;
    bool of_shapes; /* it is a CAD file, of which only the two dimensions are found */
    int dimension;  /* of the space, if the program gives it; else 0 */
} FileQuestion;

/* The members are those of a MeshDecl. */
typedef struct FileFacts {
    const char *fault; /* why the file cannot be read; or null */
    int dimension, cell_dimension, degree;
    unsigned shapes;
    LIST(Group) groups;
} FileFacts;

FileFacts read_file_facts(Arena *arena, FileQuestion question);

#endif
