/* The life of a session, and which function each message goes to. */
#include "server/server.h"

#include "base/stopwatch.h"
#include "config.h"
#include "server/answers.h"
#include "server/errand.h"
#include "server/uri.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

typedef struct Method {
    const char *name;
    Answer *answer;
    bool has_position;
    const char *capability, *options; /* by which `initialize` announces it; the options are JSON */
} Method;

static const Method METHODS[] = {
    {"textDocument/hover", answer_hover, true, "hoverProvider", "true"},
    {"textDocument/definition", answer_definition, true, "definitionProvider", "true"},
    {"textDocument/references", answer_references, true, "referencesProvider", "true"},
    {"textDocument/documentSymbol", answer_document_symbols, false, "documentSymbolProvider",
     "true"},
    {"textDocument/completion", answer_completion, true, "completionProvider",
     "{\"triggerCharacters\": [\".\", \"[\", \"\\\"\"]}"},
    {"textDocument/signatureHelp", answer_signature_help, true, "signatureHelpProvider",
     "{\"triggerCharacters\": [\"(\", \",\"]}"},
    {"textDocument/formatting", answer_formatting, false, "documentFormattingProvider", "true"},
};

static const struct {
    const char *name;
    void (*apply)(Workspace *workspace, const json_t *parameters);
} NOTIFICATIONS[] = {
    {"textDocument/didOpen", workspace_open},
    {"textDocument/didChange", workspace_change},
    {"textDocument/didSave", workspace_note_saving},
    {"workspace/didChangeWatchedFiles", workspace_note_saving},
};

typedef enum ErrorCode {
    PARSE_ERROR = -32700,
    INVALID_REQUEST = -32600,
    METHOD_NOT_FOUND = -32601,
    INVALID_PARAMS = -32602,
    INTERNAL_ERROR = -32603,
    SERVER_NOT_INITIALIZED = -32002,
    REQUEST_CANCELLED = -32800,
    REQUEST_FAILED = -32803
} ErrorCode;

enum { INCREMENTAL_SYNC = 2, TYPING_PAUSE_MILLISECONDS = 50 };

typedef enum Phase { PHASE_NEW, PHASE_RUNNING, PHASE_SHUT_DOWN } Phase;

typedef struct Server {
    Channel editor;
    Workspace workspace;
    Phase phase;
    double notified_at; /* by `sim_seconds` */
    bool has_exited;
} Server;

static void send_result(Server *server, json_t *id, json_t *result) {
    channel_send(&server->editor,
                 json_pack("{sssOso}", "jsonrpc", "2.0", "id", id, "result", result));
}

static void send_error(Server *server, json_t *id, ErrorCode code, const char *message) {
    channel_send(&server->editor, json_pack("{sssO?s{siss}}", "jsonrpc", "2.0", "id", id, "error",
                                            "code", code, "message", message));
}

static void publish(Server *server, const Document *document, json_t *diagnostics) {
    channel_send(&server->editor,
                 json_pack("{ssss s{sssIso}}", "jsonrpc", "2.0", "method",
                           "textDocument/publishDiagnostics", "params", "uri", document->uri,
                           "version", document->version, "diagnostics", diagnostics));
}

static void check_document(Server *server, Document *document) {
    const Errand errand = {.answer = answer_diagnostics,
                           .document = document,
                           .holds_up = server->phase == PHASE_SHUT_DOWN};
    const Outcome outcome = run_errand(&server->workspace, &server->editor, errand);
    document->is_stale = outcome.ending == ERRAND_OVERTAKEN;
    if (document->is_stale)
        json_decref(outcome.value);
    else
        publish(server, document,
                outcome.ending == ERRAND_DONE ? outcome.value : failed_diagnosis(outcome.value));
}

static Document *next_stale(Document *document) {
    while (document && !document->is_stale)
        document = document->next;
    return document;
}

static bool lists_markdown(json_t *parameters) {
    json_t *formats = NULL;
    json_unpack(parameters, "{s{s{s{so}}}}", "capabilities", "textDocument", "hover",
                "contentFormat", &formats);
    for (size_t i = 0; i < json_array_size(formats); i++) {
        const char *format = json_string_value(json_array_get(formats, i));
        if (format && strcmp(format, "markdown") == 0)
            return true;
    }
    return false;
}

static json_t *initialize(Server *server, json_t *parameters) {
    Workspace *workspace = &server->workspace;
    const char *root = path_of_uri(workspace->arena, wire_string(parameters, "rootUri"));
    char here[PATH_MAX];
    if (!root && getcwd(here, sizeof here))
        root = arena_format(workspace->arena, "%s", here);
    workspace->folder = root ? root : "";
    workspace->shows_markdown = lists_markdown(parameters);
    server->phase = PHASE_RUNNING;

    json_t *capabilities = json_pack("{s{sbsisb}}", "textDocumentSync", "openClose", true, "change",
                                     INCREMENTAL_SYNC, "save", true);
    for (size_t i = 0; i < SIM_COUNT_OF(METHODS); i++)
        json_object_set_new(capabilities, METHODS[i].capability,
                            json_loads(METHODS[i].options, JSON_DECODE_ANY, NULL));
    return json_pack("{sos{ssss}}", "capabilities", capabilities, "serverInfo", "name",
                     PACKAGE_NAME, "version", PACKAGE_VERSION);
}

/* A script that sends all of its messages at once still gets its diagnostics. */
static json_t *shut_down(Server *server) {
    server->phase = PHASE_SHUT_DOWN;
    for (Document *document = next_stale(server->workspace.documents); document;
         document = next_stale(document->next))
        check_document(server, document);
    return json_null();
}

