/* Reads the likely cause of a singular system from a vector that it takes to zero. */
#include "solve/solve.h"

#include <math.h>

/* Of a null vector's largest entry. */
static const double NEGLIGIBLE = 1e-6;

/* The part of a null vector that belongs to one field. */
typedef struct Mode {
    const Space *space;
    size_t components;
    const double *values;
    double (*positions)[3];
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

static bool is_vector(const Mode *mode) {
    return mode->components > 1 && mode->components == (size_t)mode->space->region->mesh->dimension;
}

/* How much two nodes differ. Of a vector, only along the line between them: a rigid motion keeps
 * their distance. */
static double strain(const Mode *mode, Index a, Index b) {
    double difference = 0, stretch = 0, distance = 0;
    for (size_t c = 0; c < mode->components; c++) {
        const double change = entry(mode, a, c) - entry(mode, b, c);
        const double apart = is_vector(mode) ? mode->positions[a][c] - mode->positions[b][c] : 0;
        difference = fmax(difference, fabs(change));
        stretch += change * apart;
        distance = hypot(distance, apart);
    }
    return distance > 0 ? fabs(stretch) / distance : difference;
}

/* Whether every member moves as a whole, and whether some do not move at all. */
static void survey(const Mode *mode, bool *rigid, bool *partial) {
    const Space *space = mode->space;
    *rigid = true;
    *partial = false;
    for (Index member = 0; member < space->region->count; member++) {
        const Index *nodes = space->member_nodes + space->member_start[member];
        const size_t count = space->member_start[member + 1] - space->member_start[member];
        double size = 0;
        for (size_t i = 0; i < count; i++) {
            for (size_t c = 0; c < mode->components; c++)
                size = fmax(size, fabs(entry(mode, nodes[i], c)));
            *rigid &= strain(mode, nodes[i], nodes[0]) < NEGLIGIBLE &&
                      strain(mode, nodes[i], nodes[count - 1]) < NEGLIGIBLE;
        }
        *partial |= size < NEGLIGIBLE;
    }
}

static void append_cause(Context *context, const char *name, const Mode *mode, const char *where) {
    bool rigid = false, partial = false;
    survey(mode, &rigid, &partial);
    if (rigid && partial)
        sim_append_message(
            context,
            ": nothing holds '%s' on the part of the mesh at %s\nhint: that part may not "
            "share nodes with the rest; connect it, or give it a 'fix'",
            name, where);
    else if (rigid && !is_vector(mode))
        sim_append_message(
            context,
            ": nothing holds '%s', so a constant can be added to it\nhint: add a condition "
            "such as 'fix %s = 0 on ...', on a boundary or at one point(...)",
            name, name);
    else if (rigid)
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
            "fields whose degrees are not stable together; a very slender body or an extreme "
            "contrast of materials "
            "also makes a system singular to working precision",
            name, where);
}

SimStatus sim_explain_singular(SimRun *run, const SimSystem *system, const SystemState *state) {
    SIM_SCRATCH(scratch, &run->context);
    const BlockMatrix *matrix = sim_assembler_matrix(state->assembler);
    const int place = strongest_field(system, matrix, &state->solver),
              field = system->unknowns.items[place];
    Mode mode = {.space = run->scene.fields[field].space,
                 .components = (size_t)matrix->components[place],
                 .values = sim_solver_null_vector(&state->solver) + matrix->field_start[place]};
    for (size_t i = 0; i < (size_t)mode.space->node_count * mode.components; i++) {
        mode.peak = fabs(mode.values[i]) > mode.largest ? (Index)(i / mode.components) : mode.peak;
        mode.largest = fmax(mode.largest, fabs(mode.values[i]));
    }
    SIM_TRY(sim_space_positions(&scratch, mode.space, &mode.positions));
    sim_set_message(&run->context, "the system of '%s' is singular", system->name);
    const char *name = run->scene.program->fields[field]->name;
    if (mode.space->family == SIM_GLOBAL)
        sim_append_message(&run->context, ": the equations do not determine '%s'", name);
    else
        append_cause(
            &run->context, name, &mode,
            sim_position_text(mode.space->region->mesh->dimension, mode.positions[mode.peak]).text);
    if (!system->linear)
        sim_append_message(&run->context,
                           "\nhint: the equation is nonlinear, so Newton's method may only be "
                           "unable to converge from the present values; 'set' gives it others");
    return SIM_SOLVE_FAILED;
}
