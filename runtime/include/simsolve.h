/* The part of a program's description (simprogram.h) that says what to solve, and how. */
#ifndef SIMSOLVE_H
#define SIMSOLVE_H

#include "simprogram.h"

/* Some components of a field repeat on the region `from` what they are on its translate `to`. */
typedef struct SimTie {
    SimPlace place;
    int field;
    SimNumbers components;
    int from, to;
} SimTie;

/* Unknowns at integration points that are solved for point by point. The formula's values are
 * Newton's step for the components of the fields, in order. */
typedef struct SimLocal {
    int formula;
    SimNumbers fields;
    bool linear;
} SimLocal;

struct SimSystem {
    const char *name;
    SimNumbers unknowns; /* of its matrix, and so not the local ones */
    bool linear, symmetric;
    bool branches;   /* on its unknowns, as contact does */
    bool lags;       /* the Jacobian leaves out a reduction of an unknown */
    bool is_complex; /* its kernels give the part that SIM_SLOT_IMAGINARY chooses */
    int term_count, fix_count, tie_count, local_count;
    const SimTerm *terms;
    const SimAssignment *fixes;
    const SimTie *ties;
    const SimLocal *locals;
    /* The terms whose Jacobians do not read the unknowns, and all that those do read. They need be
     * assembled again only when some of that has changed. */
    SimNumbers constant_terms, jacobian_slots, jacobian_fields;
    bool constant_jacobian; /* that is so of all terms and constraints */
};

typedef enum SimCouplingKind {
    SIM_COUPLING_SYSTEM,
    SIM_COUPLING_SEQUENCE,
    SIM_COUPLING_STAGGERED
} SimCouplingKind;

typedef enum SimRelaxation {
    SIM_RELAX_CONSTANT,
    SIM_RELAX_AITKEN,
    SIM_RELAX_QUASI_NEWTON
} SimRelaxation;

/* The arguments of `staggered`, counted from its first slot. */
enum {
    SIM_STAGGERED_TOLERANCE,
    SIM_STAGGERED_ITERATIONS,
    SIM_STAGGERED_FACTOR,
    SIM_STAGGERED_ARGUMENTS
};

typedef struct SimCoupling {
    SimPlace place;
    const char *name;
    SimCouplingKind kind;
    int system;
    int member_count;
    const struct SimCoupling *members;
    SimNumbers unknowns;  /* all of them, in the order of their declarations */
    SimNumbers inherited; /* those that an earlier member of its sequence has already advanced */
    SimNumbers iterated;  /* of `staggered`: those of its members after the first */
    SimRelaxation relaxation;
    int slot;
} SimCoupling;

typedef enum SimScheme {
    SIM_EULER,
    SIM_BDF2,
    SIM_CRANK_NICOLSON,
    SIM_NEWMARK,
    SIM_ALPHA
} SimScheme;

/* Checkpoints hold these by number. */
typedef enum SimSolverWish {
    SIM_SOLVER_AUTOMATIC,
    SIM_SOLVER_DIRECT,
    SIM_SOLVER_ITERATIVE
} SimSolverWish;

/* The slots of an analysis. They are 0 before it starts, but for the arguments that it is given.
 * Checkpoints hold them by number. */
enum {
    SIM_ANALYSIS_TOLERANCE,
    SIM_ANALYSIS_MAX_ITERATIONS,
    SIM_ANALYSIS_START, /* the time or the load */
    SIM_ANALYSIS_END,
    SIM_ANALYSIS_STEP,
    SIM_ANALYSIS_MAX_STEP,
    SIM_ANALYSIS_ACCURACY,
    SIM_ANALYSIS_RHO,
    SIM_ANALYSIS_COUNT, /* of load steps, frequencies or modes */
    SIM_ANALYSIS_NEAR,
    SIM_ANALYSIS_ARGUMENTS,
    SIM_ANALYSIS_RESULTS = 16, /* how many it has given */
    SIM_ANALYSIS_ENDED,        /* 1 once a call has found no more to give */
    SIM_ANALYSIS_REACHED,      /* the share of the load */
    SIM_ANALYSIS_WHOLE_STEPS,
    SIM_ANALYSIS_NEXT_STEP,
    SIM_ANALYSIS_JUMPS,    /* steps of the least size since one met the accuracy */
    SIM_ANALYSIS_DRIVEN,   /* 1 if the block changed what the equations read before the last step */
    SIM_ANALYSIS_LIST = 24 /* the frequencies; or the largest value yet of each unknown */
};

typedef struct SimAnalysis {
    SimPlace place;
    SimCoupling coupling;
    SimNumbers differential; /* the unknowns that stand under a `dt` */
    SimNumbers data;         /* the other fields whose rates or earlier values the equations read */
    int order;               /* the most `dt`s round one of them */
    SimScheme scheme;
    SimSolverWish solver;
    bool has_step, has_max_step, has_count, adapts;
    bool moves_boundary; /* a `fix` may change with time */
    int depth;           /* how many loops and blocks of analyses enclose it */
    int load_slot;
    int slot, list_size;
} SimAnalysis;

SimStatus sim_solve_steady(SimRun *run, const SimAnalysis *analysis);
SimStatus sim_solve_assembly(SimRun *run, const SimAnalysis *analysis);

/* Each call of these gives one more result, or else sets SIM_ANALYSIS_ENDED. */

SimStatus sim_solve_load_step(SimRun *run, const SimAnalysis *analysis);
SimStatus sim_solve_transient(SimRun *run, const SimAnalysis *analysis);
SimStatus sim_solve_harmonic(SimRun *run, const SimAnalysis *analysis);
SimStatus sim_solve_modes(SimRun *run, const SimAnalysis *analysis);
SimStatus sim_solve_buckling(SimRun *run, const SimAnalysis *analysis);

#endif
