/* The constant data of a program: the structs of simprogram.h, built here as ordinary C objects
 * and copied byte for byte into the object file. So there is no second statement of their layout.
 * The image only has to be told where the pointers are. */
#ifndef SIMC_LOWER_IMAGE_H
#define SIMC_LOWER_IMAGE_H

#include "support/arena.h"

typedef struct ImageBlock {
    const char *bytes;
    size_t size;
    size_t offset; /* in the image */
} ImageBlock;

typedef struct ImageLink {
    const void *field;
    const void *target; /* in a block; or a Routine or a Kernel, if it is code */
    bool is_code;
} ImageLink;

typedef struct Image {
    Arena *arena;
    LIST(ImageBlock) blocks;
    LIST(ImageLink) links;
    size_t size;
} Image;

/* Zeroed memory that will be part of the image. */
void *image_array(Image *image, size_t count, size_t size);
#define IMAGE_NEW(image, Type, count) ((Type *)image_array(image, (size_t)(count), sizeof(Type)))

/* Makes a pointer field of a block point at a block, if any. The field itself stays null here. */
void image_link(Image *image, const void *field, const void *target);
void image_link_code(Image *image, const void *field, const void *code);

/* Points the field at a copy. A null text leaves it null. */
void image_link_copy(Image *image, const void *field, const void *items, int count, size_t size);
void image_link_text(Image *image, const void *field, const char *text);

/* Call once, when the image is complete. Then `image_offset` tells where an address ends up. */
void image_seal(Image *image);
size_t image_offset(const Image *image, const void *address);

#endif
