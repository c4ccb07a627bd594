/* What an editor lends the checker. With one, checking also goes on past syntax errors. */
#ifndef SIMC_MODEL_EDITOR_H
#define SIMC_MODEL_EDITOR_H

#include "model/file_facts.h"
#include "model/model.h"

struct Editor {
    void *state; /* is given to both functions */

    /* The text that is being edited at a path, where there may be no file yet; or null. */
    Source *(*open_source)(void *state, const char *path);

    /* As `read_file_facts`, but it may remember. */
    FileFacts (*file_facts)(void *state, FileQuestion question);

    /* Whether to fill Model.names. That also visits code that is not part of the program, so the
     * model and its reports then serve nothing else. */
    bool wants_names;
};

#endif
