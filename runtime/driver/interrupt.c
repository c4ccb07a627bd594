#include "driver/interrupt.h"

#include "base/stopwatch.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

static const int SIGNALS[] = {SIGINT, SIGTERM};

/* timeout(1) signals a process and then its group, which is meant as one request. */
static const double ECHO_SECONDS = 0.1;

/* A handler is given no argument of ours, so this is the runtime's one mutable global. */
static struct {
    const Context *context;
    pthread_t thread;
    bool waits;
    struct sigaction earlier[SIM_COUNT_OF(SIGNALS)];
    volatile sig_atomic_t noted;
    double noted_at;
} watch;

void sim_die_of(int number) {
    sigset_t own;
    sigemptyset(&own);
    sigaddset(&own, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &own, NULL);
    raise(number);
    _exit(128 + number); /* the first process of a container cannot signal itself */
}

/* On the run's own thread, which therefore makes no file while this removes one. */
static void handle(int number) {
    const int error = errno;
    if (!pthread_equal(pthread_self(), watch.thread)) {
        pthread_kill(watch.thread, number);
    } else if (watch.waits && !watch.noted) {
        watch.noted = number;
        watch.noted_at = sim_seconds();
    } else if (number != watch.noted || sim_seconds() > watch.noted_at + ECHO_SECONDS) {
        if (watch.context->unfinished_file)
            unlink(watch.context->unfinished_file);
        sim_die_of(number);
    }
    errno = error;
}

void sim_watch_signals(const Context *context, bool waits) {
    watch.context = context;
    watch.thread = pthread_self();
    watch.waits = waits;
    watch.noted = 0;
    struct sigaction action = {.sa_handler = handle, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < SIM_COUNT_OF(SIGNALS); i++)
        sigaddset(&action.sa_mask, SIGNALS[i]);
    for (size_t i = 0; i < SIM_COUNT_OF(SIGNALS); i++) {
        sigaction(SIGNALS[i], NULL, &watch.earlier[i]);
        /* A script's background job starts deaf to SIGINT, but --checkpoint asks for it. */
        if (waits || watch.earlier[i].sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &action, NULL);
    }
}

void sim_stop_watching(void) {
    for (size_t i = 0; i < SIM_COUNT_OF(SIGNALS); i++)
        sigaction(SIGNALS[i], &watch.earlier[i], NULL);
}

int sim_noted_signal(void) {
    return watch.noted;
}
