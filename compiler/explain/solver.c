/* The solver that a run will choose. */
#include "explain/account.h"

static const char *fixed_choice(AnalysisKind kind) {
    switch (kind) {
    case ANALYSIS_ASSEMBLY:
        return "It is only assembled, so it has no solver.";
    case ANALYSIS_HARMONIC:
        return "It is factorised at each frequency, by a sparse direct solver.";
    case ANALYSIS_MODES:
    case ANALYSIS_BUCKLING:
        return "Arnoldi's method finds the eigenvalues nearest to a shift, with the sparse factors "
               "of the shifted matrix. A small problem goes to LAPACK whole.";
    default:
        return NULL;
    }
}

static const char *obstacle_in(const Account *account) {
    if (account->awaited)
        return arena_format(account->arena, "it reads %s, which an earlier solve finds",
                            account->awaited->name);
    return account->finding.failure ? account->finding.failure
                                    : "the program did not come to this statement";
}

void explain_solver(Account *account) {
    Arena *arena = account->arena;
    const Finding *finding = &account->finding;
    if (!account->analysis) {
        add_paragraph(account->document, "The program does not solve this equation.");
        return;
    }
    Text words = {.arena = arena};
    const char *fixed = fixed_choice(account->analysis->kind);
    if (finding->size >= 0)
        text_add(&words, "The matrix has %s, those that are held included.",
                 counted(arena, finding->size, "unknown"));
    if (fixed)
        text_join(&words, " ", "%s", fixed);
    else if (finding->solver)
        text_join(&words, " ", "The solver is: %s. It is chosen because %s.", finding->solver,
                  finding->reason);
    else if (finding->is_singular && !account->awaited)
        text_join(&words, " ",
                  "It is singular in the state that the solve starts from. A 'fix' or a term may "
                  "be missing.");
    else if (finding->size != 0)
        text_join(
            &words, " ",
            "A run gives a small system sparse factors, and a large one factors or multigrid, "
            "whichever promises to be faster. Which it is cannot be told without solving: %s.",
            obstacle_in(account));
    if (!fixed && finding->solver && account->awaited)
        text_add(&words, " A run may find otherwise, since %s.", obstacle_in(account));
    add_paragraph(account->document, "%s", text_of(&words));
}
