/* The call that solves for a member's internal variables. Each member has an iteration of its own,
 * so its result does not depend on the others in a batch. */
#include "analysis/point_newton.h"
#include "export/adapter.h"

static size_t components_of(const SimExportTerm *term) {
    size_t components = 0;
    for (int i = 0; i < term->internal_count; i++)
        components += (size_t)term->internals[i].components;
    return components;
}

static void read_steps(const Lanes *lanes, const PointNewton *newton, int lane, double *steps) {
    const size_t width = (size_t)lanes->term->library->lanes;
    for (size_t point = 0; point < newton->count; point++)
        for (size_t c = 0; c < newton->components; c++)
            *steps++ = lanes->room->outputs[(c * newton->count + point) * width + (size_t)lane];
}

/* A value and its rates move together, by the weights of the Jacobian. */
static void advance(const Lanes *lanes, PointNewton *newton, double *steps, double *input) {
    const SimInternal *internals = lanes->term->internals,
                      *end = internals + lanes->term->internal_count;
    size_t first = 0;
    for (const SimInternal *own = internals; own < end; first += (size_t)own++->components)
        sim_gauge_field(newton, first, (size_t)own->components, input + own->offsets[0], steps);
    if (!sim_damp_steps(newton, steps))
        return;
    for (const SimInternal *own = internals; own < end; steps += own++->components)
        for (int order = 0; order <= SIM_MAX_ORDER; order++)
            if (own->offsets[order] >= 0)
                sim_add_steps(newton, (size_t)own->components,
                              lanes->room->slots[SIM_SLOT_WEIGHTS + order], steps,
                              input + own->offsets[order]);
}

/* The spare room has the steps of one member, and then the memory of each lane. */
static bool update_lanes(const Lanes *lanes, double *inputs) {
    const SimExportTerm *term = lanes->term;
    const size_t points = (size_t)term->point_count, components = components_of(term);
    double *steps = lanes->room->spare, *memory = steps + points * components;
    PointNewton newtons[SIM_LANES];
    for (int lane = 0; lane < lanes->count; lane++) {
        newtons[lane] = sim_point_newton(points, components, term->updates_at_once, memory);
        memory += sim_point_newton_room(points, components);
    }
    int converged = 0;
    for (int ended = 0; ended < lanes->count;) {
        sim_run_lanes(lanes, inputs, NULL);
        for (int lane = 0; lane < lanes->count; lane++) {
            PointNewton *newton = &newtons[lane];
            if (newton->ended)
                continue;
            read_steps(lanes, newton, lane, steps);
            advance(lanes, newton, steps, inputs + (ptrdiff_t)lane * term->input_size);
            ended += newton->ended;
            converged += newton->converged;
        }
    }
    return converged == lanes->count;
}

SimStatus sim_export_update_batch(const double *parameters, size_t count, double *inputs,
                                  const SimExportTerm *term) {
    const size_t points = (size_t)term->point_count, components = components_of(term);
    const size_t spare = points * components +
                         (size_t)term->library->lanes * sim_point_newton_room(points, components);
    Room room __attribute__((cleanup(sim_room_release)));
    SIM_TRY(sim_room_prepare(&room, term, SIM_EXPORT_UPDATE, parameters, spare));
    Lanes lanes = {.term = term, .room = &room};
    bool converged = true;
    for (size_t done = 0; done < count; done += (size_t)lanes.count) {
        double *own = inputs + done * (size_t)term->input_size;
        SIM_TRY(sim_take_lanes(&lanes, SIM_EXPORT_UPDATE, own, count - done));
        converged &= update_lanes(&lanes, own);
    }
    return converged ? SIM_OK : SIM_SOLVE_FAILED;
}

SimStatus sim_export_update(const double *parameters, double *input, const SimExportTerm *term) {
    return sim_export_update_batch(parameters, 1, input, term);
}
