/* What the files share that each explain one step of the method, for one system of one solve. */
#ifndef SIMC_EXPLAIN_ACCOUNT_H
#define SIMC_EXPLAIN_ACCOUNT_H

#include "explain/derive.h"
#include "explain/document.h"
#include "explain/findings.h"
#include "lower/system.h"

typedef struct Account {
    Arena *arena;
    Document *document;
    const Analysis *analysis; /* null for an equation that the program does not solve */
    const SimAnalysis *description;
    const SystemBuilder *builder;
    Finding finding;
    const Finding *earlier;   /* of the last account of the same lines; or null */
    const FieldDecl *awaited; /* a field that the matrix may need, and an earlier solve finds */
    Glossary *glossary;
    Derivation *linearisation;
    const Math *residual; /* its symbol */
    Map shown;            /* the symbols that have been explained */
    bool pads, freezes;   /* one of the formulas does */
} Account;

/* forms.c */

void explain_residual(Account *account);
void explain_linearisation(Account *account);

/* The symbol, or the text of the reduction that the field stands for. */
const Math *unknown_symbol(const Account *account, const FieldDecl *field);

/* schemes.c */

void explain_time(Account *account);

/* elements.c */

void explain_elements(Account *account);
void explain_blocks(Account *account);

/* "plate"; with its line if another term has that region, and with the shapes if it has several. */
const char *term_label(const Account *account, const Formula *term, const Setting *setting);

/* kernels.c, solver.c, element_matrix.c */

void explain_kernels(Account *account);
void explain_solver(Account *account);
void explain_element_matrix(Account *account);

#endif
