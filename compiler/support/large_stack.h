/* The compiler's passes recurse over formulas, deeper than a thread's usual stack allows. */
#ifndef SIMC_SUPPORT_LARGE_STACK_H
#define SIMC_SUPPORT_LARGE_STACK_H

/* Calls `work` with room for the deepest formula that the checker lets through, and waits for it.
 */
void run_on_large_stack(void *(*work)(void *), void *argument);

#endif
