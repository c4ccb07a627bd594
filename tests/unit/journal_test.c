/* Going back to an earlier state of a run's files. */
#include "program/run.h"
#include "simoutput.h"

#include "test_files.h"

enum { SLOT_NAME, SLOT_VALUE, SLOT_COUNT };

static const char *const TEXTS[] = {"probe.csv"};
static const SimProgram PROGRAM = {.slot_count = SLOT_COUNT, .text_count = 1, .texts = TEXTS};

static void start(SimRun *run, const Folder *folder) {
    expect_ok(sim_run_start(run, &PROGRAM));
    run->options.output_folder = folder->path;
}

static void record(SimRun *run, double value) {
    const SimColumn column = {.item = {.name = "v", .slot = SLOT_VALUE, .size = 1}, .formula = -1};
    run->scene.slots[SLOT_VALUE] = value;
    expect_ok(sim_record(
        run, &(SimOutput){.name_slot = SLOT_NAME, .column_count = 1, .columns = &column}));
}

static void a_record_goes_on_from_its_known_length(void **state) {
    (void)state;
    TEST_FOLDER(folder);
    SimRun first, second;
    start(&first, &folder);
    record(&first, 1);
    const Record saved = first.journal.files[0]->record;
    record(&first, 2);

    JournalFile *file;
    start(&second, &folder);
    expect_ok(sim_journal_file(&second, TEXTS[0], JOURNAL_RECORD, &file));
    file->record = saved;
    expect_ok(sim_journal_rewind(&second));
    record(&second, 3);
    assert_string_equal(content_of(&folder, path_in(&folder, TEXTS[0])), "v\n1\n3\n");

    put_bytes(&folder, TEXTS[0], "v\n", 2);
    expect_bad_input(sim_journal_rewind(&second), &second.context, "has lost rows");
    sim_run_release(&first);
    sim_run_release(&second);
}

static void a_series_forgets_its_later_frames(void **state) {
    (void)state;
    TEST_FOLDER(folder);
    const char *path = put_bytes(&folder, "run.pvd", "run_0002.vtu", 12);
    SimRun run;
    JournalFile *file;
    start(&run, &folder);
    expect_ok(sim_journal_file(&run, "run.pvd", JOURNAL_SERIES, &file));
    file->series = (Series){.count = 2, .times = (double[]){0, 0.25}};
    expect_ok(sim_journal_rewind(&run));
    expect_text(content_of(&folder, path), "timestep=\"0.25\" part=\"0\" file=\"run_0001.vtu\"");
    assert_null(strstr(content_of(&folder, path), "run_0002"));
    sim_run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_record_goes_on_from_its_known_length),
                                       cmocka_unit_test(a_series_forgets_its_later_frames)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
