#include "support/large_stack.h"

#include <pthread.h>

static const size_t STACK_SIZE = (size_t)256 << 20;

void run_on_large_stack(void *(*work)(void *), void *argument) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    if (pthread_create(&thread, &attributes, work, argument) == 0)
        pthread_join(thread, NULL);
    else
        work(argument);
    pthread_attr_destroy(&attributes);
}
