/* Stands in for mumps.c in a build without MUMPS. */
#include "direct/method.h"

const Method sim_mumps = {0};
