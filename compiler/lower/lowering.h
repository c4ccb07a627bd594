/* What the files of lower/ share, and those that export or explain what it makes. */
#ifndef SIMC_LOWER_LOWERING_H
#define SIMC_LOWER_LOWERING_H

#include "form/blame.h"
#include "form/expand.h"
#include "lower/lower.h"
#include "simpreview.h"

typedef LIST(int) Numbers;

/* Gives numbers to things in the order in which they are first needed. */
typedef struct Numbering {
    LIST(const void *) items, descriptions;
    Map numbers;
} Numbering;

typedef enum Sampling {
    SAMPLE_INTEGRAL,
    SAMPLE_EXTREMES,
    SAMPLE_NODES,
    SAMPLE_EVENLY,
    SAMPLE_CENTRE,
    SAMPLE_GIVEN
} Sampling;

/* One of the `over` lines that an integrand is the sum of. */
typedef struct Addend {
    Span span;
    const Node *integrand;
} Addend;

typedef struct Loan Loan; /* in borrow.c */

/* A formula's kernels for one combination of shapes; null for a role that it does not need. */
typedef struct Variant {
    Setting setting;
    Kernel *kernels[SIM_KERNEL_ROLES];
} Variant;

/* A formula as a statement asks for it. */
typedef struct Formula {
    Span span;
    Expansion expansion;
    const RegionDecl *region;
    Sampling sampling;
    int degree; /* of the rule or the nodes; -1: estimate it */
    bool partial;
    bool is_reduction;    /* an integrand that stands for one, and so is integrated as that is */
    FieldDecls updated;   /* that the values are Newton's step for */
    bool updates_at_once; /* one such step is enough */
    FieldDecls arguments; /* that count among its fields even if it does not read them */
    const FieldDecl *target;
    const FieldDecl *rule_field; /* whose nodes are the points of an integral; or null */
    Numbers components;          /* of the target, that the values are for */
    RegionDecls materials;
    Routine *prepare;
    LIST(Loan *) loans;
    int borrowed_count;
    FieldDecls optional; /* that live on a part, and are read only in some branches */
    Nodes reads;         /* for each of those, 1 where it is read */

    Nodes values;          /* for a kernel of values */
    const Node *integrand; /* for a kernel of the residual */
    LIST(Addend) addends;
    Coefficients residual, jacobian;
    bool symmetric;
    bool matrix_free;       /* it also has the kernels that stand in for the Jacobian's matrix */
    bool acts;              /* it has the first of them, the action, in any case */
    LIST(Variant) variants; /* once it has been described */
} Formula;

/* matrix_free.c: about the operations that the Jacobian's action takes at one point. */
double work_at_point(Arena *arena, const Formula *term);

typedef struct Library {
    Numbering statements; /* by their analyses */
    int writes_slot;
    Map refreshes; /* from a param to its Routine */
} Library;

typedef struct Lowering {
    Arena *arena;
    Diagnostics *diagnostics;
    const Model *model;
    Lowered *result;
    Image *image;
    int slot_count;
    Numbering meshes, regions, fields, tables, formulas, systems;
    Numbering thinned; /* the statements that have `every` */
    Numbering variables, pauses;
    Map analyses;     /* from an Analysis to its SimAnalysis */
    Map queries;      /* from an Expr to its SimQuery */
    Exprs reductions; /* the keys of that */
    ProgramKind kind;
    Library *library; /* null unless it is one */
    LIST(SimElementPreview *) element_previews;
    bool reads_reactions;
    int loops; /* how many enclose the action */
    LIST(SimPrint *) prints;
    Texts print_names;
} Lowering;

/* lower.c */

Lowering *start_lowering(Diagnostics *diagnostics, const Model *model);

/* describe.c */

/* -1 for null. */
int number_of(Lowering *lowering, Numbering *numbering, const void *item);
void describe_place(Lowering *lowering, SimPlace *place, Span span);
void describe_item(Lowering *lowering, SimItem *item, const char *name, const Expr *value,
                   int slot);
void describe_suspects(Lowering *lowering, const Blame *blame, int *count,
                       const SimSuspect *const *suspects);
void describe_numbers(Lowering *lowering, SimNumbers *field, Numbers numbers);
void describe_fields(Lowering *lowering, SimNumbers *description, FieldDecls fields);

/* value.c */

int take_slots(Lowering *lowering, int count);
Step *add_step(Lowering *lowering, Steps *steps, StepKind kind);
void add_call(Lowering *lowering, Steps *steps, const char *function, const void *argument);
Routine *new_routine(Lowering *lowering, const char *name);

/* Appends the steps that compute the reductions, and gives nodes that read their results. */
Nodes lower_reductions(Lowering *lowering, Dag *dag, Nodes nodes, Steps *steps);

/* The same for the components of a value, which must turn out to be real. */
Nodes lower_value(Lowering *lowering, Expansion *expansion, const Expr *expr, Steps *steps);

/* The same for a value of the program, with a step that stops the run if it is not finite. */
Nodes lower_finite(Lowering *lowering, const Expr *expr, Span span, Steps *steps);
void store_value(Lowering *lowering, const Expr *expr, Span span, int slot, Steps *steps);

/* Stores the value in fresh slots, and describes them. */
void store_item(Lowering *lowering, SimItem *item, const char *name, const Expr *expr, Span span,
                Steps *steps);

