#include "assembly/borrow.h"
#include "assembly/batch.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { MIN_THREADED_POINTS = 2048, MAX_CANDIDATES = 128, OUTSIDE = -1 };

/* How far outside the lender a point may be, in diameters of the larger of the two cells. Meshes of
 * one curved body differ by less, even where a straight facet spans a quarter of a circle. */
static const double ALLOWANCE = 0.21;

/* How far a point is moved towards the centre of its own cell, to choose among the lender's. */
static const double NUDGE = 1e-5;

/* A lent field's values, and a copy of those that were last read. Comparing costs far less than
 * evaluating, and notices every change, whoever made it. */
typedef struct Watch {
    const double *values;
    double *seen;
    size_t size;
} Watch;

struct Loan {
    const SimLoan *spec;
    const Sweep *sweep; /* of the lender's formula, at the points that were found */
    size_t *targets;    /* for each of those, its place in [entry][point] */
    Watch *watches;     /* one for each field of that formula */
    bool is_read;
    int threads;
    Workspace *workspaces;
};

static size_t point_total(const Strip *strip) {
    return (size_t)strip->count * (size_t)strip->variant->point_count;
}

double *sim_strip_borrowed(const Strip *strip, int place) {
    return strip->borrowed + (size_t)place * point_total(strip);
}

/* The candidate on the side of the borrower's own cell, so that meshes which match act as one. */
static Location choose_side(const Locator *locator, const Region *region, Index member,
                            const double position[3], const Location *candidates, int count) {
    const Index cell = region->members[member].cell;
    const SimShape shape = (SimShape)region->mesh->cell_shapes[cell];
    const Region alone = {region->mesh, sim_cell(shape)->dimension, 1, &(Member){.cell = cell}};
    double centre[3], inward[3];
    sim_cell_centre(shape, centre);
    sim_member_position(&alone, 0, centre, inward);
    for (int axis = 0; axis < 3; axis++)
        inward[axis] = position[axis] + NUDGE * (inward[axis] - position[axis]);
    Location beside;
    if (sim_locate_nearest(locator, inward, &beside))
        for (int i = 0; i < count; i++)
            if (candidates[i].member == beside.member)
                return candidates[i];
    return candidates[0];
}

static Location locate_point(const Scene *scene, const SimFormula *lender, const Sweep *sweep,
                             const Strip *strip, size_t point) {
    const SceneRegion *theirs = &scene->regions[lender->region];
    const size_t each = (size_t)strip->variant->point_count;
    const Index entry = sim_strip_entry(strip, (Index)(point / each));
    const Index member = sim_sweep_member(sweep, entry);
    double position[3];
    sim_member_position(sweep->region, member,
                        sweep->locations ? sweep->locations[entry].reference
                                         : strip->variant->points[point % each],
                        position);
    Location found[MAX_CANDIDATES];
    const int count =
        sim_locate(theirs->locator, position, found, lender->jumps ? MAX_CANDIDATES : 1);
    if (count > 1)
        return choose_side(theirs->locator, sweep->region, member, position, found, count);
    if (count == 1 ||
        (sim_locate_nearest(theirs->locator, position, found) &&
         found->distance <= ALLOWANCE * fmax(sim_member_diameter(theirs->members, found->member),
                                             sim_member_diameter(sweep->region, member))))
        return found[0];
    return (Location){.member = OUTSIDE};
}

static SimStatus watch_fields(Pool *pool, const Scene *scene, SimNumbers fields, Loan *loan) {
    SIM_NEW(pool, loan->watches, fields.count);
    for (int i = 0; i < fields.count; i++) {
        const SceneField *field = &scene->fields[fields.items[i]];
        Watch *watch = &loan->watches[i];
        watch->values = field->values;
        watch->size = (size_t)field->space->node_count *
                      (size_t)scene->program->fields[fields.items[i]]->components;
        SIM_NEW(pool, watch->seen, watch->size);
    }
    return SIM_OK;
}

