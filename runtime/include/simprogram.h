/* The contract between a compiled program and the runtime.
 *
 * A program is constant descriptions of its meshes, regions, fields and formulas, which name each
 * other by number (-1 for none), and native routines. All of its numbers live in one array of
 * slots: parameters, variables, loop counters, and the arguments and results of the actions below.
 * A text is held in a slot as its number.
 */
#ifndef SIMPROGRAM_H
#define SIMPROGRAM_H

#include "simkernel.h"
#include "simrt.h"
#include "simtime.h"

#include <stdbool.h>

/* The slots that every program has. */
enum {
    SIM_SLOT_RESUME, /* where the program's routine goes on: 0 at first, -1 once it has ended */
    SIM_SLOT_TIME,
    SIM_SLOT_ITERATIONS,
    SIM_SLOT_JACOBIAN_SECONDS,
    SIM_SLOT_RESIDUAL_SECONDS,
    /* What the block of an analysis can ask for. The frame orders a series of results: it is the
     * time, the frequency, the mode's number or the load. */
    SIM_SLOT_FRAME,
    SIM_SLOT_STEP,
    SIM_SLOT_MODE,
    SIM_SLOT_FREQUENCY,
    SIM_SLOT_EIGENVALUE, /* real part, imaginary part: what `dt` multiplies an amplitude by */
    SIM_SLOT_TIME_STEP = SIM_SLOT_EIGENVALUE + 2,
    SIM_SLOT_OLD_TIMES, /* from age 1 on */
    /* What an analysis tells kernels before it calls them. */
    SIM_SLOT_WEIGHTS = SIM_SLOT_OLD_TIMES + SIM_MAX_AGE, /* of dR/du, dR/du' and dR/du'' */
    SIM_SLOT_DIFFERENCES =
        SIM_SLOT_WEIGHTS + SIM_MAX_ORDER + 1,      /* of e - e1 and e1 - e2 in dt(e) */
    SIM_SLOT_OLD_SHARE = SIM_SLOT_DIFFERENCES + 2, /* of the last step in the trapezoidal rule */
    SIM_SLOT_IMAGINARY,   /* 1 for the imaginary part of a complex equation, 0 for the real one */
    SIM_SLOT_ABOUT_STATE, /* 1 for the Jacobian of a harmonic problem, 0 for its loads */
    /* What the next time step needs to know of the last. */
    SIM_SLOT_HISTORY,   /* how many steps have followed each other without a break */
    SIM_SLOT_OLD_STEPS, /* the sizes of the last two */
    SIM_SLOT_SOLVED_TIME = SIM_SLOT_OLD_STEPS + 2,
    SIM_SLOT_SOLVED_INPUTS, /* a hash of the equations and the values that they read */
    SIM_RESERVED_SLOTS
};

typedef SimStatus SimRoutine(SimRun *run, double *values);

typedef struct SimNumbers {
    int count;
    const int *items;
} SimNumbers;

typedef struct SimPlace {
    const char *position; /* "FILE:LINE:COLUMN" */
    const char *excerpt;  /* the source line and a caret */
} SimPlace;

/* Something with a name and a shape, whose components are counted with the last index fastest. */
typedef struct SimItem {
    const char *name;
    const char *unit; /* that its numbers are in; null for none */
    int slot;
    bool is_text;
    bool is_complex; /* `size` imaginary parts follow the real ones */
    int size, rank, extents[SIM_MAX_RANK];
} SimItem;

static inline size_t sim_item_count(const SimItem *item) {
    return (size_t)item->size * (1U + item->is_complex);
}

typedef struct SimParameter {
    SimItem item;
    int given_slot; /* 1 if the user gave a value */
    bool has_constant_default;
    const char *initial; /* the default, as it is written */
    const char *unit;    /* of a bare number that the user gives; null if any unit will do */
    const char *documentation;
} SimParameter;

/* An operation that can make a value not finite, and what to say if it did. */
typedef struct SimSuspect {
    SimPlace place;
    SimPlace user; /* where several lines were merged, the one that needs it; else no place */
    SimStatus status;
    const char *message;
} SimSuspect;

typedef struct SimMesh SimMesh;   /* in simmesh.h */
typedef struct SimTable SimTable; /* in simtable.h */

typedef enum SimRegionKind {
    SIM_REGION_CELLS,
    SIM_REGION_GROUP,    /* by `name`, or else by `number` */
    SIM_REGION_BOX_SIDE, /* `number` is twice the axis, plus 1 for the upper side */
    SIM_REGION_BOUNDARY,
    SIM_REGION_INTERIOR,
    SIM_REGION_INTERFACE,
    SIM_REGION_UNION,
    SIM_REGION_DIFFERENCE,
    SIM_REGION_WHERE, /* `formula` is the condition */
    SIM_REGION_POINT  /* `prepare` puts the position at `slot` */
} SimRegionKind;

typedef struct SimRegion {
    SimPlace place;
    const char *label;
    SimRegionKind kind;
    int mesh, dimension;
    bool is_points; /* positions in space, not members of the mesh */
    int left, right;
    const char *name;
    int number;
    int formula;
    SimRoutine *prepare;
    int slot;
} SimRegion;

typedef struct SimField {
    const char *name;
    SimElement element;
    int region, components;
    int base, copy;    /* of a view (simtime.h); else -1 and 0 */
    SimNumbers layout; /* which stored component each one of its value is */
    bool stands_in;    /* for a reduction of other unknowns, and so has no state of its own */
} SimField;