/* formula.c */

Formula *new_formula(Lowering *lowering, Span span, const RegionDecl *region, Sampling sampling);
Nodes lower_in_formula(Lowering *lowering, Formula *formula, const Expr *expr);

/* The same for real nodes without `dt` and `old`. */
Nodes lower_nodes_in_formula(Lowering *lowering, Formula *formula, Nodes nodes);

/* Numbers a finished formula. One on points is moved to the members that will hold them. */
SimTerm term_of(Lowering *lowering, Formula *formula);

/* The fields of the terminals that have one of the bits `has`. */
FieldDecls fields_under(Arena *arena, Nodes roots, unsigned has);

/* The integrand, or else the values. */
Nodes formula_roots(const Formula *formula);

/* Generates its kernels. */
void describe_formula(Lowering *lowering, Formula *formula, SimFormula *description);

/* The same for a finished formula that no program will run. */
void lower_alone(Lowering *lowering, Formula *formula);

/* Whether it is on the cell that a global field has to itself. */
bool is_nowhere(const Formula *formula);

/* optional.c */

/* Fills in `optional` and `reads`, given all of the formula's fields. Returns the others. */
FieldDecls find_optional_fields(Arena *arena, Formula *formula, FieldDecls fields);

/* global.c */

/* Appends the steps that fetch the global fields, and gives nodes that read them from slots. */
Nodes lower_globals(Lowering *lowering, Dag *dag, Nodes nodes, Steps *steps);

/* sampling.c */

/* Of the polynomials that the fields and the cells' map are made of. */
int highest_degree(const MeshDecl *mesh, FieldDecls fields);

/* The field at whose nodes a line is lumped, or whose integration points it reads; or null. */
const FieldDecl *rule_field_of(Arena *arena, const Line *line);

/* Whether a line with this degree and such a field is integrated as the formula is. */
bool has_rule(const Formula *formula, int degree, const FieldDecl *field);

/* Fills in the setting's points. False, with a report, if none will serve. */
bool choose_points(Lowering *lowering, const Formula *formula, Setting *setting);

/* borrow.c */

/* Puts borrowed values in place of the fields and the materials of other meshes, in all parts of a
 * finished formula. */
void borrow_from_other_meshes(Lowering *lowering, Formula *formula);

/* What a borrowed value is in the mesh that lends it. */
const Terminal *lent_terminal_of(const Formula *formula, const Terminal *borrowed);

/* Also adds the fields and the regions that the loans read. */
void describe_loans(Lowering *lowering, const Formula *formula, SimFormula *description,
                    Numbers *fields, Numbers *regions);

/* setting.c */

typedef LIST(Setting) Settings;

/* One for each combination of shapes that the formula can meet, without points. None, with a
 * report, if it makes no sense on its region. */
Settings settings_for(Lowering *lowering, const Formula *formula, FieldDecls fields, Nodes nodes);

/* geometry.c */

void describe_geometry(Lowering *lowering, const MeshDecl *mesh, Steps *prepare,
                       SimMesh *description);

/* mesh.c */

void describe_mesh(Lowering *lowering, const MeshDecl *mesh, SimMesh *description);

/* table.c */

void describe_table(Lowering *lowering, const TableDecl *table, SimTable *description);

/* constraint.c */

void lower_assignment(Lowering *lowering, SimAssignment *assignment, Destination destination,
                      const Expr *value, Span span);

/* system.c */

typedef struct SystemUse SystemUse; /* in system.h */

void describe_system(Lowering *lowering, const SystemUse *use, SimSystem *description);

/* analysis.c */

void lower_solve(Lowering *lowering, const Action *action, Steps *steps);

/* The system's number, as `assembly` fills it. */
int number_of_assembled(Lowering *lowering, const System *system);

/* file_output.c */

void lower_file_output(Lowering *lowering, const Action *action, Steps *steps);

/* catalogue.c */

/* Notes that the program gives a variable a value. */
void note_variable(Lowering *lowering, const Variable *variable);
const Routine *lower_defaults(Lowering *lowering);

/* Once all else has been described. */
void describe_catalogue(Lowering *lowering, const Routine *defaults, SimProgram *program);

/* library.c */

/* Takes a `solve` statement and the reports after it from the start of `rest`; gives how many. */
int lower_statement_with_stops(Lowering *lowering, Actions rest, Steps *steps);
void lower_solve_with_stops(Lowering *lowering, const Action *action, Steps *steps);

/* Gives the steps that are taken if the host has named a folder. */
Steps *if_files_are_wanted(Lowering *lowering, Steps *steps);
void lower_refreshes(Lowering *lowering);

/* Once all else has been described. */
const SimLibrary *describe_library(Lowering *lowering, const SimProgram *program);

/* preview.c */

/* Without any output, and with one round of each loop. */
Actions previewed_actions(Arena *arena, Actions actions);

/* In place of the call of the analysis's `function`. */
void preview_solve(Lowering *lowering, const LoweredSolve *solve, const char *function,
                   Steps *steps);
void preview_unsolved(Lowering *lowering, Steps *steps);

/* Once all systems have been described. */
void finish_previews(Lowering *lowering);

/* action.c */

void lower_actions(Lowering *lowering, Actions actions, Steps *steps);

#endif
