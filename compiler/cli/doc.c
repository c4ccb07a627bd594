/* simc doc [--markdown] [MODULE ...] */
#include "cli/commands.h"
#include "cli/failure.h"
#include "cli/installation.h"
#include "reference/lookup.h"
#include "reference/print.h"

static bool print_library(Diagnostics *diagnostics, const Printer *printer, const char *folder) {
    Library library;
    if (!library_read(diagnostics, folder, &library))
        return false;
    printer->library(diagnostics->arena, stdout, &library);
    return true;
}

static bool print_requests(Diagnostics *diagnostics, const Printer *printer, const char *folder,
                           Words requests) {
    int printed = 0;
    for (int i = 0; i < requests.count; i++) {
        Found found;
        if (!look_up(diagnostics, folder, requests.items[i], &found))
            continue;
        if (printed++ > 0)
            putchar('\n');
        if (found.topic)
            printer->topic(stdout, &found.module, found.topic);
        else
            printer->module(stdout, &found.module);
    }
    return printed == requests.count;
}

bool command_doc(Diagnostics *diagnostics, const Options *options) {
    Installation installation;
    if (!installation_find(diagnostics, &installation))
        return false;
    const Printer *printer = options->markdown ? &MARKDOWN_PRINTER : &PLAIN_PRINTER;
    const char *folder = installation.stdlib_folder;
    const bool found = options->sources.count > 0
                           ? print_requests(diagnostics, printer, folder, options->sources)
                           : print_library(diagnostics, printer, folder);
    return finish_printing(diagnostics) && found;
}
