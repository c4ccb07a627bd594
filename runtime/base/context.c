#include "base/context.h"

#include "base/utf8.h"

#include <stdarg.h>
#include <string.h>

/* A message may quote binary data, or a text that was cut in the middle of a character. */
static void word_from(Context *context, size_t start, const char *format, va_list arguments) {
    vsnprintf(context->message + start, sizeof context->message - start, format, arguments);
    for (char *at = context->message + start; *at; at += sim_utf8_length(at))
        if (sim_utf8_length(at) == 0)
            *at = '?';
}

void sim_set_message(Context *context, const char *format, ...) {
    context->lacks_memory = false;
    va_list arguments;
    va_start(arguments, format);
    word_from(context, 0, format, arguments);
    va_end(arguments);
}

void sim_prefix_message(Context *context, const char *format, ...) {
    char rest[SIM_MESSAGE_SIZE];
    memcpy(rest, context->message, sizeof rest);
    va_list arguments;
    va_start(arguments, format);
    word_from(context, 0, format, arguments);
    va_end(arguments);
    sim_append_message(context, "%s", rest);
}

void sim_append_message(Context *context, const char *format, ...) {
    const size_t length = strlen(context->message);
    va_list arguments;
    va_start(arguments, format);
    word_from(context, length, format, arguments);
    va_end(arguments);
}

void sim_erase_status(Context *context) {
    if (context->shows_status)
        fputs("\r\033[K", context->log);
    context->shows_status = false;
}

void sim_show_status(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sim_erase_status(context);
    vfprintf(context->log, format, arguments);
    context->shows_status = true;
    va_end(arguments);
}

void sim_warn(Context *context, const char *format, ...) {
    if (!context->log)
        return;
    va_list arguments;
    va_start(arguments, format);
    sim_erase_status(context);
    fputs("warning: ", context->log);
    vfprintf(context->log, format, arguments);
    fputc('\n', context->log);
    va_end(arguments);
}
