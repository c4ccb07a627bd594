#include "lower/image.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 8 };

void *image_array(Image *image, size_t count, size_t size) {
    const size_t bytes = SIM_MAX((count * size + ALIGNMENT - 1) / ALIGNMENT, 1) * ALIGNMENT;
    char *memory = arena_array(image->arena, bytes, 1);
    PUSH(image->arena, image->blocks, (ImageBlock){memory, bytes, image->size});
    image->size += bytes;
    return memory;
}

void image_link(Image *image, const void *field, const void *target) {
    if (target)
        PUSH(image->arena, image->links, (ImageLink){field, target, false});
}

void image_link_code(Image *image, const void *field, const void *code) {
    if (code)
        PUSH(image->arena, image->links, (ImageLink){field, code, true});
}

void image_link_copy(Image *image, const void *field, const void *items, int count, size_t size) {
    if (count > 0)
        image_link(image, field,
                   memcpy(image_array(image, (size_t)count, size), items, (size_t)count * size));
}

void image_link_text(Image *image, const void *field, const char *text) {
    if (text)
        image_link_copy(image, field, text, (int)strlen(text) + 1, 1);
}

static int compare_to_block(const void *address, const void *item) {
    const ImageBlock *block = item;
    const uintptr_t at = (uintptr_t)address, start = (uintptr_t)block->bytes;
    return at < start ? -1 : at >= start + block->size;
}

static int compare_blocks(const void *a, const void *b) {
    return compare_to_block(((const ImageBlock *)a)->bytes, b);
}

void image_seal(Image *image) {
    qsort(image->blocks.items, (size_t)image->blocks.count, sizeof(ImageBlock), compare_blocks);
}

size_t image_offset(const Image *image, const void *address) {
    const ImageBlock *block = bsearch(address, image->blocks.items, (size_t)image->blocks.count,
                                      sizeof(ImageBlock), compare_to_block);
    return block->offset + (size_t)((const char *)address - block->bytes);
}
