/* The state of one run of a program, and how it is brought up to date.
 *
 * Meshes, regions, fields and what is indexed on them are made when first needed, and again when
 * something that they were made from has changed. Each carries the time, on the run's own clock,
 * at which it was last made; 0 means never.
 */
#ifndef SIM_PROGRAM_RUN_H
#define SIM_PROGRAM_RUN_H

#include "analysis/newton.h"
#include "assembly/assembler.h"
#include "base/profile.h"
#include "direct/complex_solver.h"
#include "mesh/draft.h"
#include "program/journal.h"
#include "simmesh.h"
#include "simsolve.h"

typedef int64_t Stamp;

/* Memory that lives while anything needs it. A field keeps its old region, and that its old mesh,
 * until its values have been carried over. */
typedef struct Shared {
    Pool pool;
    int users;
    struct Shared *needs;
} Shared;

/* A mesh as it was made from one set of arguments. */
typedef struct MeshEdition {
    const Mesh *mesh;
    MeshDraft draft; /* kept only by a run that saves itself */
} MeshEdition;

typedef struct MeshState {
    Shared *memory;
    Stamp made, checked;
    const MeshEdition *edition;
    double *arguments; /* that it was made from */
    bool restored;     /* from a checkpoint: its arguments are those that are next computed */
} MeshState;

typedef struct RegionState {
    Shared *memory;
    Stamp made, checked;
    const MeshEdition *edition;
    Stamp evaluated;   /* when its condition or position last was */
    double *arguments; /* the slots that went into that */
} RegionState;

/* The copies of a field that only the runtime reads follow those of simtime.h. */
enum {
    SIM_COPY_SOLVED = SIM_COPY_VIEWS, /* the values as the last time step left them */
    SIM_COPY_PSEUDO_ACCELERATION,     /* of the generalised-α method */
    /* Of the last solve for the field: the residual, and each value's Fixity. They are not
     * carried over to another mesh. */
    SIM_COPY_REACTION,
    SIM_COPY_FIXED,
    SIM_COPY_COUNT
};

typedef enum Fixity {
    FIXITY_FREE,
    FIXITY_BOUND,     /* a `fix` line acts on it */
    FIXITY_PRESCRIBED /* and gives it a value that depends on no unknown */
} Fixity;

typedef struct FieldState {
    Shared *memory;
    double *copies[SIM_COPY_COUNT]; /* null until they are needed; a view has none */
    Stamp made, changed;
    const MeshEdition *edition; /* null for a view */
    double (*positions)[3];     /* of its nodes, once they have been needed */
} FieldState;

typedef struct FormulaState {
    Pool pool;
    Stamp made;
    const Sweep *sweep;
} FormulaState;

typedef struct TableState TableState;   /* in tables.c */
typedef struct Constraints Constraints; /* in solve/constraints.h */

typedef struct SystemState {
    Pool pool;
    Stamp made;
    const Sweep **sweeps;
    Assembler *assembler;
    Assembler *coarse_assembler; /* or null */
    double *residual;            /* as it was last assembled */
    Stamp assembled;

    Pool constraint_pool;
    Stamp constrained;
    Constraints *constraints;

    Solver solver;
    Factors factors;
    Stamp reviewed;          /* when it was last asked whether those are current */
    double *jacobian_slots;  /* their values then */
    double **constant_parts; /* of the matrix: the sum of its constant terms */
    bool keeps_constant;     /* those are current */
    ComplexSolver *complex_solver;
    int last_local;               /* that was solved for */
    Approach described;           /* last, by --profile */
    const SimAnalysis *previewed; /* last */

    Pool spectrum_pool;
    Stamp spectrum_made;
    const SimAnalysis *spectrum_owner;
    struct Spectrum *spectrum; /* whose vectors are in all the unknowns, not the reduced ones */
} SystemState;

/* The analysis whose progress is shown. Times are in seconds. */
typedef struct Progress {
    const SimAnalysis *analysis;
    double since, first_share, last_share;
    double due;
} Progress;

typedef struct Printed {
    const SimPrint *print;
    double *values;
} Printed;

/* A file that has been read, by the name that the program gave. */
typedef struct Input {
    const char *name;
    Fingerprint content;
} Input;

typedef struct RunOptions {
    const char *output_folder; /* or null */
    bool json, profile;
    bool saves;        /* it keeps what a checkpoint needs */
    bool keeps_latest; /* of what is printed under each name */
    FILE *errors;
    FILE *results, *progress; /* or null */
} RunOptions;

struct SimRun {
    Context context;
    RunOptions options;
    Pool pool;
    Scene scene;
    Profile profile;
    Progress progress;

    Stamp clock;
    /* While a solve is under way, its start. What has been checked since then stays as it is, even
     * if it depends on the unknowns. */
    Stamp pinned_since;
    MeshState *meshes;
    RegionState *regions;
    FieldState *fields;
    FormulaState *formulas;
    SystemState *systems;
    TableState *tables;

    const char **texts;
    size_t text_count, text_capacity;
    double *settings; /* the slots at the start, with the params that were given */
    Input *inputs;
    size_t input_count, input_capacity;
    Printed *printed; /* kept for --json, which a restart may ask for too */
    size_t printed_count, printed_capacity;
    int failed_checks;
    Journal journal;
};

/* run.c */

/* The run must not move, and must be released whatever this returns. */
SimStatus sim_run_start(SimRun *run, const SimProgram *program);
void sim_run_release(SimRun *run);

/* The value that stands for a text in a slot. */
SimStatus sim_text_number(SimRun *run, const char *text, double *number);
const char *sim_text_in(const SimRun *run, int slot);

/* Seeks a user's file in the source's folder, beside the executable, and in the working folder. */
SimStatus sim_find_input(const SimRun *run, Pool *pool, const char *name, const char **path);

/* For a file that the run is about to read: a restart must find it the same. `content` may be null.
 */
SimStatus sim_note_input(SimRun *run, const char *name, const char *path, Fingerprint *content);

SimStatus sim_shared_create(SimRun *run, Shared *needs, Shared **shared);
void sim_shared_release(Shared **shared);

/* Whether the last check of something must stand. */
bool sim_is_pinned(const SimRun *run, Stamp checked);

/* Copies values, and tells whether any differed. */
bool sim_take_arguments(double *kept, const double *slots, int count);

/* meshes.c, regions.c, fields.c: each brings one thing up to date. */

SimStatus sim_refresh_mesh(SimRun *run, int mesh);
SimStatus sim_refresh_region(SimRun *run, int region);
SimStatus sim_refresh_field(SimRun *run, int field);

/* Fails unless a mesh has the shapes and the groups that the program was compiled for. */
SimStatus sim_check_mesh(SimRun *run, int number, const Mesh *mesh, const char *path);

/* Either may be null. */
bool sim_same_members(const Region *a, const Region *b);

/* How many values a fresh field has. */
size_t sim_field_size(const SimRun *run, int field);

/* A copy of a fresh field that is no view. At first, earlier values are the present ones, and all
 * else is 0. */
SimStatus sim_field_copy(SimRun *run, int field, int copy, double **values);

/* Notes that the values of a field, or of one of its copies, are no longer what they were. */
void sim_field_changed(SimRun *run, int field);

/* Null if the mesh lacks it. */
const Group *sim_find_group(const Mesh *mesh, const SimRegion *region);

/* Fails if a region has nothing in it. */
SimStatus sim_require_members(SimRun *run, int region, const SimPlace *place);

/* generation.c */

SimStatus sim_draft_geometry(SimRun *run, Pool *pool, int mesh, MeshDraft *draft);

#endif
