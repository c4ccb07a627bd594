#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "base/pool.h"
#include "base/memory.h"
#include "base/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { ALIGNMENT = 64, MEGABYTE = 1 << 20, OWN_BLOCK = 16 * MEGABYTE };

/* calloc promises more than there is, and the kernel kills whoever then uses it. So pools ask for
 * room whenever they have grown by a step. The reserve is for the next step, stacks and libraries.
 */
enum { UNVETTED_STEP = 16 * MEGABYTE, RESERVE = 48 * MEGABYTE };

/* Stands just before the array. */
struct PoolBlock {
    PoolBlock *newer, *older;
    void *allocation;
    size_t bytes;
    Phase phase; /* in which it was made */
};

/* Large pages take far fewer faults to fill, and fewer misses of the address cache to use. */
static void ask_for_large_pages(char *array, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = (size_t)2 << 20, skipped = (page - (uintptr_t)array % page) % page;
    if (bytes >= 2 * page)
        madvise(array + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

void sim_keep_freed_memory(void) {
#ifdef __GLIBC__
    /* Setting one threshold stops glibc from raising the other, so both are set. */
    mallopt(M_MMAP_THRESHOLD, OWN_BLOCK);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

/* A block of its own cannot use what has been freed, so that goes back before it adds to the peak.
 */
static void return_freed_memory(size_t bytes) {
#ifdef __GLIBC__
    if (bytes >= OWN_BLOCK)
        malloc_trim(0);
#endif
}

static size_t room_left(void) {
    const size_t available = sim_available_memory();
    return available - SIM_MIN(available, RESERVE);
}

static bool has_room(Context *context, size_t bytes) {
    if (context->unvetted + bytes <= UNVETTED_STEP) {
        context->unvetted += bytes;
        return true;
    }
    if (bytes > room_left())
        return false;
    context->unvetted = 0;
    return true;
}

SimStatus sim_out_of_memory(Context *context, double bytes) {
    const Profile *profile = context->profile;
    sim_set_message(context, "out of memory");
    context->lacks_memory = true;
    if (profile)
        sim_append_message(context, " while %s", sim_phase_activity(profile->current));
    sim_append_message(context, ": at least %.0f MB more are needed", ceil(bytes / MEGABYTE));
    const double room = (double)room_left();
    if (room < bytes)
        sim_append_message(context, ", but only %.0f MB are available", floor(room / MEGABYTE));
    sim_append_message(context, "\nhint: use a coarser mesh or a lower degree, or give the program "
                                "more memory; --profile shows where it went");
    return SIM_SOLVE_FAILED;
}

void *sim_pool_array(Pool *pool, size_t count, size_t size) {
    Context *context = pool->context;
    const size_t overhead = sizeof(PoolBlock) + ALIGNMENT, bytes = count * size;
    const bool overflows = size != 0 && count > (PTRDIFF_MAX - overhead) / size;
    return_freed_memory(bytes);
    /* calloc leaves a large block untouched, so a page costs nothing until it is used. */
    char *allocation = !overflows && has_room(context, bytes) ? calloc(1, bytes + overhead) : NULL;
    if (!allocation) {
        sim_out_of_memory(context, (double)count * (double)size);
        return NULL;
    }
    char *array = allocation + overhead - (uintptr_t)(allocation + overhead) % ALIGNMENT;
    ask_for_large_pages(array, bytes);
    PoolBlock *block = (PoolBlock *)array - 1;
    *block = (PoolBlock){.older = pool->blocks, .allocation = allocation, .bytes = bytes};
    if (context->profile) {
        block->phase = context->profile->current;
        context->profile->held[block->phase] += bytes;
    }
    if (pool->blocks)
        pool->blocks->newer = block;
    pool->blocks = block;
    return array;
}

static void free_block(Context *context, const PoolBlock *block) {
    context->unvetted -= SIM_MIN(context->unvetted, block->bytes);
    if (context->profile)
        context->profile->held[block->phase] -= block->bytes;
    free(block->allocation);
}

void sim_pool_free(Pool *pool, void *array) {
    if (!array)
        return;
    PoolBlock *block = (PoolBlock *)array - 1;
    *(block->newer ? &block->newer->older : &pool->blocks) = block->older;
    if (block->older)
        block->older->newer = block->newer;
    free_block(pool->context, block);
}

void *sim_pool_resize(Pool *pool, void *array, size_t count, size_t size) {
    void *resized = sim_pool_array(pool, count, size);
    if (resized && array) {
        memcpy(resized, array, SIM_MIN(((PoolBlock *)array - 1)->bytes, count * size));
        sim_pool_free(pool, array);
    }
    return resized;
}

void sim_pool_release(Pool *pool) {
    for (PoolBlock *block = pool->blocks, *older = NULL; block; block = older) {
        older = block->older;
        free_block(pool->context, block);
    }
    pool->blocks = NULL;
}
