#include "server/errand.h"

#include "base/stopwatch.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 10, GLANCE_MILLISECONDS = 500 };

static _Noreturn void answer_in_child(const Workspace *workspace, Errand errand, int output) {
    Arena arena;
    arena_init(&arena);
    Channel server = channel_open(&arena, NO_DESCRIPTOR, output);
    const Document *document = errand.document;
    const Source *source =
        source_from_buffer(&arena, document->path, document->text, (size_t)document->length);
    const json_t *position = json_object_get(errand.parameters, "position");
    Inquiry inquiry = {.arena = &arena,
                       .workspace = workspace,
                       .document = document,
                       .parameters = errand.parameters,
                       .source = source,
                       .offset = wire_offset(position, source->text, source->length),
                       .server = &server,
                       .modules = json_object()};
    json_t *answer = errand.answer(&inquiry);
    channel_send(&server, json_pack("{so?so}", "answer", answer, "modules", inquiry.modules));
    _exit(0);
}

/* Negative if it cannot be started. Its messages come from `input`. */
static pid_t start_child(const Workspace *workspace, Channel *editor, Errand errand, int *input) {
    int ends[2];
    if (pipe(ends) != 0)
        return -1;
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
            _exit(0);
        close(ends[0]);
        close(editor->input);
        close(editor->output);
        answer_in_child(workspace, errand, ends[1]);
    }
    close(ends[1]);
    *input = ends[0];
    return child;
}

static bool is_cancelled(const Channel *editor, const json_t *id) {
    for (size_t i = 0; id && i < json_array_size(editor->queue); i++) {
        const json_t *message = json_array_get(editor->queue, i);
        if (strcmp(wire_string(message, "method"), "$/cancelRequest") == 0 &&
            json_equal(json_object_get(json_object_get(message, "params"), "id"), id))
            return true;
    }
    return false;
}

/* Gives the answer, if it is among the child's messages. */
static json_t *take_news(Workspace *workspace, Channel *child, Errand errand) {
    json_t *answer = NULL;
    for (json_t *news; !answer && (news = channel_take(child)) != NULL; json_decref(news)) {
        json_object_update(workspace->files.entries, json_object_get(news, "files"));
        answer = json_incref(json_object_get(news, "answer"));
        if (answer && !errand.id) {
            json_decref(errand.document->modules);
            errand.document->modules = json_incref(json_object_get(news, "modules"));
        }
    }
    return answer;
}

static Outcome await_answer(Workspace *workspace, Channel *editor, Channel *child, Errand errand) {
    const double start = sim_seconds();
    for (;;) {
        json_t *answer = take_news(workspace, child, errand);
        const bool is_awaited =
            errand.holds_up || json_array_size(editor->queue) > 0 || editor->input == NO_DESCRIPTOR;
        if (answer)
            return (Outcome){ERRAND_DONE, answer};
        if (child->input == NO_DESCRIPTOR)
            return (Outcome){ERRAND_FAILED, NULL};
        if (is_cancelled(editor, errand.id))
            return (Outcome){ERRAND_CANCELLED, json_string("the request was cancelled")};
        if (is_awaited && sim_seconds() - start > PATIENCE_SECONDS)
            return (Outcome){ERRAND_OVERTAKEN, json_string("it took too long")};
        channel_wait(child, editor, GLANCE_MILLISECONDS);
    }
}

static json_t *failure(const char *cause) {
    return json_sprintf("simc could not finish checking this text: %s", cause);
}

Outcome run_errand(Workspace *workspace, Channel *editor, Errand errand) {
    channel_wait(editor, NULL, 0);
    int input = NO_DESCRIPTOR, status = 0;
    const pid_t process = start_child(workspace, editor, errand, &input);
    const int error = errno;
    Channel child = channel_open(workspace->arena, input, NO_DESCRIPTOR);
    Outcome outcome = process < 0 ? (Outcome){ERRAND_FAILED, failure(strerror(error))}
                                  : await_answer(workspace, editor, &child, errand);
    if (process > 0) {
        kill(process, SIGKILL);
        waitpid(process, &status, 0);
    }
    channel_close(&child);
    if (!outcome.value) /* the compiler exits by itself only for lack of memory */
        outcome.value =
            failure(WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ran out of memory");
    return outcome;
}
