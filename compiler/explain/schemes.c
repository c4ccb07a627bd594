/* What an analysis makes of time. The formulas are those of runtime/analysis/scheme.c, for steps of
 * one size. */
#include "explain/account.h"

#include <string.h>

enum { MOST_FORMULAS = 6 };

typedef struct Both {
    const char *text, *latex;
} Both;

typedef struct Scheme {
    const char *words;
    Both formulas[MOST_FORMULAS];
    Both rate, acceleration; /* their weights */
} Scheme;

#define BACKWARD_DIFFERENCE                                                                        \
    {                                                                                              \
        "∂e/∂t ≈ (e[n+1] − e[n])/Δt",                                                              \
            "\\frac{\\partial e}{\\partial t} \\approx \\frac{e_{n+1} - e_n}{\\Delta t}"           \
    }

static const Scheme SCHEMES[] = {
    [SIM_EULER] =
        {"Backward Euler is of first order, and damps strongly. It solves the equations "
         "at the end of each step, and differences whatever stands under a dt as a whole:",
         {BACKWARD_DIFFERENCE},
         {"1/Δt", "\\frac{1}{\\Delta t}"},
         {"1/Δt²", "\\frac{1}{\\Delta t^2}"}},
    [SIM_BDF2] = {"BDF2 is of second order, and damps stiff parts. Its first step, which has no "
                  "earlier one, is taken in two stages. It solves the equations at the end of each "
                  "step, and differences whatever stands under a dt as a whole:",
                  {{"∂e/∂t ≈ (3 e[n+1] − 4 e[n] + e[n−1])/(2 Δt)",
                    "\\frac{\\partial e}{\\partial t} \\approx \\frac{3e_{n+1} - 4e_n + "
                    "e_{n-1}}{2\\Delta t}"}},
                  {"3/(2 Δt)", "\\frac{3}{2\\Delta t}"},
                  {"9/(4 Δt²)", "\\frac{9}{4\\Delta t^2}"}},
    [SIM_CRANK_NICOLSON] = {"Crank-Nicolson is of second order, and does not damp. In an equation "
                            "with a dt, every other term f is averaged over the step, which halves "
                            "its share of the Jacobian; an equation without one holds at its end.",
                            {BACKWARD_DIFFERENCE,
                             {"f ≈ (f[n+1] + f[n])/2", "f \\approx \\frac{f_{n+1} + f_n}{2}"}},
                            {"1/Δt", "\\frac{1}{\\Delta t}"},
                            {"2/Δt²", "\\frac{2}{\\Delta t^2}"}},
    [SIM_NEWMARK] = {"Newmark's average acceleration is of second order, and keeps a linear "
                     "problem's energy. It solves the equations at the end of each step, where the "
                     "rate v and the acceleration a of each field u are",
                     {{"v[n+1] = 2 (u[n+1] − u[n])/Δt − v[n]",
                       "v_{n+1} = \\frac{2(u_{n+1} - u_n)}{\\Delta t} - v_n"},
                      {"a[n+1] = 4 (u[n+1] − u[n])/Δt² − 4 v[n]/Δt − a[n]",
                       "a_{n+1} = \\frac{4(u_{n+1} - u_n)}{\\Delta t^2} - \\frac{4v_n}{\\Delta t} "
                       "- a_n"}},
                     {"2/Δt", "\\frac{2}{\\Delta t}"},
                     {"4/Δt²", "\\frac{4}{\\Delta t^2}"}},
    [SIM_ALPHA] = {"The generalised-alpha method is of second order, and a step leaves the share "
                   "rho of the highest frequencies. It solves the equations at the end of each "
                   "step. The rate v and the acceleration a of each field u follow from these, in "
                   "which A is a helper:",
                   {{"u[n+1] = u[n] + Δt v[n] + Δt² ((1/2 − β) A[n] + β A[n+1])",
                     "u_{n+1} = u_n + \\Delta t\\,v_n + \\Delta t^2((\\tfrac12 - \\beta)A_n + "
                     "\\beta A_{n+1})"},
                    {"v[n+1] = v[n] + Δt ((1 − γ) A[n] + γ A[n+1])",
                     "v_{n+1} = v_n + \\Delta t((1 - \\gamma)A_n + \\gamma A_{n+1})"},
                    {"(1 − α_f) a[n+1] + α_f a[n] = (1 − α_m) A[n+1] + α_m A[n]",
                     "(1 - \\alpha_f)a_{n+1} + \\alpha_f a_n = (1 - \\alpha_m)A_{n+1} + "
                     "\\alpha_m A_n"},
                    {"α_m = (2 ρ − 1)/(ρ + 1),  α_f = ρ/(ρ + 1)",
                     "\\alpha_m = \\frac{2\\rho - 1}{\\rho + 1},\\quad \\alpha_f = "
                     "\\frac{\\rho}{\\rho + 1}"},
                    {"γ = 1/2 − α_m + α_f,  β = (γ + 1/2)²/4",
                     "\\gamma = \\tfrac12 - \\alpha_m + \\alpha_f,\\quad \\beta = "
                     "\\tfrac14(\\gamma + \\tfrac12)^2"}},
                   {"γ/(β Δt)", "\\frac{\\gamma}{\\beta\\Delta t}"},
                   {"(1 − α_m)/((1 − α_f) β Δt²)",
                    "\\frac{1 - \\alpha_m}{(1 - \\alpha_f)\\beta\\Delta t^2}"}}};

static const char *pick(const Account *account, Both both) {
    return in_notation(account->document, both.text, both.latex);
}

static const char *worded(const Account *account, const char *text, const char *latex) {
    return in_words(account->document, in_notation(account->document, text, latex));
}

