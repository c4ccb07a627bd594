/* What the files that export kernels share. They fill two things side by side: the interface that
 * the host sees, and the image (simexport.h) that tells the adapter how to serve it. */
#ifndef SIMC_EXPORT_EXPORTER_H
#define SIMC_EXPORT_EXPORTER_H

#include "base/fingerprint.h"
#include "export/identifier.h"
#include "export/interface.h"
#include "lower/system.h"
#include "model/excerpt.h"
#include "simexport.h"
#include "support/text.h"

typedef struct Exporter {
    Arena *arena;
    Lowering *lowering; /* whose own result is thrown away */
    Lowered *result;
    Image *image;
    SimExport *library;
    Interface interface;
    Texts stems; /* that the names of terms and laws start with */
    Texts symbols;
    Fingerprint tables; /* of the rows that are built in */
    Record *parameters;
    Section *cells;
    Exprs roots; /* under which the variables are that kernels may read */
} Exporter;

/* export.c */

Section *add_section(Exporter *exporter, const char *comment);

/* "NAME_stem_suffix", with a number after it if it has been given out before. */
const char *symbol_for(Exporter *exporter, const char *stem, const char *suffix);

/* Declares a function, which calls `callee` with its own arguments and then `subject`. */
void add_function(Exporter *exporter, Section *section, Function function, const char *callee,
                  const void *subject);

/* The same for one member and for a batch; the parameters come before these operands. */
void add_calls(Exporter *exporter, Section *section, const char *name, const char *callee,
               const SimExportTerm *term, int count, const Operand *operands);

/* "plate.sim:12" */
const char *short_place(Arena *arena, Span span);

/* A region's name as a part of an identifier, without that of its mesh. */
const char *region_word(Arena *arena, const RegionDecl *region);

/* cells.c: each adds a table to the interface if it is new, and gives its name. */

const char *node_table(Exporter *exporter, SimShape shape, SimElement description);
const char *part_table(Exporter *exporter, SimShape shape, int dimension);

/* layout.c */

/* An array of a member's struct: a field, the coordinates or a datum of the cell, on one side. */
typedef struct Array {
    SimInputKind kind;
    const FieldDecl *field;
    const RegionDecl *region;
    int side;
    int offset, nodes, components;
    int first_row; /* of an unknown's values; else -1 */
} Array;

typedef LIST(const Variant *) Variants;

/* A formula's kernels for one combination of shapes, and the struct that feeds them. */
typedef struct Layout {
    const Formula *formula;
    Variants variants;
    const Setting *setting; /* of the first */
    Record *input;
    LIST(Array) arrays;
    int lead, part_offset;
    int row_count;
} Layout;

/* `unknowns` are those of the system that the formula is a term of. */
Layout lay_out_input(Exporter *exporter, const Formula *formula, Variants variants,
                     FieldDecls unknowns, const char *stem);

/* Null if the struct has none. */
const Array *find_array(const Layout *layout, SimInputKind kind, const void *source, int side);

/* The side whose coordinates give the size of a side's cell; -1 if the host must give it. */
int side_for_diameter(const Layout *layout, int side);

/* wiring.c */

SimExportTerm *describe_term(Exporter *exporter, const Layout *layout);

/* term.c, law.c */

void export_system(Exporter *exporter, const System *system);
void export_law(Exporter *exporter, const Law *law);

/* parameters.c */

/* Once every kernel is known: fills in the struct of parameters, and what follows from it. */
void describe_parameters(Exporter *exporter);

/* "in W/(m*K)", or null. */
const char *unit_remark(Arena *arena, Unit unit);

#endif
