/* The Greek letters, for languages that must spell them out. */
#ifndef SIMC_SUPPORT_GREEK_H
#define SIMC_SUPPORT_GREEK_H

#include <stdint.h>

/* "rho", "Delta"; null for any other character. */
const char *greek_name(uint32_t code);

#endif