/* The weight, made fit to stand before a factor. */
static const char *as_factor(const Account *account, Both weight) {
    const char *factor = pick(account, weight);
    const bool is_loose =
        strchr(factor, '/') || *factor == '-' || strncmp(factor, "−", strlen("−")) == 0;
    return arena_format(account->arena, is_loose ? "(%s)%s" : "%s%s", factor,
                        pick(account, (Both){" ", "\\,"}));
}

static void add_weight(const Account *account, Both derivative, Both weight) {
    add_formula(account->document,
                arena_format(account->arena, "%s = %s%s", pick(account, derivative),
                             as_factor(account, weight), pick(account, (Both){"δu", "\\delta u"})),
                NULL);
}

static void add_weights(const Account *account, const char *lead, const char *stiffness, Both rate,
                        Both acceleration, int order) {
    Document *document = account->document;
    add_paragraph(document,
                  "%sSo the rates of the change of any field u are multiples of it:", lead);
    add_weight(account, (Both){"∂δu/∂t", "\\frac{\\partial\\,\\delta u}{\\partial t}"}, rate);
    Text matrix = {.arena = account->arena};
    text_add(&matrix, "%s + %sC", stiffness, as_factor(account, rate));
    if (order > 1) {
        add_weight(account, (Both){"∂²δu/∂t²", "\\frac{\\partial^2\\delta u}{\\partial t^2}"},
                   acceleration);
        text_add(&matrix, " + %sM", as_factor(account, acceleration));
    }
    add_paragraph(document,
                  "If %s the derivatives of the residual by the values%s, the system's matrix is",
                  order > 1 ? "K, C and M hold" : "K and C hold",
                  order > 1 ? ", the rates and the accelerations" : " and by the rates");
    add_formula(document, text_of(&matrix), NULL);
    add_lesson(document, "The letters of this step are its own, and not the program's.");
}

static void explain_steps(const Account *account) {
    const SimAnalysis *description = account->description;
    const Scheme *scheme = &SCHEMES[description->scheme];
    if (description->order == 0) {
        add_paragraph(account->document,
                      "No field stands under a dt, so each step is a steady solve "
                      "at its own time, in which old(e) is e at the last step.");
        return;
    }
    add_paragraph(account->document, "%s", scheme->words);
    for (int i = 0; i < MOST_FORMULAS && scheme->formulas[i].text; i++)
        add_formula(account->document, pick(account, scheme->formulas[i]), NULL);
    add_weights(account, "", description->scheme == SIM_CRANK_NICOLSON ? "K/2" : "K", scheme->rate,
                scheme->acceleration, description->order);
    if (description->adapts)
        add_paragraph(account->document, "The steps adapt to an estimate of their error, and the "
                                         "factors follow their changing sizes.");
}

static bool has_history(const System *system) {
    for (int i = 0; i < system->lines.count; i++)
        if (system->lines.items[i]->value && system->lines.items[i]->value->depends & ON_HISTORY)
            return true;
    return false;
}

static void explain_rest(const Account *account) {
    Document *document = account->document;
    if (has_history(account->builder->use.system))
        add_paragraph(document, "Nothing changes in time: every %s is 0, and old(e) is e.",
                      worded(account, "∂e/∂t", "\\partial e/\\partial t"));
    else
        add_paragraph(document, "The equations have no derivative in time.");
    if (account->analysis && account->analysis->kind == ANALYSIS_LOAD_STEPS)
        add_paragraph(document,
                      "The load is raised in steps, each of which starts from the solution "
                      "of the last. One that fails is cut to a quarter.");
    if (account->analysis && account->analysis->kind == ANALYSIS_BUCKLING)
        add_paragraph(
            document,
            "The Jacobian is taken as linear in the load, about the state without it. The "
            "load factors are those %s for which %s has a solution other than 0.",
            worded(account, "λ", "\\lambda"),
            worded(account, "(J₀ + λ J₁) δu = 0", "(J_0 + \\lambda J_1)\\,\\delta u = 0"));
}

void explain_time(Account *account) {
    const AnalysisKind kind = account->analysis ? account->analysis->kind : ANALYSIS_STEADY;
    if (!account->analysis && has_history(account->builder->use.system)) {
        add_paragraph(account->document, "The program does not solve this equation, so no scheme "
                                         "has been chosen for its derivatives in time.");
    } else if (kind == ANALYSIS_TRANSIENT) {
        explain_steps(account);
    } else if (kind == ANALYSIS_HARMONIC) {
        add_weights(account,
                    arena_format(account->arena,
                                 "The fields vary about their present state as %s. ",
                                 worded(account, "Re(δu exp(i ω t))",
                                        "\\mathrm{Re}(\\delta u\\,e^{i\\omega t})")),
                    "K", (Both){"i ω", "i\\omega"}, (Both){"−ω²", "-\\omega^2"}, SIM_MAX_ORDER);
        add_paragraph(account->document,
                      "That leaves one complex linear system for each frequency.");
    } else if (kind == ANALYSIS_MODES) {
        add_weights(
            account,
            arena_format(account->arena, "A mode is a free motion %s about the present state. ",
                         worded(account, "δu exp(λ t)", "\\delta u\\,e^{\\lambda t}")),
            "K", (Both){"λ", "\\lambda"}, (Both){"λ²", "\\lambda^2"}, account->description->order);
        add_paragraph(account->document,
                      "The eigenvalues are those %s for which %s has a solution other than 0.",
                      worded(account, "λ", "\\lambda"), worded(account, "δR = 0", "\\delta R = 0"));
    } else {
        explain_rest(account);
    }
}
