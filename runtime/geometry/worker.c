#define _GNU_SOURCE /* NOLINT: for fopencookie */
#include "geometry/worker.h"

#include "base/process_lock.h"
#include "mesh/draft_stream.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* What the child sends. After the last comes the message or the draft. */
typedef struct Report {
    const SimPlace *place; /* both processes have it at this address */
    bool is_last;
    SimStatus status;
} Report;

static void send_report(Worker *worker, Report report) {
    fwrite(&report, sizeof report, 1, worker->channel);
    fflush(worker->channel);
}

void sim_worker_begin(Worker *worker, const SimPlace *place, const char *subject) {
    worker->subject = subject;
    send_report(worker, (Report){.place = place});
}

void sim_worker_stop(Worker *worker, SimStatus status) {
    send_report(worker, (Report){.is_last = true, .status = status});
    fwrite(worker->context.message, SIM_MESSAGE_SIZE, 1, worker->channel);
    fflush(worker->channel);
    _exit(0);
}

void sim_worker_require(Worker *worker, SimStatus status) {
    if (status != SIM_OK)
        sim_worker_stop(worker, status);
}

void *sim_worker_resize(Worker *worker, void *array, size_t count, size_t size) {
    array = sim_pool_resize(&worker->pool, array, count, size);
    if (!array)
        sim_worker_stop(worker, SIM_SOLVE_FAILED);
    return array;
}

const char *sim_worker_take_error(Worker *worker) {
    static const char PREFIX[] = "Error: ";
    const char *error = worker->raised ? "it gives no reason" : NULL;
    char **log = NULL;
    size_t count = 0;
    GMSH_TRY(worker, LoggerGet, &log, &count);
    for (size_t i = count; i-- > 0;)
        if (strncmp(log[i], PREFIX, strlen(PREFIX)) == 0)
            error = log[i] + strlen(PREFIX);
    if (count > 0) {
        worker->api.LoggerStop(&worker->raised);
        worker->api.LoggerStart(&worker->raised);
    }
    return error;
}

int sim_worker_check(Worker *worker, int result) {
    const char *error = sim_worker_take_error(worker);
    if (error)
        SIM_GIVE_UP(worker, "Gmsh could not %s: %s", worker->subject, error);
    return result;
}

static void leave_at_once(void) {
    _exit(0);
}

/* The child neither outlives the program, nor uses its terminal, its handlers or its threads. */
static void detach(pid_t parent) {
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(0);
    const int nowhere = open("/dev/null", O_RDWR);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        dup2(nowhere, stream);
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    signal(SIGINT, SIG_IGN); /* the program may want to finish its step first */
    signal(SIGTERM, SIG_IGN);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    omp_set_num_threads(1);
    atexit(leave_at_once); /* Gmsh may call exit, which would write this copy of each buffer */
}

static void start_gmsh(Worker *worker) {
    GMSH_TRY(worker, Initialize, 0, NULL, false);
    GMSH_TRY(worker, OptionSetNumber, "General.Terminal", 0);
    GMSH_TRY(worker, OptionSetNumber, "General.Verbosity", 1); /* errors alone */
    /* Not an exception, which inside Gmsh's parallel regions would end the process. */
    GMSH_TRY(worker, OptionSetNumber, "General.AbortOnError", 1);
    GMSH_TRY(worker, OptionSetNumber, "General.NumThreads", 1);
    worker->api.LoggerStart(&worker->raised);
    sim_worker_check(worker, 0);
}

static _Noreturn void work(const GmshApi *api, int channel, Job *job, const void *order) {
    Worker worker = {.api = *api,
                     .context = {.threads = 1},
                     .pool = {.context = &worker.context},
                     .channel = fdopen(channel, "wb"),
                     .subject = "start"};
    if (worker.channel) {
        MeshDraft draft = {0};
        start_gmsh(&worker);
        job(&worker, order, &draft);
        send_report(&worker, (Report){.is_last = true, .status = SIM_OK});
        sim_draft_write(&draft, worker.channel);
        fflush(worker.channel);
    }
    _exit(0);
}

static SimStatus fail_to_start(Context *context, int error) {
    return SIM_FAIL(context, SIM_SOLVE_FAILED, "cannot start Gmsh: %s", strerror(error));
}

static SimStatus start_child(Context *context, Job *job, const void *order, pid_t *child,
                             int *channel) {
    GmshApi api;
    SIM_TRY(sim_gmsh_open(context, &api));
    int ends[2];
    if (pipe(ends) != 0)
        return fail_to_start(context, errno);
    const pid_t parent = getpid();
    *child = fork();
    const int error = errno;
    if (*child == 0) {
        const int own_end = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(ends[0]);
        close(ends[1]);
        detach(parent);
        work(&api, own_end, job, order);
    }
    close(ends[1]);
    *channel = ends[0];
    if (*child > 0)
        return SIM_OK;
    close(ends[0]);
    return fail_to_start(context, error);
}

/* `complete` is false if the child ended before it had said all. */
static SimStatus receive(Pool *pool, FILE *channel, MeshDraft *draft, const SimPlace **blamed,
                         bool *complete) {
    Report report = {0};
    while (fread(&report, sizeof report, 1, channel) == 1 && !report.is_last)
        *blamed = report.place;
    if (report.is_last && report.status == SIM_OK)
        report.status = sim_draft_read(pool, channel, draft);
    else
        report.is_last &= fread(pool->context->message, SIM_MESSAGE_SIZE, 1, channel) == 1;
    *complete = report.is_last && !feof(channel);
    return report.status;
}

static SimStatus explain_silence(Context *context, int ending) {
    if (!WIFSIGNALED(ending))
        return SIM_FAIL(context, SIM_BAD_INPUT, "Gmsh ended without giving a mesh");
    return SIM_FAIL(context, SIM_BAD_INPUT, "Gmsh failed on this (%s)%s",
                    strsignal(WTERMSIG(ending)),
                    WTERMSIG(ending) == SIGKILL ? "; it may have run out of memory" : "");
}

/* A stream would fail when a host's signal handler interrupts it. */
static ssize_t read_patiently(void *descriptor, char *bytes, size_t size) {
    return TEMP_FAILURE_RETRY(read(*(int *)descriptor, bytes, size));
}

static SimStatus supervise(Pool *pool, Job *job, const void *order, MeshDraft *draft,
                           const SimPlace **blamed) {
    pid_t child = 0;
    int descriptor = -1, ending = 0;
    SIM_TRY(start_child(pool->context, job, order, &child, &descriptor));
    FILE *channel = fopencookie(&descriptor, "rb", (cookie_io_functions_t){.read = read_patiently});
    bool complete = !channel;
    const SimStatus status = channel ? receive(pool, channel, draft, blamed, &complete)
                                     : fail_to_start(pool->context, errno);
    if (complete)
        kill(child, SIGKILL);
    if (channel)
        fclose(channel);
    close(descriptor);
    TEMP_FAILURE_RETRY(waitpid(child, &ending, 0));
    return complete ? status : explain_silence(pool->context, ending);
}

SimStatus sim_run_worker(Pool *pool, Job *job, const void *order, MeshDraft *draft,
                         const SimPlace **blamed) {
    /* A child must inherit neither a library that is half loaded nor another child's pipe. */
    SIM_HOLD(LOCK_GMSH);
    *blamed = NULL;
    return supervise(pool, job, order, draft, blamed);
}
