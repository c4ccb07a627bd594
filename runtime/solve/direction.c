/* `fix dot(u, d) = g`. The facets round a node may each have their own unit vector d, so the line
 * gives the means b of g*d and A of outer(d, d): the normal equations A u = b. They hold along the
 * eigenvectors of A that stand out, which are one on a smooth wall, and more at an edge or corner.
 */
#include "solve/constraints.h"

#include <math.h>

/* Of the largest eigenvalue. Two facets that meet at more than 33 degrees make a corner. */
static const double CORNER = 0.09;

enum { SWEEPS = 8 };

/* Replaces a pair of vectors by the same turned through the angle that has this cosine and sine. */
static void turn(double *a, double *b, ptrdiff_t step, double cosine, double sine) {
    for (ptrdiff_t k = 0; k < 3 * step; k += step) {
        const double first = a[k];
        a[k] = cosine * first - sine * b[k];
        b[k] = sine * first + cosine * b[k];
    }
}

/* Jacobi's method, on 3 x 3 arrays by rows. The rows of `vectors` start as those of the identity.
 */
static void diagonalise(double *matrix, double *vectors) {
    for (int round = 0; round < 3 * SWEEPS; round++) {
        const ptrdiff_t p = round % 3, q = (round + 1) % 3;
        if (matrix[3 * p + q] == 0)
            continue;
        const double angle = atan(2 * matrix[3 * p + q] / (matrix[4 * q] - matrix[4 * p])) / 2;
        turn(matrix + 3 * p, matrix + 3 * q, 1, cos(angle), sin(angle));
        turn(matrix + p, matrix + q, 3, cos(angle), sin(angle));
        turn(vectors + 3 * p, vectors + 3 * q, 1, cos(angle), sin(angle));
        matrix[3 * p + q] = matrix[3 * q + p] = 0;
    }
}

SimStatus sim_fix_directions(const Constraints *constraints, int line, Index place, double least,
                             Eliminator *eliminator) {
    const SimAssignment *spec = &constraints->system->fixes[line];
    const NodeValues *nodes = &constraints->fixes[line].nodes;
    const int size = spec->components.count;
    const double *given = nodes->values + (ptrdiff_t)place * (size + size * size);
    const Index source = constraints->matrix->field_start[constraints->matrix->field_count] +
                         (Index)(given - constraints->given);
    double matrix[9] = {0}, vectors[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    for (int k = 0; k < size * size; k++)
        matrix[k / size * 3 + k % size] = given[size + k];
    diagonalise(matrix, vectors);
    const double largest = fmax(matrix[0], fmax(matrix[4], matrix[8]));
    for (ptrdiff_t k = 0; k < size; k++) {
        if (!(matrix[4 * k] > CORNER * largest))
            continue;
        Share terms[6];
        for (int c = 0; c < size; c++) {
            const double weight = vectors[3 * k + c];
            terms[c] = (Share){sim_unknown_at(constraints, spec->field, nodes->nodes[place],
                                              spec->components.items[c]),
                               weight};
            terms[size + c] = (Share){source + c, -weight / matrix[4 * k]};
        }
        SIM_TRY(sim_eliminate(eliminator, terms, 2 * size, least));
    }
    return SIM_OK;
}
