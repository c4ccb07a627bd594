/* Takes the place of arnoldi.c in a build without ARPACK. */
#include "algebra/arnoldi.h"

bool sim_has_arnoldi(void) {
    return false;
}

SimStatus sim_arnoldi(Pool *pool, const Arnoldi *problem, InvariantSpace *space) {
    (void)problem, (void)space;
    return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                    "an eigenvalue problem of this size needs ARPACK; on Debian, install "
                    "libarpack2-dev and build simc again");
}
