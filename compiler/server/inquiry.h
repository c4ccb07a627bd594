/* A question about a document, as the function that answers it sees it. That function runs in a
 * process of its own (errand.h), so it frees nothing, and cannot change the workspace. */
#ifndef SIMC_SERVER_INQUIRY_H
#define SIMC_SERVER_INQUIRY_H

#include "model/names.h"
#include "server/channel.h"
#include "server/wire.h"
#include "server/workspace.h"

typedef struct Inquiry {
    Arena *arena;
    const Workspace *workspace;
    const Document *document;
    const json_t *parameters; /* of the request */
    const Source *source;     /* the document's text */
    int offset;               /* of the request's position, if it has one */

    Channel *server; /* which is told of the files that are read */
    json_t *modules; /* as a document's */
} Inquiry;

/* Gives the request's result. Null stands for JSON's. */
typedef json_t *Answer(Inquiry *inquiry);

/* These two check the source, with the editor's texts for its modules. */
Diagnostics inquire_faults(Inquiry *inquiry);
const NameIndex *inquire_names(Inquiry *inquiry);

/* Whether a span is in the source. */
bool is_in_document(const Inquiry *inquiry, Span span);

/* The URI and the range of a span in any source. */
json_t *location_of(const Inquiry *inquiry, Span span);

/* Code, and plain text below it, in a form that the editor shows verbatim. Either may be empty. */
json_t *markup_of(const Inquiry *inquiry, const char *code, const char *text);

#endif
