/* Reads the likely cause of a singular system from a vector that it takes to zero. */
#include "program/run.h"

#include <math.h>

/* The part of a null vector that belongs to one field. */
typedef struct Mode {
    const Space *space;
    size_t components;
    const double *values;
    double largest;
    Index peak; /* the node that has it */
} Mode;

static double entry(const Mode *mode, Index node, size_t component) {
    return mode->values[(size_t)node * mode->components + component] / mode->largest;
}

static int strongest_field(const SimSystem *system, const BlockMatrix *matrix,
                           const Solver *solver) {
    const double *vector = sim_solver_null_vector(solver),
                 *scales = sim_solver_column_scales(solver);
    int strongest = 0;
    double largest = 0;
    for (int place = 0; place < system->unknowns.count; place++)
        for (Index i = matrix->field_start[place]; i < matrix->field_start[place + 1]; i++) {
            strongest = fabs(vector[i] / scales[i]) > largest ? place : strongest;
            largest = fmax(largest, fabs(vector[i] / scales[i]));
        }
    return strongest;
}

/* The largest difference between two nodes of one member, and the share of members that move. */
static void survey(const Mode *mode, double *roughness, double *share) {
    const Space *space = mode->space;
    Index moving = 0;
    *roughness = 0;
    for (Index member = 0; member < space->region->count; member++) {
        const Index *nodes = space->member_nodes + space->member_start[member];
        double size = 0;
        for (size_t i = 0; i < space->member_start[member + 1] - space->member_start[member]; i++)
            for (size_t c = 0; c < mode->components; c++) {
                size = fmax(size, fabs(entry(mode, nodes[i], c)));
                *roughness =
                    fmax(*roughness, fabs(entry(mode, nodes[i], c) - entry(mode, nodes[0], c)));
            }
        moving += size > 1e-6;
    }
    *share = (double)moving / space->region->count;
}

static void append_cause(Context *context, const char *name, const Mode *mode, const char *where) {
    double roughness = 0, share = 0;
    survey(mode, &roughness, &share);
    const bool uniform = roughness<1e-6, smooth = mode->components> 1 && roughness < 1;
    if (share < 1 && (uniform || smooth))
        sim_append_message(
            context,
            ": nothing holds '%s' on the part of the mesh at %s\nhint: that part may not "
            "share nodes with the rest; connect it, or give it a 'fix'",
            name, where);
    else if (uniform)
        sim_append_message(
            context,
            ": nothing holds '%s', so a constant can be added to it\nhint: add a condition "
            "such as 'fix %s = 0 on ...', on a boundary or at one point(...)",
            name, name);
    else if (smooth)
        sim_append_message(
            context,
            ": nothing holds '%s', which can shift or turn as a whole\nhint: add 'fix' "
            "lines that stop every translation and rotation",
            name);
    else
        sim_append_message(
            context,
            ": the equations do not determine '%s' near %s\nhint: look for a missing 'fix' "
            "or term, a coefficient that is zero there, a rule of too low a degree, or a pair of "
            "fields whose degrees are not stable together",
            name, where);
}

SimStatus sim_explain_singular(SimRun *run, const SimSystem *system, const SystemState *state) {
    SIM_SCRATCH(scratch, &run->context);
    const BlockMatrix *matrix = sim_assembler_matrix(state->assembler);
    const int place = strongest_field(system, matrix, state->solver),
              field = system->unknowns.items[place];
    Mode mode = {.space = run->scene.fields[field].space,
                 .components = (size_t)matrix->components[place],
                 .values = sim_solver_null_vector(state->solver) + matrix->field_start[place]};
    for (size_t i = 0; i < (size_t)mode.space->node_count * mode.components; i++) {
        mode.peak = fabs(mode.values[i]) > mode.largest ? (Index)(i / mode.components) : mode.peak;
        mode.largest = fmax(mode.largest, fabs(mode.values[i]));
    }
    double(*positions)[3];
    SIM_TRY(sim_space_positions(&scratch, mode.space, &positions));
    sim_set_message(&run->context, "the system of '%s' is singular", system->name);
    append_cause(&run->context, run->scene.program->fields[field]->name, &mode,
                 sim_position_text(mode.space->region->mesh->dimension, positions[mode.peak]).text);
    if (!system->linear)
        sim_append_message(&run->context,
                           "\nhint: the equation is nonlinear, so Newton's method may only be "
                           "unable to converge from the present values; 'set' gives it others");
    return SIM_SOLVE_FAILED;
}
