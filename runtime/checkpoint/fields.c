/* Fields, each with the members that it was last made on and all the copies that it has. */
#include "checkpoint/sections.h"

#include <string.h>

static const char *const COPY_NAMES[] = {"u",
                                         "u'",
                                         "u''",
                                         "u[-1]",
                                         "u'[-1]",
                                         "u''[-1]",
                                         "u[-2]",
                                         "u'[-2]",
                                         "u''[-2]",
                                         "u[-3]",
                                         "u'[-3]",
                                         "u''[-3]",
                                         [SIM_COPY_AMPLITUDE] = "real amplitude",
                                         [SIM_COPY_AMPLITUDE + 1] = "imaginary amplitude",
                                         [SIM_COPY_REACTION_AMPLITUDE] = "real reaction",
                                         [SIM_COPY_REACTION_AMPLITUDE + 1] = "imaginary reaction",
                                         [SIM_COPY_SOLVED] = "solved",
                                         [SIM_COPY_PSEUDO_ACCELERATION] = "pseudo-acceleration",
                                         [SIM_COPY_REACTION] = "reaction",
                                         [SIM_COPY_FIXED] = "fixed"};

_Static_assert(SIM_MAX_ORDER == 2 && SIM_MAX_AGE == 3 && SIM_COUNT_OF(COPY_NAMES) == SIM_COPY_COUNT,
               "each copy of a field needs its name above");

/* Nodes stand in the order in which the file's members first have them. `places` says which member
 * of the space each of those is, and is null if they are in the same order. */
static SimStatus order_nodes(Pool *pool, const Space *space, const Index *places,
                             FileOrder *order) {
    SIM_SCRATCH(scratch, pool->context);
    bool *seen;
    SIM_NEW(&scratch, seen, space->node_count);
    SIM_NEW(pool, order->nodes, space->node_count);
    for (Index i = 0; i < space->region->count; i++) {
        const size_t *range = &space->member_start[places ? places[i] : i];
        for (size_t k = range[0]; k < range[1]; k++) {
            const Index node = space->member_nodes[k];
            if (!seen[node])
                order->nodes[order->node_count++] = node;
            seen[node] = true;
        }
    }
    return SIM_OK;
}

static size_t components_of(const Passage *passage, int field) {
    return (size_t)passage->run->scene.program->fields[field]->components;
}

void sim_encode_nodes(Passage *passage, int field, const double *values, size_t stride) {
    const FileOrder order = passage->orders[field];
    const size_t components = components_of(passage, field);
    for (Index i = 0; i < order.node_count; i++)
        for (size_t c = 0; c < components; c++)
            sim_encode_reals(passage->out,
                             &values[((size_t)order.nodes[i] * components + c) * stride], 1);
}

void sim_decode_nodes(Passage *passage, int field, double *values, size_t stride) {
    const FileOrder order = passage->orders[field];
    const size_t components = components_of(passage, field);
    for (Index i = 0; i < order.node_count; i++)
        for (size_t c = 0; c < components; c++)
            sim_decode_reals(passage->in,
                             &values[((size_t)order.nodes[i] * components + c) * stride], 1);
}

static void encode_copies(Passage *passage, int field) {
    double *const *copies = passage->run->fields[field].copies;
    uint64_t count = 0;
    for (int copy = 0; copy < SIM_COPY_COUNT; copy++)
        count += copies[copy] != NULL;
    sim_encode_whole(passage->out, WORD, count);
    for (int copy = 0; copy < SIM_COPY_COUNT; copy++)
        if (copies[copy]) {
            sim_encode_text(passage->out, COPY_NAMES[copy]);
            sim_encode_nodes(passage, field, copies[copy], 1);
        }
}

static SimStatus encode_field(Passage *passage, int field) {
    const SimRun *run = passage->run;
    const SimField *spec = run->scene.program->fields[field];
    const Space *space = run->scene.fields[field].space;
    Encoder *out = passage->out;
    size_t mesh = 0;
    while (passage->stored[mesh].edition != run->fields[field].edition)
        mesh++;
    SIM_TRY(order_nodes(&passage->pool, space, NULL, &passage->orders[field]));
    sim_encode_text(out, passage->catalogue->field_keys.items[field]);
    sim_encode_whole(out, WORD, mesh);
    sim_encode_whole(out, BYTE, run->fields[field].made < run->regions[spec->region].made);
    sim_encode_members(out, passage->stored[mesh].names, space->region);
    sim_encode_text(out, sim_family(spec->element.family)->name);
    sim_encode_whole(out, WORD, (uint64_t)spec->element.degree);
    sim_encode_whole(out, WORD, (uint64_t)spec->components);
    sim_encode_whole(out, WORD, (uint64_t)space->node_count);
    encode_copies(passage, field);
    return SIM_OK;
}

SimStatus sim_save_fields(Passage *passage) {
    const SimRun *run = passage->run;
    const int field_count = run->scene.program->field_count;
    SIM_NEW(&passage->pool, passage->orders, field_count);
    uint64_t count = 0;
    for (int field = 0; field < field_count; field++)
        count += run->fields[field].edition != NULL;
    sim_encode_whole(passage->out, WORD, count);
    for (int field = 0; field < field_count; field++)
        if (run->fields[field].edition)
            SIM_TRY(encode_field(passage, field));
    return SIM_OK;
}

/* What the file says of a field before its copies. */
typedef struct Heading {
    const char *key;
    int field; /* -1 if the program has none of that key */
    const Stored *stored;
    bool outdated; /* its region has been made again since it was */
    const Region *members;
    Index *places;
    const char *family;
    uint64_t degree, components, node_count;
} Heading;

