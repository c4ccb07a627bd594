#include "support/text.h"

#include <string.h>

static void add_bytes(Text *text, const char *bytes) {
    for (; *bytes; bytes++)
        PUSH(text->arena, text->bytes, *bytes);
    PUSH(text->arena, text->bytes, '\0');
    text->bytes.count--;
}

void text_add(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_bytes(text, arena_format_list(text->arena, format, arguments));
    va_end(arguments);
}

void text_join(Text *text, const char *joint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_bytes(text, text->bytes.count > 0 ? joint : "");
    add_bytes(text, arena_format_list(text->arena, format, arguments));
    va_end(arguments);
}

/* A word that is too long by itself gets a line of its own. */
static int line_length(const char *words, int room) {
    const int whole = (int)strcspn(words, "\n"), indent = (int)strspn(words, " ");
    if (whole <= room)
        return whole;
    int length = SIM_MAX(room, indent);
    while (length > indent && words[length] != ' ')
        length--;
    return length > indent ? length : indent + (int)strcspn(words + indent, " \n");
}

void text_add_wrapped(Text *text, const char *margin, int width, const char *words) {
    for (int indent = 0; *words;) {
        const int length = line_length(words, width - (int)strlen(margin) - indent);
        int margin_length = (int)strlen(margin);
        while (length == 0 && margin_length > 0 && margin[margin_length - 1] == ' ')
            margin_length--;
        text_add(text, "%.*s%*s%.*s\n", margin_length, margin, indent, "", length, words);
        indent = words[length] == ' ' ? indent + (int)strspn(words, " ") : 0;
        words += length;
        words += *words == '\n' ? 1 : strspn(words, " ");
    }
}

const char *text_of(const Text *text) {
    return text->bytes.items ? text->bytes.items : "";
}

size_t fence_length(const char *code) {
    size_t length = 3;
    for (const char *run = code; (run = strchr(run, '`')) != NULL; run += strspn(run, "`"))
        length = SIM_MAX(length, strspn(run, "`") + 1);
    return length;
}
