/* What a `solve` statement asks for. */
#ifndef SIMC_MODEL_ANALYSIS_H
#define SIMC_MODEL_ANALYSIS_H

#include "model/model.h"
#include "simsolve.h"
#include "support/map.h"

/* A global unknown that has the value of a reduction. */
typedef struct StandIn {
    const Expr *reduction;
    const FieldDecl *field;
} StandIn;

struct System {
    const char *name;
    Span span;
    Lines lines;
    FieldDecls unknowns; /* in the order of their declarations */
    LIST(StandIn) stand_ins;
    Map stand_in_of;     /* from a reduction to its field */
    bool lags;           /* a reduction of an unknown has no stand-in */
    const System *exact; /* the same with stand-ins, once that has been asked for */
};

typedef struct Coupling Coupling;

struct Coupling {
    SimCouplingKind kind;
    const char *name;
    Span span;
    const System *system;
    LIST(const Coupling *) members;
    FieldDecls unknowns;
    SimRelaxation relaxation;
    const Expr *arguments[SIM_STAGGERED_ARGUMENTS];
};

typedef enum AnalysisKind {
    ANALYSIS_STEADY,
    ANALYSIS_ASSEMBLY,
    /* Those that give many results, one for each call. */
    ANALYSIS_LOAD_STEPS,
    ANALYSIS_TRANSIENT,
    /* Those whose results are amplitudes. */
    ANALYSIS_HARMONIC,
    ANALYSIS_MODES,
    ANALYSIS_BUCKLING
} AnalysisKind;

struct Analysis {
    AnalysisKind kind;
    const Coupling *coupling;
    const Expr *arguments[SIM_ANALYSIS_ARGUMENTS]; /* null for 0 */
    const Expr *frequencies;
    bool has_count, has_scheme;
    SimSolverWish solver;
    SimScheme scheme;
    Span scheme_span;
    Destination load;
    const Expr *load_value;
    const Variable *slots; /* as simsolve.h lays them out */
};

/* "steady", "transient" */
const char *analysis_name(const Analysis *analysis);

#endif
