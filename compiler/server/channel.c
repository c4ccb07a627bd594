#include "server/channel.h"

#include "base/input_file.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 16, LONGEST_MESSAGE = 1 << 28 };

Channel channel_open(Arena *arena, int input, int output) {
    return (Channel){.arena = arena, .input = input, .output = output, .queue = json_array()};
}

static void close_descriptor(int *descriptor) {
    if (*descriptor != NO_DESCRIPTOR)
        close(*descriptor);
    *descriptor = NO_DESCRIPTOR;
}

void channel_close(Channel *channel) {
    close_descriptor(&channel->input);
    close_descriptor(&channel->output);
    sim_pool_free(&channel->arena->pool, channel->bytes);
    json_decref(channel->queue);
}

/* With the blank line that ends it; 0 if that has not come yet. */
static size_t header_size(const char *bytes, size_t size) {
    for (size_t i = 2; i < size; i++)
        if (bytes[i] == '\n' && bytes[i - 1 - (bytes[i - 1] == '\r')] == '\n')
            return i + 1;
    return 0;
}

/* Negative if it is missing or absurd. The field is sought anywhere, since what is left of a
 * message with a wrong length stands in front of it. */
static long content_length(const char *header, size_t size) {
    static const char FIELD[] = "Content-Length:";
    for (size_t i = 0; i < size; i++) {
        if (strncasecmp(header + i, FIELD, strlen(FIELD)) != 0)
            continue;
        const char *digits = header + i + strlen(FIELD);
        char *end = NULL;
        const long length = strtol(digits, &end, 10);
        return end > digits && length <= LONGEST_MESSAGE ? length : -1;
    }
    return -1;
}

/* 0 if the text does not start with a \u escape of half a UTF-16 pair; else 1 or 2. */
static int escaped_half(const char *text) {
    if (strncasecmp(text, "\\ud", 3) != 0 || strspn(text + 3, "0123456789abcdefABCDEF") < 3)
        return 0;
    return strchr("89abAB", text[3]) ? 1 : strchr("cdefCDEF", text[3]) ? 2 : 0;
}

/* U+FFFD takes the place of a half that stands alone, and is as wide. */
static void mend_surrogates(char *text) {
    enum { ESCAPE_SIZE = 6 };
    for (; (text = strchr(text, '\\')) != NULL && text[1]; text += 2) {
        if (escaped_half(text) == 1 && escaped_half(text + ESCAPE_SIZE) == 2)
            text += ESCAPE_SIZE;
        else if (escaped_half(text))
            memcpy(text + 2, (const char[]){'F', 'F', 'F', 'D'}, 4);
    }
}

/* An editor's text need not be sound Unicode, and to refuse one change would garble all later ones.
 */
static json_t *decode(Arena *arena, const char *bytes, size_t size) {
    SIM_SCRATCH(scratch, &arena->context);
    char *text = sim_pool_array(&scratch, size + 1, 1);
    if (text)
        mend_surrogates(memcpy(text, bytes, size));
    if (!text || sim_input_mend(&scratch, &text, &size) != SIM_OK)
        return json_string(arena->context.message);
    json_error_t error;
    json_t *message = json_loadb(text, size, JSON_DECODE_ANY | JSON_ALLOW_NUL, &error);
    if (!message)
        return json_sprintf("the message is not JSON, at byte %d", error.position);
    if (json_is_object(message))
        return message;
    json_decref(message);
    return json_null();
}

static void queue_whole_messages(Channel *channel) {
    size_t start = 0;
    for (;;) {
        const char *header = channel->bytes + start;
        const size_t size = header_size(header, channel->size - start);
        const long length = content_length(header, size);
        const size_t end = start + size + (size_t)SIM_MAX(length, 0);
        if (size == 0 || end > channel->size)
            break;
        json_array_append_new(channel->queue,
                              length < 0 ? json_string("the header has no usable Content-Length")
                                         : decode(channel->arena, header + size, (size_t)length));
        start = end;
    }
    channel->size -= start;
    if (start > 0)
        memmove(channel->bytes, channel->bytes + start, channel->size + 1);
}

static SimStatus make_room(Channel *channel) {
    SIM_GROW(&channel->arena->pool, channel->bytes, channel->size + READ_SIZE, channel->capacity);
    return SIM_OK;
}

static void receive(Channel *channel) {
    arena_require(channel->arena, make_room(channel));
    const ssize_t count = read(channel->input, channel->bytes + channel->size, READ_SIZE);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN))
        close_descriptor(&channel->input);
    channel->size += (size_t)SIM_MAX(count, 0);
    channel->bytes[channel->size] = '\0';
    queue_whole_messages(channel);
}

bool channel_wait(Channel *channel, Channel *other, int milliseconds) {
    struct pollfd watched[] = {{channel->input, POLLIN, 0},
                               {other ? other->input : NO_DESCRIPTOR, POLLIN, 0}};
    if (poll(watched, SIM_COUNT_OF(watched), milliseconds) <= 0)
        return false;
    if (watched[0].revents)
        receive(channel);
    if (other && watched[1].revents)
        receive(other);
    return true;
}

json_t *channel_take(Channel *channel) {
    json_t *message = json_incref(json_array_get(channel->queue, 0));
    json_array_remove(channel->queue, 0);
    return message;
}

/* A pipe that has room takes PIPE_BUF bytes without blocking. */
static void send_bytes(Channel *channel, const char *bytes, size_t size) {
    while (size > 0 && channel->output != NO_DESCRIPTOR) {
        struct pollfd watched[] = {{channel->input, POLLIN, 0}, {channel->output, POLLOUT, 0}};
        poll(watched, SIM_COUNT_OF(watched), FOREVER);
        if (watched[0].revents)
            receive(channel);
        const ssize_t count =
            watched[1].revents ? write(channel->output, bytes, SIM_MIN(size, PIPE_BUF)) : 0;
        if (count < 0 && errno != EINTR && errno != EAGAIN) {
            close_descriptor(&channel->output);
            close_descriptor(&channel->input);
        }
        bytes += SIM_MAX(count, 0);
        size -= (size_t)SIM_MAX(count, 0);
    }
}

void channel_send(Channel *channel, json_t *message) {
    char *body = json_dumps(message, JSON_COMPACT);
    json_decref(message);
    if (!body)
        return;
    char header[64];
    snprintf(header, sizeof header, "Content-Length: %zu\r\n\r\n", strlen(body));
    send_bytes(channel, header, strlen(header));
    send_bytes(channel, body, strlen(body));
    free(body);
}
