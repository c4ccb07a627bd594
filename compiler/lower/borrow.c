/* Fields and materials of another mesh. A formula of that mesh evaluates them at given points, and
 * the formula that reads them gets the results as data. That is arranged last, so that the
 * Jacobian is derived as if there were one mesh. */
#include "form/walk.h"
#include "lower/lowering.h"

/* What a formula borrows from one region. */
struct Loan {
    Formula *source; /* its first value is 1, which shows that a point was found */
    Numbers places;  /* of each of its values among all that are borrowed */
    const Expr *outside;
};

typedef struct Borrower {
    Lowering *lowering;
    Formula *formula;
    Span span;
} Borrower;

/* Where a terminal of another mesh has its values; null for any other terminal. */
static const RegionDecl *lender_of(const Terminal *terminal, const MeshDecl *mesh) {
    if (terminal->field)
        return is_foreign(terminal->field, mesh) ? terminal->field->region : NULL;
    const RegionDecl *region = terminal->region;
    if (!region || region->mesh == mesh)
        return NULL;
    return region->dimension == region->mesh->cell_dimension ? region->cells : region;
}

static const Node *borrow_value(const Borrower *borrower, Loan *loan, const Node *value,
                                int degree) {
    Formula *formula = borrower->formula;
    Nodes *values = &loan->source->values;
    Terminal borrowed = {
        .kind = TERMINAL_BORROWED, .component = formula->borrowed_count, .degree = degree};
    for (int i = 0; i < loan->places.count; i++)
        if (values->items[i] == value)
            borrowed.component = loan->places.items[i];
    if (borrowed.component == formula->borrowed_count) {
        PUSH(borrower->lowering->arena, *values, value);
        PUSH(borrower->lowering->arena, loan->places, formula->borrowed_count++);
    }
    return node_terminal(formula->expansion.dag, borrowed);
}

static Loan *loan_from(const Borrower *borrower, const RegionDecl *region) {
    Arena *arena = borrower->lowering->arena;
    Formula *formula = borrower->formula;
    for (int i = 0; i < formula->loans.count; i++)
        if (formula->loans.items[i]->source->region == region)
            return formula->loans.items[i];
    Expr *outside = NEW(arena, Expr);
    outside->name =
        arena_format(arena, "this reads from '%s' at a place on '%s' that is outside it",
                     region->label, formula->region->label);
    Loan *loan = NEW(arena, Loan);
    *loan = (Loan){.source = new_formula(borrower->lowering, borrower->span, region, SAMPLE_GIVEN),
                   .outside = outside};
    PUSH(arena, formula->loans, loan);
    return loan;
}

/* One more than its own, since the field has kinks inside the borrower's cells. */
static int degree_across(const FieldDecl *field) {
    return field ? highest_degree(field_mesh(field), (FieldDecls){.items = &field, .count = 1}) + 1
                 : 0;
}

/* The terminal as the lender sees it, which has no sides there. */
static const Node *lent_terminal(const Loan *loan, Terminal terminal, TerminalKind kind) {
    terminal.kind = kind;
    terminal.facing = FACING_EITHER;
    return node_terminal(loan->source->expansion.dag, terminal);
}

/* Null if the node is of the formula's own mesh. */
static Loan *loan_for(const Borrower *borrower, const Node *node) {
    const RegionDecl *region =
        node->terminal ? lender_of(node->terminal, borrower->formula->region->mesh) : NULL;
    return region ? loan_from(borrower, region) : NULL;
}

static const Node *borrow_terminal(const Borrower *borrower, Loan *loan, const Terminal *terminal) {
    return borrow_value(borrower, loan, lent_terminal(loan, *terminal, terminal->kind),
                        degree_across(terminal->field));
}

