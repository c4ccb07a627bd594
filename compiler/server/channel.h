/* JSON messages over a pair of descriptors, each behind a header with its Content-Length. */
#ifndef SIMC_SERVER_CHANNEL_H
#define SIMC_SERVER_CHANNEL_H

#include "support/arena.h"

#include <jansson.h>

enum { NO_DESCRIPTOR = -1, FOREVER = -1 };

typedef struct Channel {
    Arena *arena;
    int input, output; /* the input becomes NO_DESCRIPTOR when it ends */
    char *bytes;       /* that have been read, and are not a whole message yet */
    size_t size, capacity;
    /* The messages that wait, oldest first. One that is not JSON is a string that says why, and one
     * that is no object is JSON's null. */
    json_t *queue;
} Channel;

/* It owns the descriptors. Either may be NO_DESCRIPTOR. */
Channel channel_open(Arena *arena, int input, int output);
void channel_close(Channel *channel);

/* Waits so many milliseconds for input on a channel or on another, which may be null, and queues
 * it. False if none came. */
bool channel_wait(Channel *channel, Channel *other, int milliseconds);

/* The oldest message, which the caller then owns; or null. */
json_t *channel_take(Channel *channel);

/* Takes over the message. It goes on reading meanwhile, so that two writers cannot block each
 * other. If nobody listens any more, the input ends too. */
void channel_send(Channel *channel, json_t *message);

#endif
