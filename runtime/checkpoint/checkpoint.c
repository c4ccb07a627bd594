#include "checkpoint/checkpoint.h"

#include "base/output_file.h"
#include "checkpoint/sections.h"

#include <string.h>

int sim_decode_key(Passage *passage, SimKeys keys, const char **key) {
    *key = sim_decode_text(passage->in, &passage->pool);
    for (int i = 0; **key && i < keys.count; i++)
        if (strcmp(keys.items[i], *key) == 0)
            return i;
    return -1;
}

static SimStatus save_position(Passage *passage) {
    const int pause = (int)passage->run->scene.slots[SIM_SLOT_RESUME];
    sim_encode_text(passage->out, passage->catalogue->identity);
    sim_encode_text(passage->out, pause > 0 ? passage->catalogue->pause_keys.items[pause - 1] : "");
    return SIM_OK;
}

static SimStatus restore_position(Passage *passage) {
    Decoder *in = passage->in;
    const char *identity = sim_decode_text(in, &passage->pool), *key;
    SIM_TRY(in->status);
    if (strcmp(identity, passage->catalogue->identity) != 0)
        return SIM_FAIL(in->context, SIM_BAD_INPUT,
                        "'%s' is the checkpoint of another program\nhint: comments and layout may "
                        "change, but nothing else in the source, its own modules or -D",
                        in->path);
    const int pause = sim_decode_key(passage, passage->catalogue->pause_keys, &key);
    passage->run->scene.slots[SIM_SLOT_RESUME] = pause >= 0 ? pause + 1 : -1;
    return sim_decoder_expect(in, pause >= 0 || !*key);
}

static SimStatus save_inputs(Passage *passage) {
    const SimRun *run = passage->run;
    sim_encode_whole(passage->out, WORD, run->input_count);
    for (size_t i = 0; i < run->input_count; i++) {
        sim_encode_text(passage->out, run->inputs[i].name);
        sim_encode_whole(passage->out, LONG_WORD, run->inputs[i].content.length);
        sim_encode_whole(passage->out, WORD, run->inputs[i].content.checksum);
    }
    return SIM_OK;
}

static SimStatus restore_inputs(Passage *passage) {
    Decoder *in = passage->in;
    for (Index left = sim_decode_count(in, TEXT + LONG_WORD + WORD); left > 0; left--) {
        const char *name = sim_decode_text(in, &passage->pool), *path;
        const uint64_t length = sim_decode_whole(in, LONG_WORD),
                       checksum = sim_decode_whole(in, WORD);
        Fingerprint content;
        SIM_TRY(in->status);
        SIM_TRY(sim_find_input(passage->run, &passage->pool, name, &path));
        SIM_TRY(sim_note_input(passage->run, name, path, &content));
        if (content.length != length || content.checksum != checksum)
            return SIM_FAIL(in->context, SIM_BAD_INPUT,
                            "'%s' has changed since the run of the checkpoint '%s' read it", path,
                            in->path);
    }
    return in->status;
}

static const struct {
    SimStatus (*save)(Passage *passage), (*restore)(Passage *passage);
    int since; /* the first version that has it */
} SECTIONS[] = {
    {save_position, restore_position, 1},       {sim_save_settings, sim_restore_settings, 1},
    {save_inputs, restore_inputs, 1},           {sim_save_variables, sim_restore_variables, 1},
    {sim_save_meshes, sim_restore_meshes, 1},   {sim_save_fields, sim_restore_fields, 1},
    {sim_save_modes, sim_restore_modes, 1},     {sim_save_reports, sim_restore_reports, 1},
    {sim_save_journal, sim_restore_journal, 1}, {sim_save_solvers, sim_restore_solvers, 2},
};

static Passage open_passage(SimRun *run) {
    return (Passage){
        .run = run, .catalogue = run->scene.program->catalogue, .pool.context = &run->context};
}

static void close_passage(Passage *passage) {
    for (size_t i = 0; i < passage->stored_count; i++)
        sim_shared_release(&passage->stored[i].memory);
    sim_pool_release(&passage->pool);
}

static SimStatus write_sections(Context *context, FILE *stream, const void *run) {
    (void)context;
    Passage passage __attribute__((cleanup(close_passage))) = open_passage((SimRun *)run);
    SIM_NEW(&passage.pool, passage.out, 1);
    sim_encoder_open(passage.out, stream);
    for (size_t i = 0; i < SIM_COUNT_OF(SECTIONS); i++)
        SIM_TRY(SECTIONS[i].save(&passage));
    sim_encoder_close(passage.out);
    return SIM_OK;
}

SimStatus sim_checkpoint_save(SimRun *run, const char *path) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    SIM_TRY(sim_journal_sync(run));
    return sim_output_write_durably(&run->context, path, write_sections, run);
}

SimStatus sim_checkpoint_restore(SimRun *run, const char *path) {
    Decoder in __attribute__((cleanup(sim_decoder_close))) = {0};
    Passage passage __attribute__((cleanup(close_passage))) = open_passage(run);
    passage.in = &in;
    SIM_TRY(sim_decoder_open(&run->context, path, &in));
    for (size_t i = 0; i < SIM_COUNT_OF(SECTIONS); i++)
        if (SECTIONS[i].since <= in.version)
            SIM_TRY(SECTIONS[i].restore(&passage));
    SIM_TRY(sim_decoder_expect(&in, in.left == 0));
    SIM_TRY(sim_settle_meshes(&passage));
    return sim_journal_rewind(run);
}
