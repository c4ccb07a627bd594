#include "cli/tool.h"

#include "cli/failure.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

int run_tool(Diagnostics *diagnostics, Words command, const char *name, const char *output) {
    const char *tool = command.items[0];
    PUSH(diagnostics->arena, command, NULL);
    command.items[0] = name ? name : tool;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output)
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output, O_WRONLY | O_CREAT, 0600);
    pid_t child;
    int status, error = posix_spawnp(&child, tool, &actions, NULL, (char **)command.items, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!error && waitpid(child, &status, 0) < 0)
        error = errno == EINTR ? 0 : errno;
    if (error)
        fail_on_file(diagnostics, "run", tool, error);
    else if (WIFEXITED(status))
        return WEXITSTATUS(status) != 0;
    else
        report(diagnostics, SEVERITY_ERROR, (Span){0},
               "a process that simc started was stopped (%s)%s", strsignal(WTERMSIG(status)),
               WTERMSIG(status) == SIGKILL ? "; it may have run out of memory" : "");
    return -1;
}
