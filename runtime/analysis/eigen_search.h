/* Finds every eigenvalue in a growing disc about a shift.
 *
 * One run of Arnoldi's method may miss copies of a repeated eigenvalue. So each further run starts
 * afresh on what is left of the space, and the greatest eigenvalue that it sees there tells how far
 * out nothing is missing. A small problem is solved whole.
 */
#ifndef SIM_ANALYSIS_EIGEN_SEARCH_H
#define SIM_ANALYSIS_EIGEN_SEARCH_H

#include "algebra/dense.h"
#include "analysis/eigenpairs.h"

typedef struct EigenSearch {
    ShiftInvert inverse;
    bool singular; /* 0 may be an eigenvalue */

    /* The result so far. The caller may reorder the pairs. */
    Eigenpair *pairs;
    int count;
    double radius;      /* no eigenvalue nearer to the shift is missing; infinite if none is */
    int stalled_rounds; /* about this shift, in which nothing converged */

    Pool pool, basis_pool, pair_pool;
    DenseMatrix basis, images; /* of an invariant space, orthonormal; and the operator's of them */
    double complex *shares;    /* work space, one for each vector of the basis */
    int sound_count;           /* of its eigenvalues, those that are not spurious */
    double largest;            /* the size of the greatest of them */
} EigenSearch;

/* Declares a search that is closed when its scope is left. */
#define SIM_EIGEN_SEARCH(name) EigenSearch name __attribute__((cleanup(sim_search_close))) = {0}

SimStatus sim_search_open(Context *context, const Pencil *pencil, EigenSearch *search);
void sim_search_close(EigenSearch *search);

/* Forgets what was found, and starts again about this shift, or beside it if it is an eigenvalue.
 */
SimStatus sim_search_about(EigenSearch *search, double complex shift);

/* One round: shows that nothing is missing within `radius`, or else seeks `more` eigenvalues. It
 * fails after several stalled rounds. */
SimStatus sim_search_widen(EigenSearch *search, double radius, int more);

/* Appends copies of pairs, whose vectors have `size` entries. */
SimStatus sim_spectrum_append(Pool *pool, Index size, const Eigenpair *pairs, int count,
                              Spectrum *spectrum);

#endif
