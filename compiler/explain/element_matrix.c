/* The matrices of one cell, from the blocks that the program's own kernels have given. */
#include "base/reals.h"
#include "explain/account.h"

#include <math.h>

/* Of the largest entry of a block: what is only rounding. */
static const double NOISE = 1e-13;

typedef struct Matrix {
    int size;
    int *starts; /* of each unknown, and then the size */
    double *entries;
} Matrix;

static Matrix empty_matrix(const Account *account) {
    const int count = account->builder->use.system->unknowns.count;
    int *sizes = NEW_ARRAY(account->arena, int, count);
    for (int i = 0; i < account->finding.blocks.count; i++) {
        const FoundBlock *block = &account->finding.blocks.items[i];
        sizes[block->row] = block->rows;
        sizes[block->column] = block->columns;
    }
    Matrix matrix = {.starts = NEW_ARRAY(account->arena, int, count + 1)};
    for (int i = 0; i < count; i++)
        matrix.size = matrix.starts[i + 1] = matrix.size + sizes[i];
    matrix.entries = NEW_ARRAY(account->arena, double, matrix.size *matrix.size);
    return matrix;
}

static size_t size_of(const FoundBlock *block) {
    return (size_t)block->rows * (size_t)block->columns;
}

/* Gives whether the block has anything but zeros. */
static bool add_block(const Matrix *matrix, const FoundBlock *block) {
    const double largest = sim_largest_magnitude(block->entries, size_of(block));
    for (int i = 0; i < block->rows * block->columns; i++) {
        const int row = matrix->starts[block->row] + i / block->columns,
                  column = matrix->starts[block->column] + i % block->columns;
        if (fabs(block->entries[i]) >= NOISE * largest)
            matrix->entries[row * matrix->size + column] += block->entries[i];
    }
    return largest > 0;
}

/* "T2" at node 2, and "u2[1]" for a component there. */
static Texts labels_of(const Account *account, const Matrix *matrix) {
    Arena *arena = account->arena;
    const FieldDecls unknowns = account->builder->use.system->unknowns;
    Texts labels = {0};
    PUSH(arena, labels, "");
    for (int k = 0; k < unknowns.count; k++) {
        const FieldDecl *field = unknowns.items[k];
        for (int i = 0; i < matrix->starts[k + 1] - matrix->starts[k]; i++) {
            Text label = {.arena = arena};
            text_add(&label, "%s", field->name);
            if (field->family != SIM_GLOBAL)
                text_add(&label, "_%d", i / field->components);
            if (field->components > 1)
                text_add(&label, "[%d]", i % field->components);
            PUSH(arena, labels, text_of(&label));
        }
    }
    return labels;
}

static void add_matrix(const Account *account, const Matrix *matrix) {
    Arena *arena = account->arena;
    const Texts labels = labels_of(account, matrix);
    Rows rows = {0};
    PUSH(arena, rows, labels);
    for (int i = 0; i < matrix->size; i++) {
        ADD_ROW(arena, &rows, labels.items[i + 1]);
        for (int j = 0; j < matrix->size; j++)
            PUSH(arena, rows.items[i + 1],
                 arena_format(arena, "%.6g", matrix->entries[i * matrix->size + j] + 0.0));
    }
    add_table(account->document, "lr", rows);
}

static const char *cell_of(const Account *account) {
    const FieldDecls unknowns = account->builder->use.system->unknowns;
    int dimension = 1;
    for (int i = 0; i < unknowns.count; i++)
        dimension = SIM_MAX(dimension, unknowns.items[i]->region->mesh->dimension);
    Text vertices = {.arena = account->arena};
    for (int v = 0; v < account->finding.vertices.count; v++) {
        Text position = {.arena = account->arena};
        for (int k = 0; k < dimension; k++)
            text_join(&position, ", ", "%.6g", account->finding.vertices.items[v].at[k] + 0.0);
        text_join(&vertices, ", ", dimension > 1 ? "(%s)" : "%s", text_of(&position));
    }
    return text_of(&vertices);
}

