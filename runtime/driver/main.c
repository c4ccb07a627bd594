/* The command line of a generated executable. */
#include "base/spelling.h"
#include "driver/drive.h"
#include "driver/interrupt.h"
#include "program/parameters.h"
#include "program/report.h"

#include <math.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { USUAL_PERIOD = 60, USAGE_WIDTH = 26 };

typedef enum Option {
    HELP,
    THREADS,
    OUTPUT,
    JSON,
    PROFILE,
    QUIET,
    CHECKPOINT,
    PERIOD,
    RESTART,
    OPTION_COUNT
} Option;

static const struct {
    const char *name, *value, *meaning;
} OPTIONS[OPTION_COUNT] = {
    [HELP] = {"--help", NULL, "show this text"},
    [THREADS] = {"--threads", "N", "use N threads (default: all cores)"},
    [OUTPUT] = {"--output", "DIR", "write files into DIR"},
    [JSON] = {"--json", NULL, "print the values as one JSON object, at the end"},
    [PROFILE] = {"--profile", NULL, "say which solver was chosen, and where time and memory went"},
    [QUIET] = {"--quiet", NULL, "leave out progress and warnings"},
    [CHECKPOINT] = {"--checkpoint", "FILE",
                    "save the run now and then, at its end, and on SIGINT or SIGTERM"},
    [PERIOD] = {"--checkpoint-every", "SECONDS", "how often (default: 60; 0: at every chance)"},
    [RESTART] = {"--restart", "FILE", "go on from a checkpoint"},
};

static void print_help(const SimProgram *program, const char *name) {
    printf("usage: %s [name=value ...] [option ...]\n\n", name);
    sim_print_parameters(program, stdout);
    puts("\noptions:");
    for (int i = 0; i < OPTION_COUNT; i++)
        printf("  %s %-*s %s\n", OPTIONS[i].name, USAGE_WIDTH - (int)strlen(OPTIONS[i].name),
               OPTIONS[i].value ? OPTIONS[i].value : "", OPTIONS[i].meaning);
}

static SimStatus read_period(Context *context, const char *value, double *period) {
    char *end = NULL;
    *period = strtod(value, &end);
    if (*end || !(*period >= 0))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "--checkpoint-every needs a number of seconds from 0 on, not '%s'", value);
    return SIM_OK;
}

static SimStatus apply_option(SimRun *run, Course *course, Option option, const char *value) {
    char *end = NULL;
    const long threads = option == THREADS ? strtol(value, &end, 10) : 0;
    switch (option) {
    case THREADS:
        if (*end || threads < 1 || threads > SIM_MAX_THREADS)
            return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                            "--threads needs a whole number from 1 to %d, not '%s'",
                            SIM_MAX_THREADS, value);
        run->context.threads = (int)threads;
        break;
    case OUTPUT:
        run->options.output_folder = value;
        break;
    case JSON:
        run->options.json = true;
        break;
    case PROFILE:
        run->options.profile = run->profile.watches_peak = true;
        break;
    case CHECKPOINT:
        course->checkpoint = value;
        break;
    case PERIOD:
        return read_period(&run->context, value, &course->period);
    case RESTART:
        course->restart = value;
        break;
    default:
        run->context.log = run->options.progress = NULL;
    }
    return SIM_OK;
}

/* Reads the option at `*word`, and its value, and leaves `*word` on the last that it used. */
static SimStatus read_option(SimRun *run, Course *course, char ***word) {
    const char *text = **word;
    const size_t length = strcspn(text, "=");
    Spelling spelling = {.written = text};
    for (Option option = HELP; option < OPTION_COUNT; option++) {
        sim_spelling_offer(&spelling, OPTIONS[option].name);
        if (strlen(OPTIONS[option].name) != length ||
            strncmp(text, OPTIONS[option].name, length) != 0)
            continue;
        const char *value = text[length]            ? text + length + 1
                            : OPTIONS[option].value ? *++*word
                                                    : NULL;
        if (OPTIONS[option].value ? !value || !*value : value != NULL)
            return SIM_FAIL(&run->context, SIM_BAD_INPUT, "%s %s value", OPTIONS[option].name,
                            OPTIONS[option].value ? "needs a" : "takes no");
        return apply_option(run, course, option, value ? value : "");
    }
    if (text[0] == '-' && spelling.best)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "unknown option '%s'\nhint: did you mean '%s'?", text, spelling.best);
    return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                    "'%s' is neither an option nor name=value\nhint: try --help", text);
}

static SimStatus read_command(SimRun *run, Course *course, char **words) {
    run->context.threads = omp_get_max_threads();
    run->context.log = stderr;
    run->options.progress = isatty(STDERR_FILENO) ? stderr : NULL;
    course->period = NAN;
    for (; *words; words++)
        SIM_TRY(**words != '-' && strchr(*words, '=') ? sim_set_parameter(run, *words)
                                                      : read_option(run, course, &words));
    omp_set_num_threads(run->context.threads); /* for the BLAS */
    if (isnan(course->period))
        course->period = USUAL_PERIOD;
    else if (!course->checkpoint)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "--checkpoint-every needs --checkpoint FILE");
    return SIM_OK;
}

static SimStatus run_command(SimRun *run, Course *course) {
    SIM_TRY(sim_set_out(run, course));
    const SimStatus status = sim_drive(run, course);
    sim_erase_status(&run->context);
    if (run->options.json && !course->stopped_by)
        sim_print_json(run);
    if (run->options.profile)
        sim_profile_print(&run->profile, stderr);
    if (status == SIM_OK && (fflush(stdout) != 0 || ferror(stdout)) && !course->stopped_by)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "cannot write to standard output");
    return status;
}

int sim_main(int argc, char **argv, const SimProgram *program) {
    const char *name = argc > 0 ? argv[0] : "program";
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], OPTIONS[HELP].name) == 0 || strcmp(argv[i], "-h") == 0) {
            print_help(program, name);
            return SIM_OK;
        }
    sim_keep_freed_memory();
    signal(SIGXFSZ, SIG_IGN); /* so that a write beyond `ulimit -f` fails, and is tidied up */
    SimRun run;
    Course course = {0};
    SimStatus status = sim_run_start(&run, program);
    run.options = (RunOptions){.results = stdout, .errors = stderr};
    if (status == SIM_OK)
        status = read_command(&run, &course, argv + (argc > 0));
    if (status == SIM_OK) {
        sim_watch_signals(&run.context, course.checkpoint != NULL);
        status = run_command(&run, &course);
        if (course.stopped_by) {
            fprintf(stderr, "%s: stopped and saved; to go on, run it again with --restart %s\n",
                    name, course.checkpoint);
            sim_die_of(course.stopped_by);
        }
        sim_stop_watching();
    }
    if (status != SIM_OK)
        sim_print_failure(&run, name, stderr);
    else if (run.failed_checks > 0)
        status = SIM_CHECK_FAILED;
    sim_run_release(&run);
    return (int)status;
}