typedef enum SimKernelRole {
    SIM_KERNEL_VALUES,
    SIM_KERNEL_RESIDUAL,
    SIM_KERNEL_JACOBIAN,
    /* For solving without the Jacobian's matrix: all terms of a system have these three, or none.
     */
    SIM_KERNEL_ACTION,   /* the Jacobian times a direction, with blocks as of a residual */
    SIM_KERNEL_DIAGONAL, /* of the Jacobian, likewise */
    SIM_KERNEL_COARSE,   /* the Jacobian between the Lagrange functions of degree 1 */
    SIM_KERNEL_BLAME,    /* gives the number, from 1, of the guilty suspect */
    SIM_KERNEL_READS,    /* for each optional field, 1 where a branch that is taken reads it */
    SIM_KERNEL_ROLES
} SimKernelRole;

/* The kernels for one combination of shapes. A role that is not needed has no function. */
typedef struct SimVariant {
    SimShape shapes[SIM_MAX_SIDES];
    int parts[SIM_MAX_SIDES]; /* which part of each side the member is */
    SimKernel kernels[SIM_KERNEL_ROLES];
    int point_count;
    const double (*points)[3]; /* in the member; null without loans or optional fields */
    double action_work;        /* about the operations at all the points of one member */
} SimVariant;

/* Values of another mesh: a formula at points of that mesh, and where each of its components stands
 * among the values that are borrowed. */
typedef struct SimLoan {
    int formula;
    SimNumbers places;
} SimLoan;

/* Something to evaluate on each member of a region. */
typedef struct SimFormula {
    SimPlace place;
    int region;
    bool at_points;    /* on one point of a member, which is given at run time */
    bool may_be_empty; /* as a term of a system */
    bool partial;   /* it has no value, and no error, where a field that it reads does not live */
    int target;     /* a field: members on which it does not live are passed over */
    bool jumps;     /* it may differ between neighbours at a point that they share */
    int components; /* of its values */
    SimRoutine *prepare; /* computes the reductions that it reads; or null */
    int side_count;
    int side_regions[SIM_MAX_SIDES];
    bool beyond[SIM_MAX_SIDES]; /* the side is the second of its region's two cells at a facet */
    SimNumbers slots, fields, regions; /* all that it reads or tests */
    int own_field_count;               /* the fields after these are of other meshes */
    SimNumbers optional;               /* fields of a part, which are read only in some branches */
    SimNumbers materials;              /* their regions, earliest first */
    int borrowed_count, loan_count;
    const SimLoan *loans;
    int variant_count;
    const SimVariant *variants;
    int suspect_count;
    const SimSuspect *suspects;
} SimFormula;

typedef struct SimTerm {
    int formula;
    int points; /* the region, if it is one of points */
} SimTerm;

/* Gives values to some components of a field, at its nodes on a region. */
typedef struct SimAssignment {
    SimTerm value;
    int field;
    SimNumbers components;
    bool coupled; /* the value depends on the unknowns, and its formula has a Jacobian */
    /* It fixes a vector u in a direction d: the formula gives g*d, and then outer(d, d). */
    bool directed;
} SimAssignment;

typedef struct SimSystem SimSystem;       /* in simsolve.h */
typedef struct SimCatalogue SimCatalogue; /* in simcatalogue.h */

struct SimProgram {
    const char *source_folder;
    SimRoutine *run; /* returns at each pause, and goes on from there when called again */
    const SimCatalogue *catalogue;
    int slot_count;
    int variable_end; /* the slots from here on are given their values anew after each pause */
    bool reads_reactions;
    bool is_preview; /* see simpreview.h */
    int text_count, parameter_count, mesh_count, region_count, field_count, table_count,
        formula_count, system_count;
    const char *const *texts;
    const SimParameter *parameters;
    const SimMesh *const *meshes;
    const SimRegion *const *regions;
    const SimField *const *fields;
    const SimTable *const *tables;
    const SimFormula *const *formulas;
    const SimSystem *const *systems;
};

/* The actions that routines call. */

typedef enum SimQueryKind {
    SIM_QUERY_INTEGRAL,
    SIM_QUERY_MAXIMUM,
    SIM_QUERY_MINIMUM,
    SIM_QUERY_AT, /* the argument is the position */
    SIM_QUERY_DOFS,
    SIM_QUERY_VALUES, /* the stored components of a global field */
    SIM_QUERY_REACTION,
    SIM_QUERY_TABLE, /* the result stands for the table in lookups */
    SIM_QUERY_JOIN   /* the arguments are two texts or numbers, and the result is a text */
} SimQueryKind;

typedef struct SimQuery {
    SimPlace place;
    SimQueryKind kind;
    SimTerm term;
    int field, region, table;
    SimItem arguments[2];
    int result_slot;
} SimQuery;

SimStatus sim_query(SimRun *run, const SimQuery *query);

SimStatus sim_assign(SimRun *run, const SimAssignment *assignment);

typedef struct SimPrint {
    SimItem item; /* a text with no name is printed alone */
    bool repeats; /* the program may print this name more than once */
} SimPrint;

SimStatus sim_print(SimRun *run, const SimPrint *print);

/* Reports a check that failed. The items are the two sides; a plain condition has none. */
typedef struct SimFailedCheck {
    SimPlace place;
    int item_count;
    SimItem items[2];
    int tolerance_slot;
} SimFailedCheck;

SimStatus sim_report_check(SimRun *run, const SimFailedCheck *check);

/* Reports a value that is not finite. The slot holds the number, from 1, of the guilty suspect. */
typedef struct SimFailedValue {
    SimPlace place;
    int slot;
    int suspect_count;
    const SimSuspect *suspects;
} SimFailedValue;

SimStatus sim_report_value(SimRun *run, const SimFailedValue *value);

#endif
