#include "model/identity.h"
#include "support/sha256.h"
#include "syntax/token.h"

#include <stdlib.h>
#include <string.h>

struct SourceFile {
    const Source *source;
    const char *module;
    bool in_library;
    LIST(Span) tokens; /* without those that only end a statement */
};

void add_source_file(Arena *arena, Model *model, const Source *source, const char *module,
                     bool in_library) {
    SourceFile *file = NEW(arena, SourceFile);
    *file = (SourceFile){.source = source, .module = module, .in_library = in_library};
    const Tokens tokens = in_library ? (Tokens){0} : lex(arena, source);
    for (int i = 0; i < tokens.count; i++) {
        const TokenKind kind = tokens.items[i].kind;
        if (kind != TOKEN_NEWLINE && kind != TOKEN_END && kind != TOKEN_EOF)
            PUSH(arena, file->tokens, tokens.items[i].span);
    }
    PUSH(arena, model->files, file);
}

static void add_word(Sha256 *hash, const char *bytes, size_t length) {
    sha256_add(hash, bytes, length);
    sha256_add(hash, "", 1);
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The last of each name, sorted. */
static Texts effective_definitions(Arena *arena, Texts given) {
    Texts effective = {0};
    for (int i = 0; i < given.count; i++) {
        const size_t name_length = strcspn(given.items[i], "=") + 1;
        int later = i + 1;
        while (later < given.count && strncmp(given.items[i], given.items[later], name_length) != 0)
            later++;
        if (later == given.count)
            PUSH(arena, effective, given.items[i]);
    }
    if (effective.count > 1)
        qsort(effective.items, (size_t)effective.count, sizeof *effective.items, compare_texts);
    return effective;
}

const char *program_identity(Arena *arena, const Model *model) {
    Sha256 hash = sha256_start();
    for (int i = 0; i < model->files.count; i++) {
        const SourceFile *file = model->files.items[i];
        if (file->in_library)
            continue;
        if (file->module)
            add_word(&hash, file->module, strlen(file->module));
        for (int k = 0; k < file->tokens.count; k++) {
            const Span token = file->tokens.items[k];
            add_word(&hash, file->source->text + token.start, (size_t)(token.end - token.start));
        }
        add_word(&hash, "", 0);
    }
    const Texts definitions = effective_definitions(arena, model->definitions);
    for (int i = 0; i < definitions.count; i++)
        add_word(&hash, definitions.items[i], strlen(definitions.items[i]));
    char *digits = NEW_ARRAY(arena, char, SHA256_DIGITS + 1);
    sha256_finish(hash, digits);
    return digits;
}

static int tokens_before(const SourceFile *file, int offset) {
    int low = 0, high = file->tokens.count;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (file->tokens.items[middle].start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const char *token_place(Arena *arena, const Model *model, Span span) {
    for (int i = 0; i < model->files.count; i++) {
        const SourceFile *file = model->files.items[i];
        if (file->source != span.source)
            continue;
        if (file->in_library)
            return file->module;
        const int token = tokens_before(file, span.start);
        return file->module ? arena_format(arena, "%s:%d", file->module, token)
                            : arena_format(arena, "%d", token);
    }
    return "";
}
