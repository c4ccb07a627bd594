/* The document as `simc fmt` would leave it. */
#include "format/format.h"
#include "server/answers.h"

#include <string.h>

/* A document with a syntax error gets no edit, and has its diagnostics to say why. */
json_t *answer_formatting(Inquiry *inquiry) {
    static const char BOM[] = "\xEF\xBB\xBF";
    const Source *source = inquiry->source;
    const int start = strncmp(source->text, BOM, strlen(BOM)) == 0 ? (int)strlen(BOM) : 0;
    const char *text =
        format_source(&(Diagnostics){.arena = inquiry->arena},
                      source_from_text(inquiry->arena, source->path, source->text + start));
    if (!text || strcmp(text, source->text + start) == 0)
        return json_array();
    return json_pack("[{so so}]", "range", wire_range((Span){source, start, source->length}),
                     "newText", wire_text(inquiry->arena, text));
}
