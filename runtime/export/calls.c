/* The calls that give a host a residual, a Jacobian or its action. */
#include "base/reals.h"
#include "export/adapter.h"

#include <string.h>

int sim_export_version(const SimExport *library) {
    return library->version;
}

void sim_export_defaults(double *parameters, const SimExport *library) {
    memcpy(parameters, library->defaults, (size_t)library->parameter_slots.count * sizeof(double));
}

typedef struct Call {
    const double *parameters;
    size_t count;
    const double *inputs, *directions;
    double *results;
} Call;

/* All results are delivered even if some are not finite, so that the host can see which. */
static SimStatus evaluate(Call call, SimExportRole role, const SimExportTerm *term) {
    Room room __attribute__((cleanup(sim_room_release)));
    SIM_TRY(sim_room_prepare(&room, term, role, call.parameters, 0));
    const size_t rows = (size_t)term->row_count;
    const size_t size = role == SIM_EXPORT_JACOBIAN ? rows * rows : rows;
    Lanes lanes;
    lanes.term = term;
    lanes.room = &room;
    bool finite = true;
    for (size_t done = 0; done < call.count; done += (size_t)lanes.count) {
        const double *inputs = call.inputs + done * (size_t)term->input_size;
        double *results = call.results + done * size;
        SIM_TRY(sim_take_lanes(&lanes, role, inputs, call.count - done));
        sim_run_lanes(&lanes, inputs, call.directions ? call.directions + done * rows : NULL);
        (role == SIM_EXPORT_JACOBIAN ? sim_deliver_matrices : sim_deliver_vectors)(&lanes, results);
        finite &= sim_all_finite(results, (size_t)lanes.count * size);
    }
    return finite ? SIM_OK : SIM_SOLVE_FAILED;
}

SimStatus sim_export_residual_batch(const double *parameters, size_t count, const double *inputs,
                                    double *residuals, const SimExportTerm *term) {
    return evaluate((Call){parameters, count, inputs, NULL, residuals}, SIM_EXPORT_RESIDUAL, term);
}

SimStatus sim_export_jacobian_batch(const double *parameters, size_t count, const double *inputs,
                                    double *jacobians, const SimExportTerm *term) {
    return evaluate((Call){parameters, count, inputs, NULL, jacobians}, SIM_EXPORT_JACOBIAN, term);
}

SimStatus sim_export_action_batch(const double *parameters, size_t count, const double *inputs,
                                  const double *directions, double *images,
                                  const SimExportTerm *term) {
    return evaluate((Call){parameters, count, inputs, directions, images}, SIM_EXPORT_ACTION, term);
}

SimStatus sim_export_residual(const double *parameters, const double *input, double *residual,
                              const SimExportTerm *term) {
    return sim_export_residual_batch(parameters, 1, input, residual, term);
}

SimStatus sim_export_jacobian(const double *parameters, const double *input, double *jacobian,
                              const SimExportTerm *term) {
    return sim_export_jacobian_batch(parameters, 1, input, jacobian, term);
}

SimStatus sim_export_action(const double *parameters, const double *input, const double *direction,
                            double *image, const SimExportTerm *term) {
    return sim_export_action_batch(parameters, 1, input, direction, image, term);
}
