/* cmocka, and the assertions that it lacks. */
#ifndef TESTS_UNIT_EXPECT_H
#define TESTS_UNIT_EXPECT_H

#include "base/context.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define expect_ok(call) assert_int_equal(call, SIM_OK)

/* cmocka's own comparison rounds to single precision. */
static inline void expect_close(double actual, double expected, double tolerance) {
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%.17g is not within %g of %.17g", actual, tolerance, expected);
}

static inline void expect_same_point(const double actual[3], const double expected[3],
                                     double tolerance) {
    for (int k = 0; k < 3; k++)
        expect_close(actual[k], expected[k], tolerance);
}

static inline void expect_bad_input(SimStatus status, const Context *context, const char *words) {
    assert_int_equal(status, SIM_BAD_INPUT);
    if (!strstr(context->message, words))
        fail_msg("'%s' does not say '%s'", context->message, words);
}

#endif