/* A place outside the lender is a fault only in a branch that is taken. */
static const Node *borrow_rule(Walk *walk, const Node *node) {
    const Borrower *borrower = walk->subject;
    Loan *loan = loan_for(borrower, node);
    if (!loan)
        return NULL;
    Dag *dag = walk->dag;
    dag->span = borrower->span;
    const Node *found =
        borrow_value(borrower, loan, node_constant(loan->source->expansion.dag, 1), 0);
    const Node *value = borrow_terminal(borrower, loan, node->terminal);
    return NODE(dag, OP_SELECT, found, value, node_leaf(dag, NODE_INVALID, loan->outside, 0));
}

/* The weights of the lender's nodes in a value are the same terminal of its test functions. */
static const Node *borrow_trial(const Borrower *borrower, const Node *trial) {
    Loan *loan = loan_for(borrower, trial);
    if (!loan)
        return trial;
    const Node *borrowed = borrow_terminal(borrower, loan, trial->terminal);
    Formula *source = loan->source;
    Dag *theirs = source->expansion.dag;
    const Coefficient weights = {lent_terminal(loan, *trial->terminal, TERMINAL_TEST),
                                 node_terminal(theirs, *borrowed->terminal),
                                 node_constant(theirs, 1)};
    for (int i = 0; i < source->jacobian.count; i++)
        if (source->jacobian.items[i].test == weights.test)
            return borrowed;
    PUSH(borrower->lowering->arena, source->jacobian, weights);
    return borrowed;
}

void borrow_from_other_meshes(Lowering *lowering, Formula *formula) {
    Borrower borrower = {lowering, formula, formula->span};
    Walk walk = {.dag = formula->expansion.dag,
                 .has = HAS_TERMINAL,
                 .rule = borrow_rule,
                 .subject = &borrower};
    for (int i = 0; i < formula->addends.count; i++) {
        Addend *addend = &formula->addends.items[i];
        borrower.span = addend->span;
        addend->integrand = substitute(&walk, addend->integrand);
    }
    borrower.span = formula->span;
    if (formula->integrand)
        formula->integrand = substitute(&walk, formula->integrand);
    for (int i = 0; i < formula->values.count; i++)
        formula->values.items[i] = substitute(&walk, formula->values.items[i]);
    for (int i = 0; i < formula->residual.count; i++)
        formula->residual.items[i].value = substitute(&walk, formula->residual.items[i].value);
    for (int i = 0; i < formula->jacobian.count; i++) {
        Coefficient *own = &formula->jacobian.items[i];
        own->value = substitute(&walk, own->value);
        own->trial = borrow_trial(&borrower, own->trial);
    }
}

const Terminal *lent_terminal_of(const Formula *formula, const Terminal *borrowed) {
    Loan *const *loan = formula->loans.items;
    while (PLACE_IN((*loan)->places, borrowed->component) < 0)
        loan++;
    return (*loan)->source->values.items[PLACE_IN((*loan)->places, borrowed->component)]->terminal;
}

void describe_loans(Lowering *lowering, const Formula *formula, SimFormula *description,
                    Numbers *fields, Numbers *regions) {
    Arena *arena = lowering->arena;
    description->borrowed_count = formula->borrowed_count;
    description->loan_count = formula->loans.count;
    SimLoan *loans = IMAGE_NEW(lowering->image, SimLoan, formula->loans.count);
    image_link(lowering->image, &description->loans, loans);
    for (int i = 0; i < formula->loans.count; i++) {
        const Loan *loan = formula->loans.items[i];
        const Nodes values = loan->source->values;
        loans[i].formula = number_of(lowering, &lowering->formulas, loan->source);
        describe_numbers(lowering, &loans[i].places, loan->places);
        const FieldDecls read = fields_under(arena, values, HAS_FIELD);
        for (int k = 0; k < read.count; k++)
            PUSH(arena, *fields, number_of(lowering, &lowering->fields, read.items[k]));
        PUSH(arena, *regions, number_of(lowering, &lowering->regions, loan->source->region));
        for (int k = 0; k < values.count; k++)
            if (values.items[k]->terminal && values.items[k]->terminal->region)
                PUSH(arena, *regions,
                     number_of(lowering, &lowering->regions, values.items[k]->terminal->region));
    }
}
