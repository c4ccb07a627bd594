/* The modes of each analysis that is in the middle of its list. They could not be found again,
 * since its block may have changed the state and the params that they belong to. */
#include "analysis/eigen.h"
#include "checkpoint/sections.h"
#include "solve/solve.h"

/* A complex number is its two parts. */
enum { PARTS = 2 };

static SimNumbers unknowns_of(const SimRun *run, const SimAnalysis *analysis) {
    return run->scene.program->systems[analysis->coupling.system]->unknowns;
}

static size_t size_of_mode(const SimRun *run, SimNumbers unknowns) {
    size_t size = 0;
    for (int place = 0; place < unknowns.count; place++)
        size += sim_field_size(run, unknowns.items[place]);
    return size;
}

/* Where a field's part of a mode starts. */
static double *part_of_mode(const SimRun *run, const Spectrum *spectrum, SimNumbers unknowns,
                            int mode, int place) {
    return (double *)(spectrum->vectors + (size_t)mode * size_of_mode(run, unknowns) +
                      size_of_mode(run, (SimNumbers){place, unknowns.items}));
}

static bool has_modes(const SimRun *run, const SimAnalysis *analysis) {
    return analysis && sim_slots_of(run, analysis)[SIM_ANALYSIS_ENDED] == 0 &&
           sim_has_spectrum(run, analysis);
}

static void encode_modes(Passage *passage, int pause) {
    const SimRun *run = passage->run;
    const SimAnalysis *analysis = passage->catalogue->analyses[pause];
    const Spectrum *spectrum = run->systems[analysis->coupling.system].spectrum;
    const SimNumbers unknowns = unknowns_of(run, analysis);
    sim_encode_text(passage->out, passage->catalogue->pause_keys.items[pause]);
    sim_encode_whole(passage->out, WORD, (uint64_t)spectrum->count);
    sim_encode_reals(passage->out, (const double *)spectrum->values,
                     PARTS * (size_t)spectrum->count);
    sim_encode_whole(passage->out, WORD, (uint64_t)unknowns.count);
    for (int place = 0; place < unknowns.count; place++) {
        const int field = unknowns.items[place];
        sim_encode_text(passage->out, passage->catalogue->field_keys.items[field]);
        for (int mode = 0; mode < spectrum->count; mode++)
            for (int part = 0; part < PARTS; part++)
                sim_encode_nodes(passage, field,
                                 part_of_mode(run, spectrum, unknowns, mode, place) + part, PARTS);
    }
}

SimStatus sim_save_modes(Passage *passage) {
    const SimCatalogue *catalogue = passage->catalogue;
    uint64_t count = 0;
    for (int pause = 0; pause < catalogue->pause_keys.count; pause++)
        count += has_modes(passage->run, catalogue->analyses[pause]);
    sim_encode_whole(passage->out, WORD, count);
    for (int pause = 0; pause < catalogue->pause_keys.count; pause++)
        if (has_modes(passage->run, catalogue->analyses[pause]))
            encode_modes(passage, pause);
    return SIM_OK;
}

static SimStatus decode_shapes(Passage *passage, SimNumbers unknowns, const Spectrum *spectrum) {
    Decoder *in = passage->in;
    for (Index left = sim_decode_count(in, TEXT); left > 0; left--) {
        const char *key;
        const int field = sim_decode_key(passage, passage->catalogue->field_keys, &key);
        const int place = sim_place_among(unknowns, field);
        SIM_TRY(sim_decoder_expect(in, place < unknowns.count));
        for (int mode = 0; mode < spectrum->count; mode++)
            for (int part = 0; part < PARTS; part++)
                sim_decode_nodes(passage, field,
                                 part_of_mode(passage->run, spectrum, unknowns, mode, place) + part,
                                 PARTS);
    }
    return in->status;
}

static SimStatus decode_modes(Passage *passage) {
    SimRun *run = passage->run;
    Decoder *in = passage->in;
    const char *key;
    const int pause = sim_decode_key(passage, passage->catalogue->pause_keys, &key);
    const SimAnalysis *analysis = pause >= 0 ? passage->catalogue->analyses[pause] : NULL;
    if (!analysis || analysis->coupling.system < 0)
        return sim_decoder_expect(in, false);
    const SimNumbers unknowns = unknowns_of(run, analysis);
    for (int place = 0; place < unknowns.count; place++)
        SIM_TRY(sim_decoder_expect(in, run->fields[unknowns.items[place]].made > 0));

    SystemState *state = &run->systems[analysis->coupling.system];
    const size_t size = size_of_mode(run, unknowns);
    SIM_NEW(&state->spectrum_pool, state->spectrum, 1);
    Spectrum *spectrum = state->spectrum;
    spectrum->count = sim_decode_count(in, (size + 1) * PARTS * REAL);
    SIM_NEW(&state->spectrum_pool, spectrum->values, spectrum->count);
    SIM_NEW(&state->spectrum_pool, spectrum->vectors, (size_t)spectrum->count * size);
    sim_decode_reals(in, (double *)spectrum->values, PARTS * (size_t)spectrum->count);
    state->spectrum_made = ++run->clock;
    state->spectrum_owner = analysis;
    return decode_shapes(passage, unknowns, spectrum);
}

SimStatus sim_restore_modes(Passage *passage) {
    for (Index left = sim_decode_count(passage->in, TEXT); left > 0; left--)
        SIM_TRY(decode_modes(passage));
    return passage->in->status;
}
