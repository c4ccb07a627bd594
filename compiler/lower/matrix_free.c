/* Which systems get the kernels that stand in for the Jacobian's matrix. They cost compile time, so
 * only those do that can gain by them. A preconditioner for several fields needs their matrix. */
#include "lower/system.h"

/* A product with a matrix fetches 8 to 12 bytes for each entry, while a sum-factorised action takes
 * about the same time for each unknown at any degree. It wins clearly from rows of this many nodes
 * on: degree 2 on hexahedra, and 3 on quadrilaterals. */
enum { MIN_ROW_LENGTH = 25 };

/* Of a power, a logarithm or the like, in operations. */
enum { FUNCTION_WORK = 50 };

/* The mean in a large mesh; 0 for a field without cells that can be factorised. */
static int row_length(const FieldDecl *field) {
    const unsigned shapes = field->region->mesh->shapes;
    const int width = field->degree + 2, dimension = field->region->mesh->cell_dimension;
    if (field->region->dimension < dimension)
        return 0;
    if (dimension == 3)
        return shapes >> SIM_HEXAHEDRON & 1 ? width * width * width : 0;
    return shapes >> SIM_QUADRILATERAL & 1 ? width * width : 0;
}

/* The two cells at such a facet share nodes, which the diagonal's kernel cannot know. */
static bool reads_both_sides(Arena *arena, const Formula *term) {
    const Nodes nodes = nodes_under(arena, &term->integrand, 1, HAS_TERMINAL);
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->terminal && nodes.items[i]->terminal->facing == FACING_SECOND)
            return true;
    return false;
}

static bool can_apply(Arena *arena, const Formula *term) {
    if (term->jacobian.count == 0)
        return true;
    for (int i = 0; i < term->jacobian.count; i++) {
        const Terminal *trial = term->jacobian.items[i].trial->terminal;
        if (trial->kind == TERMINAL_BORROWED || has_field(term->optional, trial->field))
            return false;
    }
    return term->sampling == SAMPLE_INTEGRAL && !reads_both_sides(arena, term);
}

bool suits_matrix_free(const SystemBuilder *builder, Formulas terms) {
    const FieldDecl *field = builder->unknowns.count == 1 ? builder->unknowns.items[0] : NULL;
    const bool gains = field && field->family == SIM_LAGRANGE && field->degree > 1 &&
                       row_length(field) >= MIN_ROW_LENGTH;
    for (int i = 0; i < terms.count && gains; i++)
        if (!can_apply(builder->lowering->arena, terms.items[i]))
            return false;
    return gains && builder->use.solved;
}

double work_at_point(Arena *arena, const Formula *term) {
    const Nodes values = coefficient_values(arena, term->jacobian);
    const Nodes nodes = nodes_under(arena, values.items, values.count, HAS_POINT);
    double work = 2 * values.count;
    for (int i = 0; i < nodes.count; i++)
        if (nodes.items[i]->kind == NODE_OPERATION) {
            const Operation operation = nodes.items[i]->operation;
            work += operation == OP_POWER || operation >= OP_EXP ? FUNCTION_WORK : 1;
        }
    return work;
}
