#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

enum { ALIGNMENT = 64 };

/* Stands just before the array. */
struct PoolBlock {
    PoolBlock *newer, *older;
    void *allocation;
    size_t bytes;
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
    /* Setting one threshold stops glibc from raising the other, so that starts at its ceiling. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

void *sim_pool_array(Pool *pool, size_t count, size_t size) {
    const size_t overhead = sizeof(PoolBlock) + ALIGNMENT;
    const bool overflows = size != 0 && count > (PTRDIFF_MAX - overhead) / size;
    /* calloc leaves a large block untouched, so a page costs nothing until it is used. */
    char *allocation = overflows ? NULL : calloc(1, count * size + overhead);
    if (!allocation) {
        sim_set_message(pool->context, "out of memory: %.4g MB more were needed",
                        (double)count * (double)size / 1e6);
        return NULL;
    }
    char *array = allocation + overhead - (uintptr_t)(allocation + overhead) % ALIGNMENT;
    ask_for_large_pages(array, count * size);
    PoolBlock *block = (PoolBlock *)array - 1;
    *block = (PoolBlock){.older = pool->blocks, .allocation = allocation, .bytes = count * size};
    if (pool->blocks)
        pool->blocks->newer = block;
    pool->blocks = block;
    return array;
}

static void free_block(Pool *pool, PoolBlock *block) {
    *(block->newer ? &block->newer->older : &pool->blocks) = block->older;
    if (block->older)
        block->older->newer = block->newer;
    free(block->allocation);
}

void *sim_pool_resize(Pool *pool, void *array, size_t count, size_t size) {
    void *resized = sim_pool_array(pool, count, size);
    if (resized && array) {
        PoolBlock *block = (PoolBlock *)array - 1;
        memcpy(resized, array, SIM_MIN(block->bytes, count * size));
        free_block(pool, block);
    }
    return resized;
}

void sim_pool_release(Pool *pool) {
    for (PoolBlock *block = pool->blocks, *older = NULL; block; block = older) {
        older = block->older;
        free(block->allocation);
    }
    pool->blocks = NULL;
}