static void inquire(Server *server, const Method *method, json_t *id, const json_t *parameters) {
    static const ErrorCode CODES[] = {[ERRAND_FAILED] = INTERNAL_ERROR,
                                      [ERRAND_CANCELLED] = REQUEST_CANCELLED,
                                      [ERRAND_OVERTAKEN] = REQUEST_FAILED};
    if (!*wire_string(json_object_get(parameters, "textDocument"), "uri") ||
        (method->has_position && wire_offset(json_object_get(parameters, "position"), "", 0) < 0)) {
        send_error(server, id, INVALID_PARAMS, "the document or the position is missing");
        return;
    }
    const Errand errand = {.answer = method->answer,
                           .document = document_named(&server->workspace, parameters),
                           .parameters = parameters,
                           .id = id};
    const Outcome outcome = errand.document
                                ? run_errand(&server->workspace, &server->editor, errand)
                                : (Outcome){ERRAND_DONE, json_null()};
    if (outcome.ending == ERRAND_DONE)
        send_result(server, id, json_incref(outcome.value));
    else
        send_error(server, id, CODES[outcome.ending], json_string_value(outcome.value));
    json_decref(outcome.value);
}

static const Method *method_named(const char *name) {
    for (size_t i = 0; i < SIM_COUNT_OF(METHODS); i++)
        if (strcmp(METHODS[i].name, name) == 0)
            return &METHODS[i];
    return NULL;
}

static void handle_request(Server *server, const char *name, json_t *id, json_t *parameters) {
    const bool initializes = strcmp(name, "initialize") == 0;
    const Method *method = method_named(name);
    if (server->phase == PHASE_SHUT_DOWN)
        send_error(server, id, INVALID_REQUEST, "the server has been shut down");
    else if (initializes && server->phase == PHASE_RUNNING)
        send_error(server, id, INVALID_REQUEST, "the server is initialized already");
    else if (initializes)
        send_result(server, id, initialize(server, parameters));
    else if (server->phase == PHASE_NEW)
        send_error(server, id, SERVER_NOT_INITIALIZED, "the first request must be 'initialize'");
    else if (strcmp(name, "shutdown") == 0)
        send_result(server, id, shut_down(server));
    else if (method)
        inquire(server, method, id, parameters);
    else
        send_error(server, id, METHOD_NOT_FOUND, "the server has no such method");
}

static void handle_notification(Server *server, const char *name, const json_t *parameters) {
    server->notified_at = sim_seconds();
    server->has_exited = strcmp(name, "exit") == 0;
    if (server->phase != PHASE_RUNNING)
        return;
    for (size_t i = 0; i < SIM_COUNT_OF(NOTIFICATIONS); i++)
        if (strcmp(NOTIFICATIONS[i].name, name) == 0)
            NOTIFICATIONS[i].apply(&server->workspace, parameters);
    Document *document = document_named(&server->workspace, parameters);
    if (document && strcmp(name, "textDocument/didClose") == 0) {
        publish(server, document, json_array());
        workspace_close(&server->workspace, document);
    }
}

/* The server asks nothing, so it passes over a response. */
static void handle(Server *server, const json_t *message) {
    const char *name = wire_string(message, "method");
    json_t *id = json_object_get(message, "id"), *parameters = json_object_get(message, "params");
    const bool has_id = json_is_string(id) || json_is_number(id);
    if (json_is_string(message))
        send_error(server, NULL, PARSE_ERROR, json_string_value(message));
    else if (*name && !id)
        handle_notification(server, name, parameters);
    else if (*name && has_id)
        handle_request(server, name, id, parameters);
    else if (!json_object_get(message, "result") && !json_object_get(message, "error"))
        send_error(server, has_id ? id : NULL, INVALID_REQUEST, "this is no request");
}

/* In milliseconds. Checks wait for a pause, so a burst of keystrokes gets one. */
static int rest_of_pause(const Server *server) {
    const double passed = 1000 * (sim_seconds() - server->notified_at);
    return (int)SIM_MAX(TYPING_PAUSE_MILLISECONDS - passed, 0);
}

static void run(Server *server) {
    Channel *editor = &server->editor;
    while (!server->has_exited &&
           (json_array_size(editor->queue) > 0 || editor->input != NO_DESCRIPTOR)) {
        json_t *message = channel_take(editor);
        Document *stale =
            server->phase == PHASE_RUNNING ? next_stale(server->workspace.documents) : NULL;
        if (message)
            handle(server, message);
        else if (!channel_wait(editor, NULL, stale ? rest_of_pause(server) : FOREVER) && stale)
            check_document(server, stale);
        json_decref(message);
    }
}

/* Whatever a library then prints goes to standard error, and a program that names /dev/stdin as
 * its data reads nothing. */
static Channel take_standard_streams(Arena *arena) {
    const int input = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    close(nothing);
    signal(SIGPIPE, SIG_IGN);
    return channel_open(arena, input, output);
}

SimStatus serve_editor(Diagnostics *diagnostics, const char *stdlib_folder) {
    Server server = {.editor = take_standard_streams(diagnostics->arena),
                     .workspace = {.arena = diagnostics->arena,
                                   .stdlib_folder = stdlib_folder,
                                   .files.entries = json_object()}};
    run(&server);
    while (server.workspace.documents)
        workspace_close(&server.workspace, server.workspace.documents);
    json_decref(server.workspace.files.entries);
    channel_close(&server.editor);
    return server.phase == PHASE_SHUT_DOWN ? SIM_OK : SIM_CHECK_FAILED;
}
