/* The whole of wall.sim as a library. Each thread solves a model of its own, for several values of
 * a param, and reads its field. */
#include "wall_model.h"

#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 2, CASES = 3 };

typedef struct Share {
    double h[CASES];
    double surface[CASES], coldest[CASES];
    SimStatus status;
} Share;

static SimStatus find_coldest(SimModel *model, double *coldest) {
    size_t nodes = 0;
    SimStatus status = sim_model_field_sizes(model, "T", &nodes, NULL, NULL);
    double *T = status == SIM_OK ? calloc(nodes, sizeof *T) : NULL;
    status = T ? sim_model_read_field(model, "T", nodes, T) : SIM_SOLVE_FAILED;
    for (size_t i = 0; status == SIM_OK && i < nodes; i++)
        *coldest = i == 0 || T[i] < *coldest ? T[i] : *coldest;
    free(T);
    return status;
}

/* A repeated solve keeps the mesh and the matrix's pattern, and starts from the last solution. */
static SimStatus solve_case(SimModel *model, Share *share, int i) {
    SimStatus status = sim_model_set(model, "h", 1, &share->h[i]);
    if (status == SIM_OK)
        status = sim_model_solve(model, "heat");
    if (status == SIM_OK)
        status = sim_model_get(model, "surface", 1, &share->surface[i]);
    return status == SIM_OK ? find_coldest(model, &share->coldest[i]) : status;
}

static void *solve_share(void *argument) {
    Share *share = argument;
    SimModel *model;
    share->status = wall_model_create(&model);
    if (share->status == SIM_OK)
        share->status = sim_model_use_threads(model, 1);
    for (int i = 0; i < CASES && share->status == SIM_OK; i++)
        share->status = solve_case(model, share, i);
    if (share->status != SIM_OK)
        fprintf(stderr, "%s\n", sim_model_message(model));
    sim_model_destroy(&model);
    return NULL;
}

int main(void) {
    Share shares[THREADS] = {{.h = {5, 10, 20}}, {.h = {40, 80, 160}}};
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++)
        if (pthread_create(&threads[k], NULL, solve_share, &shares[k]) != 0)
            return EXIT_FAILURE;
    int failures = 0;
    for (int k = 0; k < THREADS; k++) {
        pthread_join(threads[k], NULL);
        failures += shares[k].status != SIM_OK;
        for (int i = 0; i < CASES && shares[k].status == SIM_OK; i++)
            printf("h = %g\nsurface = %.10g K\ncoldest = %.10g K\n", shares[k].h[i],
                   shares[k].surface[i], shares[k].coldest[i]);
    }
    return failures > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
