/* The functions that answer requests. Each gives the result that the protocol defines for its
 * method, and has a row in the table in server.c. */
#ifndef SIMC_SERVER_ANSWERS_H
#define SIMC_SERVER_ANSWERS_H

#include "server/inquiry.h"

/* diagnosis.c: the array that textDocument/publishDiagnostics carries. */
Answer answer_diagnostics;

/* The same, when the check itself has failed for this reason. */
json_t *failed_diagnosis(json_t *reason);

/* hover.c */
Answer answer_hover, answer_signature_help;

/* A name's summary, then its documentation. */
const char *explanation_of(Arena *arena, const Description *description);

/* navigation.c */
Answer answer_definition, answer_references, answer_document_symbols;

/* completion.c */
Answer answer_completion;

/* formatting.c */
Answer answer_formatting;

#endif
