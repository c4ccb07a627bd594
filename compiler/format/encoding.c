#include "format/encoding.h"

#include "base/input_file.h"
#include "base/system_error.h"
#include "base/utf8.h"
#include "syntax/unicode.h"

#include <errno.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, LONGEST_CHARACTER = 4 };

typedef struct Encoder {
    Arena *arena;
    Bytes *bytes;
    bool is_utf16, big_endian, has_mark;
    const char *original; /* what is left of it; UTF-16 has been decoded, and nothing else */
} Encoder;

/* A program holds no NUL, so one in its first two bytes is half of a character. */
static SimStatus find_encoding(Encoder *encoder, const char *path) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return SIM_FAIL_ON_FILE(&encoder->arena->context, "read", path, errno);
    char head[] = "   ";
    for (int i = 0, byte = 0; head[i] && (byte = getc(stream)) != EOF; i++)
        head[i] = (char)byte;
    fclose(stream);
    encoder->big_endian = memcmp(head, "\xFE\xFF", 2) == 0 || !head[0];
    encoder->is_utf16 = encoder->big_endian || memcmp(head, "\xFF\xFE", 2) == 0 || !head[1];
    encoder->has_mark = encoder->is_utf16 ? head[0] && head[1] : strcmp(head, "\xEF\xBB\xBF") == 0;
    return SIM_OK;
}

static const char *first_line_end(const char *text) {
    const char *end = strpbrk(text, "\r\n");
    return !end || *end == '\n' ? "\n" : end[1] == '\n' ? "\r\n" : "\r";
}

static void put_bytes(Encoder *encoder, const char *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        PUSH(encoder->arena, *encoder->bytes, bytes[i]);
}

static void put_unit(Encoder *encoder, uint32_t unit) {
    const char high = (char)(unit >> 8), low = (char)unit;
    put_bytes(encoder, encoder->big_endian ? (char[]){high, low} : (char[]){low, high}, 2);
}

static void put_code(Encoder *encoder, uint32_t code) {
    if (!encoder->is_utf16) {
        char bytes[LONGEST_CHARACTER];
        put_bytes(encoder, bytes, sim_utf8_encode(code, bytes));
    } else if (code < 0x10000) {
        put_unit(encoder, code);
    } else {
        put_unit(encoder, 0xD800 | (code - 0x10000) >> 10);
        put_unit(encoder, 0xDC00 | (code & 0x3FF));
    }
}

/* Formatting neither adds nor reorders characters beyond ASCII, so each is the next of its kind in
 * the original. */
static void put_as_it_was(Encoder *encoder, uint32_t code) {
    while (*encoder->original) {
        const char *bytes = encoder->original;
        const size_t length = SIM_MAX(sim_utf8_length(bytes), 1);
        char mended[LONGEST_CHARACTER + 1] = {0};
        sim_utf8_mend(bytes, length, mended);
        encoder->original += length;
        if (character_at(mended).code == code) {
            put_bytes(encoder, bytes, length);
            return;
        }
    }
    put_code(encoder, code);
}

SimStatus encode_like(Arena *arena, const char *path, const char *formatted, Bytes *bytes) {
    InputFile file;
    SIM_TRY(sim_input_read(&arena->pool, path, &file));
    *bytes = (Bytes){0};
    Encoder encoder = {.arena = arena, .bytes = bytes, .original = file.bytes};
    SIM_TRY(find_encoding(&encoder, path));
    const char *line_end = first_line_end(file.bytes);
    if (encoder.has_mark)
        put_code(&encoder, BYTE_ORDER_MARK);
    for (const char *at = formatted; *at; at += character_at(at).length) {
        const Character character = character_at(at);
        if (character.code == '\n')
            for (const char *end = line_end; *end; end++)
                put_code(&encoder, (uint32_t)*end);
        else if (character.length > 1 && !encoder.is_utf16)
            put_as_it_was(&encoder, character.code);
        else
            put_code(&encoder, character.code);
    }
    return SIM_OK;
}