static SimStatus take_loan(Pool *pool, Scene *scene, const Sweep *sweep, const Strip *strip,
                           Loan *loan) {
    const SimFormula *lender = scene->program->formulas[loan->spec->formula];
    const size_t total = point_total(strip);
    if (total > SIM_INDEX_MAX)
        return SIM_FAIL_AT(scene, &sweep->formula->place, SIM_BAD_INPUT,
                           "this reads another mesh at too many points");
    SIM_TRY(sim_scene_prepare_locator(scene, lender->region));
    Location *locations;
    SIM_NEW(pool, locations, total);
    SIM_NEW(pool, loan->targets, total);
    loan->threads = total < MIN_THREADED_POINTS ? 1 : scene->context->threads;
#pragma omp parallel for num_threads(loan->threads) schedule(dynamic, 256)
    for (size_t point = 0; point < total; point++)
        locations[point] = locate_point(scene, lender, sweep, strip, point);
    Index found = 0;
    for (size_t point = 0; point < total; point++)
        if (locations[point].member != OUTSIDE) {
            locations[found] = locations[point];
            loan->targets[found++] = point;
        }
    SIM_TRY(sim_sweep_create(pool, scene, lender, locations, found, &loan->sweep));
    SIM_TRY(watch_fields(pool, scene, lender->fields, loan));
    return sim_workspaces_create(pool, scene, &loan->sweep, 1, loan->threads, &loan->workspaces);
}

SimStatus sim_strip_take_loans(Pool *pool, Scene *scene, const Sweep *sweep, Strip *strip) {
    const SimFormula *formula = sweep->formula;
    if (formula->loan_count == 0)
        return SIM_OK;
    SIM_NEW(pool, strip->borrowed, (size_t)formula->borrowed_count * point_total(strip));
    SIM_NEW(pool, strip->loans, formula->loan_count);
    strip->loan_count = formula->loan_count;
    for (int i = 0; i < formula->loan_count; i++) {
        strip->loans[i].spec = &formula->loans[i];
        SIM_TRY(take_loan(pool, scene, sweep, strip, &strip->loans[i]));
    }
    return SIM_OK;
}

Lent sim_strip_lent(const Strip *strip, int loan, int variant) {
    const Loan *own = &strip->loans[loan];
    return (Lent){own->sweep, &own->sweep->strips[variant], own->targets};
}

static bool take_changes(Loan *loan) {
    bool changed = !loan->is_read;
    for (int i = 0; i < loan->sweep->formula->fields.count; i++) {
        const Watch *watch = &loan->watches[i];
        if (memcmp(watch->seen, watch->values, watch->size * sizeof(double)) != 0) {
            memcpy(watch->seen, watch->values, watch->size * sizeof(double));
            changed = true;
        }
    }
    loan->is_read = true;
    return changed;
}

static void evaluate(const Loan *loan, const Strip *lent, const Strip *borrower) {
    const SimNumbers places = loan->spec->places;
#pragma omp parallel for num_threads(loan->threads) schedule(static)
    for (Index first = 0; first < lent->count; first += SIM_LANES) {
        const Workspace *workspace = &loan->workspaces[omp_get_thread_num()];
        const int lanes = sim_run_batch(workspace, lent, SIM_KERNEL_VALUES, first);
        for (int c = 0; c < places.count; c++) {
            double *values = sim_strip_borrowed(borrower, places.items[c]);
            for (int lane = 0; lane < lanes; lane++)
                values[loan->targets[sim_strip_entry(lent, first + lane)]] =
                    workspace->outputs[c * SIM_LANES + lane];
        }
    }
}

void sim_strip_renew_loans(const Strip *strip) {
    for (int i = 0; i < strip->loan_count; i++) {
        Loan *loan = &strip->loans[i];
        if (!take_changes(loan))
            continue;
        for (int v = 0; v < loan->sweep->formula->variant_count; v++)
            evaluate(loan, &loan->sweep->strips[v], strip);
    }
}