/* The members are made in `*memory`. */
static SimStatus decode_heading(Passage *passage, Shared **memory, Heading *heading) {
    Decoder *in = passage->in;
    heading->field = sim_decode_key(passage, passage->catalogue->field_keys, &heading->key);
    const size_t mesh = sim_decode_below(in, WORD, passage->stored_count);
    heading->outdated = sim_decode_below(in, BYTE, 2);
    SIM_TRY(in->status);
    heading->stored = &passage->stored[mesh];
    SIM_TRY(sim_shared_create(passage->run, heading->stored->memory, memory));
    SIM_TRY(sim_decode_members(passage, &(*memory)->pool, heading->stored, &heading->members,
                               &heading->places));
    heading->family = sim_decode_text(in, &passage->pool);
    heading->degree = sim_decode_whole(in, WORD);
    heading->components = sim_decode_whole(in, WORD);
    heading->node_count = sim_decode_whole(in, WORD);
    return sim_decoder_expect(in, heading->components * heading->node_count <= in->left / REAL);
}

/* A module of the library may have lost a field. */
static SimStatus pass_over_field(Passage *passage, const Heading *heading) {
    Decoder *in = passage->in;
    const size_t size = heading->components * heading->node_count;
    for (Index left = sim_decode_count(in, TEXT + size * REAL); left > 0; left--) {
        sim_decode_text(in, &passage->pool);
        for (size_t i = 0; i < size; i++)
            sim_decode_whole(in, REAL);
    }
    if (in->status == SIM_OK)
        sim_warn(in->context,
                 "the checkpoint '%s' has a field '%.*s' that the program does not use", in->path,
                 (int)strcspn(heading->key, "@"), heading->key);
    return in->status;
}

static SimStatus refuse_field(const Passage *passage, const SimField *spec) {
    return SIM_FAIL(passage->in->context, SIM_BAD_INPUT,
                    "the field '%s' of the checkpoint '%s' has other elements than the program's",
                    spec->name, passage->in->path);
}

static bool fits(const SimProgram *program, const SimField *spec, const Heading *heading) {
    const SimRegion *region = program->regions[spec->region];
    return heading->stored->mesh == region->mesh &&
           heading->members->dimension == region->dimension &&
           strcmp(heading->family, sim_family(spec->element.family)->name) == 0 &&
           heading->degree == (uint64_t)spec->element.degree &&
           heading->components == (uint64_t)spec->components;
}

/* The region is evaluated when it is next needed. If it comes out the same, its fields stay. */
static void install_region(SimRun *run, int region, Shared *memory, const Heading *heading) {
    if (run->regions[region].made)
        return;
    memory->users++;
    run->regions[region] =
        (RegionState){.memory = memory, .made = ++run->clock, .edition = heading->stored->edition};
    run->scene.regions[region] = (SceneRegion){.pool = &memory->pool, .members = heading->members};
}

static SimStatus install_field(Passage *passage, Shared *memory, const Heading *heading) {
    SimRun *run = passage->run;
    const SimField *spec = run->scene.program->fields[heading->field];
    FieldState *state = &run->fields[heading->field];
    const Region *members = heading->members;
    SIM_TRY(sim_decoder_expect(passage->in, !state->made));
    if (!fits(run->scene.program, spec, heading))
        return refuse_field(passage, spec);
    if (!heading->outdated) {
        install_region(run, spec->region, memory, heading);
        memory = run->regions[spec->region].memory;
        members = run->scene.regions[spec->region].members;
        SIM_TRY(sim_decoder_expect(passage->in, sim_same_members(members, heading->members)));
    }
    /* No region is as old as the first moment, which a mesh has taken. */
    state->made = state->changed = heading->outdated ? 1 : ++run->clock;
    state->edition = heading->stored->edition;
    SIM_TRY(sim_shared_create(run, memory, &state->memory));
    const Space **space = &run->scene.fields[heading->field].space;
    SIM_TRY(sim_space_describe(&state->memory->pool, members, spec->element, space));
    if ((uint64_t)(*space)->node_count != heading->node_count)
        return refuse_field(passage, spec);
    return order_nodes(&passage->pool, *space, heading->places, &passage->orders[heading->field]);
}

static SimStatus decode_copies(Passage *passage, int field) {
    SimRun *run = passage->run;
    double *const *copies = run->fields[field].copies, *values;
    for (Index left = sim_decode_count(passage->in, TEXT + sim_field_size(run, field) * REAL);
         left > 0; left--) {
        const char *name;
        const int copy = sim_decode_key(passage, (SimKeys){SIM_COPY_COUNT, COPY_NAMES}, &name);
        SIM_TRY(sim_decoder_expect(passage->in, copy >= 0));
        SIM_TRY(sim_field_copy(run, field, copy, &values));
        sim_decode_nodes(passage, field, values, 1);
    }
    run->scene.fields[field].values = copies[SIM_COPY_VALUE];
    if (copies[SIM_COPY_FIXED] && run->scene.program->reads_reactions)
        SIM_TRY(sim_field_copy(run, field, SIM_COPY_REACTION, &values));
    return sim_decoder_expect(passage->in, copies[SIM_COPY_VALUE] != NULL);
}

static SimStatus decode_field(Passage *passage) {
    Shared *memory __attribute__((cleanup(sim_shared_release))) = NULL;
    Heading heading;
    SIM_TRY(decode_heading(passage, &memory, &heading));
    if (heading.field < 0)
        return pass_over_field(passage, &heading);
    SIM_TRY(install_field(passage, memory, &heading));
    return decode_copies(passage, heading.field);
}

SimStatus sim_restore_fields(Passage *passage) {
    SIM_NEW(&passage->pool, passage->orders, passage->run->scene.program->field_count);
    for (Index left = sim_decode_count(passage->in, TEXT); left > 0; left--)
        SIM_TRY(decode_field(passage));
    return passage->in->status;
}
