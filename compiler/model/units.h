/* Units in the checker. Every node gets its unit from its operands' when it is made, so a built-in
 * that is put together from other nodes needs no rule of its own, and a new kind of node has the
 * unit of its first operand unless unit_inference.c says otherwise.
 *
 * A program whose main file writes no unit is not checked: literals in its modules are converted to
 * SI, but nothing here fails for a mismatch, and nothing is labelled.
 */
#ifndef SIMC_MODEL_UNITS_H
#define SIMC_MODEL_UNITS_H

#include "model/checker.h"

/* unit_inference.c */

/* Of a value with test functions, this is the unit of the terms that test its first field. */
Unit unit_of(const Expr *expr);
TestedUnits tested_units(Checker *checker, const Expr *expr);

/* Gives a new node its unit, or reports a mismatch and makes the node stand for that. */
void infer_unit(Checker *checker, Expr *expr);
void infer_query_unit(Checker *checker, Expr *expr);

/* Whether one tensor could hold all of these. */
bool units_agree(const Checker *checker, Exprs items);

/* unit_check.c */

/* The value, if it has this unit; else a report. Unknown values and all but tensors pass. */
const Expr *as_unit(Checker *checker, const Expr *expr, Unit unit, Span span);

/* The same for each of several values that share a unit, which starts free and is then the first
 * that they have. */
const Expr *as_common_unit(Checker *checker, const Expr *expr, Unit *unit, Span span);

/* The same for what a field or a variable is given. A variable that has held only a bare 0 takes
 * the value's unit; if that is still free, it does so once the value's own variables have one. */
const Expr *as_assigned(Checker *checker, const Expr *expr, Destination destination, Span span);

/* The same numbers, said to be in this unit. */
const Expr *with_unit(Checker *checker, const Expr *expr, Unit unit);
Expr *quantity_expr(Checker *checker, double number, Unit unit, Span span);

/* "W/(m*K)"; null for no unit, and in a program that is not checked. */
const char *unit_label(Checker *checker, Unit unit);

/* "is in W/(m*K)" or "has no unit". */
const char *describe_unit(Checker *checker, Unit unit);

/* What may mend a mismatch between two values, of which the second may be null. */
const char *unit_hint(Checker *checker, const Expr *a, const Expr *b, Unit ratio);

/* unit_lines.c */

/* What integrating over the region multiplies a unit by. */
Unit measure_unit(const RegionDecl *region);

/* Reports, at `span`, a line that tests a field in another unit than earlier lines do. */
void check_line_unit(Checker *checker, Lines earlier, const Line *line, Span span);

/* Notes that these lines are solved, which decides the units of their fields' reactions. */
void note_reaction_units(Checker *checker, Lines lines);
Unit reaction_unit(const Checker *checker, const FieldDecl *field);

/* unit_syntax.c */

bool writes_units(Block block);

/* `2 [mm]` or `[mm]`; and `-5 [degC]`, whose sign belongs to the number. */
bool is_quantity(const Syntax *syntax);
const Expr *check_quantity(Checker *checker, const Syntax *syntax);

/* Whether this reads as a unit, and cannot be a formula because it starts with no number's name. */
bool is_stray_unit(Checker *checker, const Syntax *syntax);

/* As `check_expr`, for a tolerance or the like: 0.1 [degC] is 0.1 K here. */
const Expr *check_difference(Checker *checker, const Syntax *syntax);

/* Reads an argument such as `x_unit = [degC]`, in which outside numbers are. False after a report.
 */
bool check_scale(Checker *checker, const Syntax *syntax, Scale *scale);

/* Reads a field's `unit =`, which may be null. False after a report. */
bool check_field_unit(Checker *checker, const Syntax *syntax, FieldDecl *field);

/* The unit in which a bare number on the command line is meant; null if any unit will do. */
const char *written_unit(Checker *checker, const Syntax *declaration, const Expr *value);

/* What `-D` gives a const in place of the declared value. A bare number is meant as for a param. */
const Expr *check_override(Checker *checker, const Syntax *syntax, const Syntax *declaration,
                           const Expr *declared);

/* Labels an item whose value has been checked, and converts that to its `in [unit]`, which may be
 * null. */
void express_item(Checker *checker, Item *item, const Syntax *unit);

#endif
