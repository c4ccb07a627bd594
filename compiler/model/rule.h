/* The options `degree` and `rule` of an `over` line or an integral. */
#ifndef SIMC_MODEL_RULE_H
#define SIMC_MODEL_RULE_H

#include "model/checker.h"

/* Either may be null. Gives a degree, -1 to estimate one, or RULE_NODAL; false after a report. */
bool check_rule(Checker *checker, const Syntax *degree, const Syntax *rule, int *result);

/* Appends a line. One that is lumped becomes a line for each field that it tests. */
void add_by_rule(Checker *checker, Line line, Lines *lines);

#endif
