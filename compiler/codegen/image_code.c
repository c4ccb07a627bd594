/* The image as one constant: runs of bytes with pointers between them. */
#include "codegen/emitter.h"

#include <string.h>

/* The link at each word of the image, or null. */
static const ImageLink **links_by_word(Emitter *emitter) {
    const Image *image = &emitter->program->image;
    const ImageLink **links =
        NEW_ARRAY(emitter->arena, const ImageLink *, image->size / sizeof(void *));
    for (int i = 0; i < image->links.count; i++)
        links[image_offset(image, image->links.items[i].field) / sizeof(void *)] =
            &image->links.items[i];
    return links;
}

/* Without `linked`, all pointers are null, which is enough to tell the type. */
static LLVMValueRef contents(Emitter *emitter, bool linked) {
    const Image *image = &emitter->program->image;
    char *bytes = NEW_ARRAY(emitter->arena, char, image->size);
    for (int i = 0; i < image->blocks.count; i++)
        memcpy(bytes + image->blocks.items[i].offset, image->blocks.items[i].bytes,
               image->blocks.items[i].size);
    const ImageLink **links = links_by_word(emitter);
    LIST(LLVMValueRef) pieces = {0};
    size_t start = 0;
    for (size_t at = 0; at <= image->size; at += sizeof(void *)) {
        const ImageLink *link = at < image->size ? links[at / sizeof(void *)] : NULL;
        if ((link || at == image->size) && at > start)
            PUSH(emitter->arena, pieces,
                 LLVMConstStringInContext2(emitter->context, bytes + start, at - start, true));
        if (!link)
            continue;
        PUSH(emitter->arena, pieces,
             !linked         ? LLVMConstNull(emitter->pointer)
             : link->is_code ? (LLVMValueRef)map_get(&emitter->globals, link->target)
                             : image_address(emitter, link->target));
        start = at + sizeof(void *);
    }
    return LLVMConstStructInContext(emitter->context, pieces.items, (unsigned)pieces.count, true);
}

void declare_image(Emitter *emitter) {
    emitter->image = LLVMAddGlobal(emitter->module, LLVMTypeOf(contents(emitter, false)), "image");
    LLVMSetGlobalConstant(emitter->image, true);
    LLVMSetLinkage(emitter->image, LLVMInternalLinkage);
    LLVMSetAlignment(emitter->image, sizeof(void *));
}

void define_image(Emitter *emitter) {
    LLVMSetInitializer(emitter->image, contents(emitter, true));
}
