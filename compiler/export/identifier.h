/* Names that C, C++ and Fortran all accept. */
#ifndef SIMC_EXPORT_IDENTIFIER_H
#define SIMC_EXPORT_IDENTIFIER_H

#include "model/model.h"

/* The words of any text, joined by underscores: "dt(ρ)" gives "dt_rho". Those equal to `dropped`,
 * which may be null, are left out. The result may be empty, or start with a digit. */
const char *words_of(Arena *arena, const char *text, const char *dropped);

/* The same, made fit to stand alone. */
const char *identifier_of(Arena *arena, const char *text);

/* The name, with a number after it if it is taken; it is then taken too. */
const char *fresh_name(Arena *arena, Texts *taken, const char *name, bool case_counts);

#endif
