/* The kernels' algorithms, and how many operations they take. */
#include "explain/account.h"

/* A product and a sum for each term. A table's zeros and ones may save some. */
static double operations_of(Contractions steps) {
    double count = 0;
    for (int i = 0; i < steps.count; i++) {
        const Contraction *step = &steps.items[i];
        double terms = step->products.count;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            terms *= step->extents[axis];
        count += step->is_copy ? 0 : 2 * terms;
    }
    return count;
}

typedef struct Work {
    double to_points, at_points, calls, to_nodes;
} Work;

static Work work_of(Arena *arena, const Kernel *kernel) {
    Work work = {.to_points = operations_of(kernel->to_points)};
    const Nodes values = kernel_values(arena, kernel);
    const Nodes nodes = nodes_under(arena, values.items, values.count, HAS_TERMINAL);
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i];
        if (node->kind == NODE_OPERATION)
            *(operation_info(node->operation)->arithmetic ? &work.at_points : &work.calls) +=
                node->has & HAS_POINT ? kernel->point_count : 1;
    }
    for (int i = 0; i < kernel->to_nodes.count; i++)
        work.to_nodes +=
            kernel->to_nodes.items[i].rounds.count * operations_of(kernel->to_nodes.items[i].steps);
    return work;
}

typedef struct Listing {
    Arena *arena;
    Rows rows;
    unsigned methods; /* of all kernels */
} Listing;

static const struct {
    const char *name, *words;
} METHODS[METHOD_COUNT] = {
    [METHOD_SUMS] = {"sums",
                     "Plain sums multiply the coefficients by the weighted basis, point by point."},
    [METHOD_TWO_STAGES] =
        {"two stages", "In two stages, D is multiplied by the basis on one side, and the result "
                       "by the basis on the other."},
    [METHOD_REFERENCE_TENSOR] =
        {"reference tensor",
         "A reference tensor holds integrals of the basis that the compiler has "
         "computed. It serves the entries of D that are the same all over a cell."},
    [METHOD_FACTORISED] = {
        "sum factorisation",
        "Sum factorisation sums along one axis of the cell at a time. It can, since both the "
        "basis and the points are products."}};

static void add_kernel(Listing *listing, const char *label, const char *role,
                       const Kernel *kernel) {
    Arena *arena = listing->arena;
    if (!kernel)
        return;
    const Work work = work_of(arena, kernel);
    Text methods = {.arena = arena};
    for (Method method = 0; method < METHOD_COUNT; method++)
        if (kernel->methods >> method & 1)
            text_join(&methods, " and ", "%s", METHODS[method].name);
    listing->methods |= kernel->methods;
    ADD_ROW(arena, &listing->rows, label, role, counted(arena, work.to_points, ""),
            counted(arena, work.at_points, ""), counted(arena, work.to_nodes, ""),
            counted(arena, work.to_points + work.at_points + work.to_nodes, ""),
            counted(arena, work.calls, ""), text_of(&methods));
}

static void add_formulas(const Account *account, Listing *listing, Formulas formulas) {
    static const char *const ROLES[] = {[SIM_KERNEL_VALUES] = "local step",
                                        [SIM_KERNEL_RESIDUAL] = "residual",
                                        [SIM_KERNEL_JACOBIAN] = "Jacobian",
                                        [SIM_KERNEL_ACTION] = "its action"};
    for (int i = 0; i < formulas.count; i++)
        for (int k = 0; k < formulas.items[i]->variants.count; k++) {
            const Variant *variant = &formulas.items[i]->variants.items[k];
            const int first = listing->rows.count;
            for (size_t role = 0; role < SIM_COUNT_OF(ROLES); role++)
                add_kernel(listing,
                           listing->rows.count > first
                               ? ""
                               : term_label(account, formulas.items[i], &variant->setting),
                           ROLES[role], variant->kernels[role]);
        }
}

void explain_kernels(Account *account) {
    Document *document = account->document;
    Listing listing = {.arena = account->arena};
    ADD_ROW(listing.arena, &listing.rows, "term", "kernel", "to points", "at points", "to nodes",
            "in all", "calls", "to nodes by");
    add_formulas(account, &listing, account->builder->terms);
    add_formulas(account, &listing, account->builder->updates);
    add_lesson(document,
               "A kernel has three phases. It takes the nodal values to the points. At each point "
               "it evaluates the coefficients of the test functions or, for the Jacobian, the "
               "small matrix D of their derivatives. Then it sums those against the basis, which "
               "takes them to the nodes, in whichever way is cheapest. These are the most "
               "operations for one cell, and beside them the calls of functions such as exp. Each "
               "instruction serves several cells.");
    add_table(document, "llrrrrrl", listing.rows);
    for (Method method = 0; method < METHOD_COUNT; method++)
        if (listing.methods >> method & 1)
            add_lesson(document, METHODS[method].words);
}
