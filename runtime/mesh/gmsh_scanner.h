/* The words and numbers of a .msh file, in either encoding.
 *
 * The first failure sticks: it leaves its message and status, and every later read yields 0. So a
 * caller reads a whole record and tests the status once. `what` completes "expected ...".
 */
#ifndef SIM_MESH_GMSH_SCANNER_H
#define SIM_MESH_GMSH_SCANNER_H

#include "base/input_file.h"

typedef struct GmshText {
    const char *start;
    size_t length;
} GmshText;

typedef struct GmshScanner {
    Context *context;
    const InputFile *file;
    const char *next, *end;
    const char *item; /* where the last word or number began; a failure points there */
    GmshText section; /* the open section's name, without its $ */
    bool in_binary;   /* numbers are binary from here to the end of the section */
    bool binary_file, swapped;
    size_t size_bytes; /* the width of the writer's size_t */
    SimStatus status;
} GmshScanner;

/* Returns the scanner's status, which is no longer SIM_OK. */
SimStatus sim_gmsh_fail(GmshScanner *scanner, const char *format, ...) SIM_PRINTF(2);

bool sim_gmsh_text_is(GmshText text, const char *string);

/* Moves past the next line that starts with $. False at the end of the file. */
bool sim_gmsh_open_section(GmshScanner *scanner);
void sim_gmsh_close_section(GmshScanner *scanner);
void sim_gmsh_skip_section(GmshScanner *scanner);

/* Marks the place where a binary file turns from text to binary numbers. */
void sim_gmsh_begin_data(GmshScanner *scanner);

/* In text, checks that the record that began at `start` has used up its line. */
void sim_gmsh_end_record(GmshScanner *scanner, const char *start, const char *kind);

/* Without the blanks at either end. */
GmshText sim_gmsh_rest_of_line(GmshScanner *scanner);

int sim_gmsh_int(GmshScanner *scanner, const char *what);
int sim_gmsh_dimension(GmshScanner *scanner);
int64_t sim_gmsh_size(GmshScanner *scanner, const char *what);

/* A count of `items`, refused unless the rest of the file could hold `numbers` numbers for each.
 * So memory may be allocated by it. */
Index sim_gmsh_count(GmshScanner *scanner, const char *items, int numbers);

/* Finite. The calling thread must be in the C locale. */
double sim_gmsh_real(GmshScanner *scanner, const char *what);
void sim_gmsh_skip_reals(GmshScanner *scanner, int count, const char *what);

#endif
