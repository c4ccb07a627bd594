/* The meshes of a run, and the earlier ones that fields have yet to be carried over from. All are
 * held whole, so that none need come out the same again. */
#include "checkpoint/sections.h"

#include <math.h>
#include <string.h>

typedef enum Standing {
    STANDING_REPLACED, /* only fields still have it */
    STANDING_OUTDATED, /* the run has it, but its arguments have changed since it was made */
    STANDING_CURRENT,
    STANDING_COUNT
} Standing;

static SimStatus add_stored(Passage *passage, const MeshEdition *edition, int mesh) {
    for (size_t i = 0; i < passage->stored_count; i++)
        if (passage->stored[i].edition == edition)
            return SIM_OK;
    SIM_GROW(&passage->pool, passage->stored, passage->stored_count, passage->stored_capacity);
    passage->stored[passage->stored_count++] = (Stored){.edition = edition, .mesh = mesh};
    return SIM_OK;
}

/* Arguments that cannot be computed are a fault only once the program needs the mesh. */
static bool is_current(SimRun *run, int mesh) {
    const SimMesh *spec = run->scene.program->meshes[mesh];
    bool current = run->meshes[mesh].made && spec->prepare(run, run->scene.slots) == SIM_OK;
    sim_forget_failure(&run->scene);
    for (int i = 0; current && i < spec->argument_count; i++)
        current = run->meshes[mesh].arguments[i] == run->scene.slots[spec->slot + i];
    return current;
}

static SimStatus list_editions(Passage *passage) {
    const SimRun *run = passage->run;
    const SimProgram *program = run->scene.program;
    for (int mesh = 0; mesh < program->mesh_count; mesh++)
        if (run->meshes[mesh].made)
            SIM_TRY(add_stored(passage, run->meshes[mesh].edition, mesh));
    for (int field = 0; field < program->field_count; field++)
        if (run->fields[field].edition)
            SIM_TRY(add_stored(passage, run->fields[field].edition,
                               program->regions[program->fields[field]->region]->mesh));
    return SIM_OK;
}

/* How arguments are laid out is the compiler's choice. So only those of an outdated mesh are held:
 * they matter if the program returns to them, and otherwise that mesh is due to be made again. */
static void encode_mesh(Passage *passage, const Stored *stored, bool current) {
    const MeshState *state = &passage->run->meshes[stored->mesh];
    const Standing standing = !state->made || state->edition != stored->edition ? STANDING_REPLACED
                              : current                                         ? STANDING_CURRENT
                                                                                : STANDING_OUTDATED;
    const size_t count =
        standing == STANDING_OUTDATED
            ? (size_t)passage->run->scene.program->meshes[stored->mesh]->argument_count
            : 0;
    sim_encode_text(passage->out, passage->catalogue->mesh_keys.items[stored->mesh]);
    sim_encode_whole(passage->out, BYTE, standing);
    sim_encode_whole(passage->out, WORD, count);
    sim_encode_reals(passage->out, state->arguments, count);
    sim_encode_draft(passage->out, &stored->edition->draft);
}

SimStatus sim_save_meshes(Passage *passage) {
    const int mesh_count = passage->run->scene.program->mesh_count;
    bool *current;
    SIM_NEW(&passage->pool, current, mesh_count);
    for (int mesh = 0; mesh < mesh_count; mesh++)
        current[mesh] = is_current(passage->run, mesh);
    SIM_TRY(list_editions(passage));
    sim_encode_whole(passage->out, WORD, passage->stored_count);
    for (size_t i = 0; i < passage->stored_count; i++) {
        Stored *stored = &passage->stored[i];
        SIM_TRY(sim_name_cells(&passage->pool, stored->edition->mesh, false, &stored->names));
        encode_mesh(passage, stored, current[stored->mesh]);
    }
    return SIM_OK;
}

static SimStatus install(Passage *passage, const Stored *stored, Standing standing,
                         const double *arguments, Index count) {
    SimRun *run = passage->run;
    MeshState *state = &run->meshes[stored->mesh];
    const int expected = run->scene.program->meshes[stored->mesh]->argument_count;
    SIM_TRY(sim_decoder_expect(passage->in, !state->made));
    *state = (MeshState){.memory = stored->memory,
                         .made = ++run->clock,
                         .edition = stored->edition,
                         .restored = standing == STANDING_CURRENT};
    state->memory->users++;
    SIM_NEW(&run->pool, state->arguments, expected);
    for (int i = 0; i < expected; i++)
        state->arguments[i] = count == expected ? arguments[i] : NAN;
    return SIM_OK;
}

static SimStatus decode_mesh(Passage *passage, Stored *stored) {
    Decoder *in = passage->in;
    const char *key;
    stored->mesh = sim_decode_key(passage, passage->catalogue->mesh_keys, &key);
    const Standing standing = (Standing)sim_decode_below(in, BYTE, STANDING_COUNT);
    const Index count = sim_decode_count(in, REAL);
    double *arguments;
    SIM_NEW(&passage->pool, arguments, count);
    sim_decode_reals(in, arguments, (size_t)count);

    MeshEdition *edition;
    SIM_TRY(sim_shared_create(passage->run, NULL, &stored->memory));
    Pool *pool = &stored->memory->pool;
    SIM_NEW(pool, edition, 1);
    stored->edition = edition;
    SIM_TRY(sim_decode_draft(in, pool, &edition->draft));
    SIM_TRY(sim_mesh_from_draft(pool, &edition->draft, &edition->mesh));
    SIM_TRY(sim_name_cells(&passage->pool, edition->mesh, true, &stored->names));
    if (stored->mesh < 0)
        return SIM_OK;
    SIM_TRY(sim_check_mesh(passage->run, stored->mesh, edition->mesh, in->path));
    return standing == STANDING_REPLACED ? SIM_OK
                                         : install(passage, stored, standing, arguments, count);
}

SimStatus sim_restore_meshes(Passage *passage) {
    for (Index left = sim_decode_count(passage->in, TEXT); left > 0; left--) {
        SIM_GROW(&passage->pool, passage->stored, passage->stored_count, passage->stored_capacity);
        SIM_TRY(decode_mesh(passage, &passage->stored[passage->stored_count++]));
    }
    return passage->in->status;
}

SimStatus sim_settle_meshes(Passage *passage) {
    SimRun *run = passage->run;
    for (int mesh = 0; mesh < run->scene.program->mesh_count; mesh++)
        if (run->meshes[mesh].restored)
            SIM_TRY(sim_refresh_mesh(run, mesh));
    return SIM_OK;
}
