/* What a run has told its user so far, and what it knows of the files that it makes. */
#include "checkpoint/sections.h"
#include "output/text.h"

#include <limits.h>

static void encode_printed(Passage *passage, const Printed *printed) {
    const SimItem *item = &printed->print->item;
    sim_encode_text(passage->out, item->name);
    sim_encode_whole(passage->out, BYTE, printed->print->repeats);
    sim_encode_whole(passage->out, BYTE, item->is_complex);
    sim_encode_whole(passage->out, BYTE, (uint64_t)item->rank);
    for (int i = 0; i < item->rank; i++)
        sim_encode_whole(passage->out, WORD, (uint64_t)item->extents[i]);
    sim_encode_value(passage, printed->values, item->size * (1 + item->is_complex), item->is_text);
}

SimStatus sim_save_reports(Passage *passage) {
    const SimRun *run = passage->run;
    sim_encode_whole(passage->out, WORD, (uint64_t)run->failed_checks);
    sim_encode_whole(passage->out, WORD, run->printed_count);
    for (size_t i = 0; i < run->printed_count; i++)
        encode_printed(passage, &run->printed[i]);
    return SIM_OK;
}

static SimStatus decode_printed(Passage *passage, SimPrint *print, double **values) {
    Decoder *in = passage->in;
    SimItem *item = &print->item;
    item->name = sim_decode_text(in, &passage->run->pool);
    print->repeats = sim_decode_below(in, BYTE, 2);
    item->is_complex = sim_decode_below(in, BYTE, 2);
    item->rank = (int)sim_decode_below(in, BYTE, SIM_MAX_RANK + 1);
    double size = 1;
    for (int i = 0; i < item->rank; i++) {
        item->extents[i] = sim_decode_count(in, BYTE);
        size *= item->extents[i];
    }
    int count = 0;
    SIM_TRY(sim_decode_value(passage, &passage->run->pool, values, &count, &item->is_text));
    item->size = count / (1 + item->is_complex);
    return sim_decoder_expect(in, count > 0 && count == size * (1 + item->is_complex));
}

SimStatus sim_restore_reports(Passage *passage) {
    SimRun *run = passage->run;
    run->failed_checks = (int)sim_decode_below(passage->in, WORD, INT_MAX / 2);
    const Index count = sim_decode_count(passage->in, TEXT + 4 * BYTE + WORD + TEXT);
    SimPrint *prints;
    SIM_NEW(&run->pool, prints, count);
    SIM_NEW(&run->pool, run->printed, count);
    run->printed_count = run->printed_capacity = (size_t)count;
    for (Index i = 0; i < count; i++) {
        run->printed[i].print = &prints[i];
        SIM_TRY(decode_printed(passage, &prints[i], &run->printed[i].values));
    }
    return passage->in->status;
}

static void encode_curves(Encoder *out, const Curves *curves) {
    sim_encode_whole(out, WORD, curves->count);
    for (size_t i = 0; i < curves->count; i++) {
        const Curve *curve = &curves->items[i];
        sim_encode_text(out, curve->label.name);
        sim_encode_text(out, curve->label.unit ? curve->label.unit : "");
        sim_encode_whole(out, WORD, curve->count);
        sim_encode_reals(out, (const double *)curve->points, 2 * curve->count);
    }
}

static void encode_file(Encoder *out, const JournalFile *file) {
    sim_encode_text(out, file->name);
    if (file->kind == JOURNAL_SERIES) {
        sim_encode_whole(out, WORD, file->series.count);
        sim_encode_reals(out, file->series.times, file->series.count);
    } else if (file->kind == JOURNAL_RECORD) {
        sim_encode_text(out, file->record.header);
        sim_encode_whole(out, LONG_WORD, file->record.content.length);
        sim_encode_whole(out, WORD, file->record.content.checksum);
    } else {
        encode_curves(out, &file->curves);
    }
}

SimStatus sim_save_journal(Passage *passage) {
    const Journal *journal = &passage->run->journal;
    sim_encode_whole(passage->out, WORD, journal->visit_count);
    for (size_t i = 0; i < journal->visit_count; i++) {
        sim_encode_text(passage->out, passage->catalogue->counter_keys.items[i]);
        sim_encode_whole(passage->out, LONG_WORD, (uint64_t)journal->visits[i]);
    }
    sim_encode_whole(passage->out, WORD, journal->file_count);
    for (size_t i = 0; i < journal->file_count; i++)
        encode_file(passage->out, journal->files[i]);
    return SIM_OK;
}

static SimStatus decode_series(Decoder *in, Pool *pool, Series *series) {
    series->count = series->capacity = (size_t)sim_decode_count(in, REAL);
    SIM_NEW(pool, series->times, series->count);
    sim_decode_reals(in, series->times, series->count);
    return in->status;
}

static SimStatus decode_record(Decoder *in, Pool *pool, Record *record) {
    record->header = sim_decode_text(in, pool);
    record->content.length = sim_decode_below(in, LONG_WORD, INT64_MAX);
    record->content.checksum = (uint32_t)sim_decode_whole(in, WORD);
    return sim_decoder_expect(in, record->content.length > 0);
}

static SimStatus decode_curves(Decoder *in, Pool *pool, Curves *curves) {
    curves->count = curves->capacity = (size_t)sim_decode_count(in, 2 * TEXT + WORD);
    SIM_NEW(pool, curves->items, curves->count);
    for (size_t i = 0; i < curves->count; i++) {
        Curve *curve = &curves->items[i];
        curve->label.name = sim_decode_text(in, pool);
        const char *unit = sim_decode_text(in, pool);
        curve->label.unit = *unit ? unit : NULL;
        curve->count = curve->capacity = (size_t)sim_decode_count(in, 2 * (size_t)REAL);
        SIM_NEW(pool, curve->points, curve->count);
        sim_decode_reals(in, (double *)curve->points, 2 * curve->count);
    }
    return in->status;
}

static SimStatus decode_file(Passage *passage) {
    SimRun *run = passage->run;
    Decoder *in = passage->in;
    const char *name = sim_decode_text(in, &passage->pool);
    const JournalKind kind = sim_has_extension(name, ".pvd")   ? JOURNAL_SERIES
                             : sim_has_extension(name, ".csv") ? JOURNAL_RECORD
                                                               : JOURNAL_PICTURE;
    JournalFile *file;
    SIM_TRY(sim_journal_file(run, name, kind, &file));
    if (kind == JOURNAL_SERIES)
        return decode_series(in, &run->pool, &file->series);
    return kind == JOURNAL_RECORD ? decode_record(in, &run->pool, &file->record)
                                  : decode_curves(in, &run->pool, &file->curves);
}

SimStatus sim_restore_journal(Passage *passage) {
    Decoder *in = passage->in;
    Journal *journal = &passage->run->journal;
    const SimKeys keys = passage->catalogue->counter_keys;
    SIM_NEW(&passage->run->pool, journal->visits, keys.count);
    journal->visit_count = (size_t)keys.count;
    for (Index left = sim_decode_count(in, TEXT + LONG_WORD); left > 0; left--) {
        const char *key;
        const int counter = sim_decode_key(passage, keys, &key);
        const uint64_t visits = sim_decode_below(in, LONG_WORD, INT64_MAX / 2);
        if (counter >= 0)
            journal->visits[counter] = (int64_t)visits;
    }
    for (Index left = sim_decode_count(in, TEXT + WORD); left > 0; left--)
        SIM_TRY(decode_file(passage));
    return in->status;
}