static bool is_finite(const Finding *finding) {
    for (int i = 0; i < finding->blocks.count; i++)
        if (!sim_all_finite(finding->blocks.items[i].entries, size_of(&finding->blocks.items[i])))
            return false;
    return true;
}

static bool have_same_blocks(const Finding *a, const Finding *b) {
    bool same = a->blocks.count == b->blocks.count;
    for (int i = 0; same && i < a->blocks.count; i++) {
        const FoundBlock *own = &a->blocks.items[i], *other = &b->blocks.items[i];
        same = size_of(own) == size_of(other);
        for (size_t k = 0; same && k < size_of(own); k++)
            same = own->entries[k] == other->entries[k];
    }
    return same;
}

/* Whether the Jacobian has terms on regions of several dimensions. */
static bool leaves_terms_out(const Account *account) {
    const Formulas terms = account->builder->terms;
    unsigned dimensions = 0;
    for (int i = 0; i < terms.count; i++)
        if (terms.items[i]->jacobian.count > 0 && !is_nowhere(terms.items[i]))
            dimensions |=
                1U << (terms.items[i]->region->is_points ? 0 : terms.items[i]->region->dimension);
    return (dimensions & (dimensions - 1)) != 0;
}

static const char *circumstances_of(const Account *account) {
    const AnalysisKind kind = account->analysis ? account->analysis->kind : ANALYSIS_STEADY;
    Text words = {.arena = account->arena};
    text_add(&words, "Fields and params are as the program has set them by then, no constraint has "
                     "been applied, and numbers are in SI units.");
    if (kind == ANALYSIS_TRANSIENT || kind == ANALYSIS_HARMONIC)
        text_add(&words, " The %s is %.6g.", kind == ANALYSIS_TRANSIENT ? "time step" : "frequency",
                 account->finding.pace);
    if (account->awaited)
        text_add(&words, " Nothing has been solved, so %s is not yet what it is in a run.",
                 account->awaited->name);
    if (leaves_terms_out(account))
        text_add(&words,
                 " The terms on facets and points add matrices of their own, which are not shown.");
    return text_of(&words);
}

static void add_order(const Account *account, int order, int part) {
    static const char *const ORDERS[] = {"values (the stiffness)",
                                         "rates (the damping, or the capacity)",
                                         "accelerations (the mass)"};
    const Matrix matrix = empty_matrix(account);
    bool any = order == 0 && part == 0;
    for (int i = 0; i < account->finding.blocks.count; i++) {
        const FoundBlock *block = &account->finding.blocks.items[i];
        if (block->order == order && block->part == part)
            any |= add_block(&matrix, block);
    }
    if (!any)
        return;
    if (part == 0)
        add_paragraph(account->document,
                      "The derivatives of its residual by the %s:", ORDERS[order]);
    else
        add_paragraph(account->document, "The imaginary parts of those by the %s:", ORDERS[order]);
    add_matrix(account, &matrix);
}

void explain_element_matrix(Account *account) {
    Document *document = account->document;
    const Finding *finding = &account->finding;
    if (finding->blocks.count == 0) {
        add_paragraph(document, "There is none to show.");
        return;
    }
    if (account->earlier && have_same_blocks(finding, account->earlier)) {
        add_paragraph(document, "It is the same as the last of '%s'.",
                      account->builder->use.system->name);
        return;
    }
    if (finding->vertices.count > 0)
        add_paragraph(document,
                      "The cell has the vertices %s. Nodes count from 0, and those of a Lagrange "
                      "element go along the edge from the first vertex to the second, then row by "
                      "row.",
                      cell_of(account));
    add_paragraph(document, "%s", circumstances_of(account));
    if (!is_finite(finding)) {
        add_paragraph(document, "In that state the matrix is not finite.");
        return;
    }
    for (int order = 0; order <= SIM_MAX_ORDER; order++)
        for (int part = 0; part < 2; part++)
            add_order(account, order, part);
}
