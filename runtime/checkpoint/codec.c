#include "checkpoint/codec.h"

#include "base/system_error.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

static const char SIGNATURE[] = "\x89simc checkpoint\r\n\x1a\n";

enum {
    VERSION = 2,
    SIGNATURE_SIZE = sizeof SIGNATURE - 1,
    HEAD_SIZE = SIGNATURE_SIZE + WORD,
    TAIL_SIZE = LONG_WORD + WORD
};

static void flush(Encoder *encoder) {
    fwrite(encoder->buffer, 1, encoder->waiting, encoder->stream);
    encoder->checksum = (uint32_t)crc32_z(encoder->checksum, encoder->buffer, encoder->waiting);
    encoder->length += encoder->waiting;
    encoder->waiting = 0;
}

void sim_encode_whole(Encoder *encoder, Width width, uint64_t number) {
    if (encoder->waiting + width > sizeof encoder->buffer)
        flush(encoder);
    unsigned char *bytes = encoder->buffer + encoder->waiting;
    for (unsigned i = 0; i < width; i++)
        bytes[i] = (unsigned char)(number >> 8 * i);
    encoder->waiting += width;
}

void sim_encode_reals(Encoder *encoder, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        sim_encode_whole(encoder, REAL, bits);
    }
}

static void encode_characters(Encoder *encoder, const char *text) {
    for (; *text; text++)
        sim_encode_whole(encoder, BYTE, (unsigned char)*text);
}

void sim_encode_text(Encoder *encoder, const char *text) {
    sim_encode_whole(encoder, WORD, strlen(text));
    encode_characters(encoder, text);
}

void sim_encoder_open(Encoder *encoder, FILE *stream) {
    *encoder = (Encoder){.stream = stream};
    encode_characters(encoder, SIGNATURE);
    sim_encode_whole(encoder, WORD, VERSION);
}

void sim_encoder_close(Encoder *encoder) {
    sim_encode_whole(encoder, LONG_WORD, encoder->length + encoder->waiting + TAIL_SIZE);
    flush(encoder);
    sim_encode_whole(encoder, WORD, encoder->checksum);
    flush(encoder);
}

SimStatus sim_decoder_expect(Decoder *decoder, bool sensible) {
    if (decoder->status == SIM_OK && !sensible)
        decoder->status =
            SIM_FAIL(decoder->context, SIM_BAD_INPUT,
                     "the checkpoint '%s' is damaged: its content makes no sense", decoder->path);
    return decoder->status;
}

static bool read_bytes(Decoder *decoder, void *bytes, size_t count) {
    if (sim_decoder_expect(decoder, count <= decoder->left) != SIM_OK)
        return false;
    decoder->left -= count;
    if (fread(bytes, 1, count, decoder->stream) != count)
        decoder->status = SIM_FAIL_ON_FILE(decoder->context, "read", decoder->path,
                                           ferror(decoder->stream) ? errno : EIO);
    return decoder->status == SIM_OK;
}

uint64_t sim_decode_whole(Decoder *decoder, Width width) {
    unsigned char bytes[LONG_WORD];
    uint64_t number = 0;
    if (read_bytes(decoder, bytes, width))
        for (unsigned i = 0; i < width; i++)
            number |= (uint64_t)bytes[i] << 8 * i;
    return number;
}

uint64_t sim_decode_below(Decoder *decoder, Width width, uint64_t limit) {
    const uint64_t number = sim_decode_whole(decoder, width);
    return sim_decoder_expect(decoder, number < limit) == SIM_OK ? number : 0;
}

Index sim_decode_count(Decoder *decoder, size_t size) {
    const uint64_t count = sim_decode_below(decoder, WORD, SIM_INDEX_MAX);
    return sim_decoder_expect(decoder, count <= decoder->left / size) == SIM_OK ? (Index)count : 0;
}

void sim_decode_reals(Decoder *decoder, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = sim_decode_whole(decoder, REAL);
        memcpy(&values[i], &bits, sizeof bits);
    }
}

const char *sim_decode_text(Decoder *decoder, Pool *pool) {
    const size_t length = (size_t)sim_decode_count(decoder, BYTE);
    char *text = length > 0 ? sim_pool_array(pool, length + 1, 1) : NULL;
    if (length > 0 && !text)
        decoder->status = SIM_SOLVE_FAILED;
    return text && read_bytes(decoder, text, length) ? text : "";
}

/* Goes to the `count` bytes from `offset` on. */
static void choose_bytes(Decoder *decoder, uint64_t offset, uint64_t count) {
    if (fseeko(decoder->stream, (off_t)offset, SEEK_SET) != 0)
        decoder->status = SIM_FAIL_ON_FILE(decoder->context, "read", decoder->path, errno);
    decoder->left = count;
}

static uint32_t checksum_of(Decoder *decoder, uint64_t count) {
    unsigned char block[1 << 14];
    uLong checksum = 0;
    choose_bytes(decoder, 0, count);
    for (size_t size;
         (size = SIM_MIN(decoder->left, sizeof block)) > 0 && read_bytes(decoder, block, size);)
        checksum = crc32_z(checksum, block, size);
    return (uint32_t)checksum;
}

static SimStatus check_signature(Decoder *decoder, uint64_t size) {
    char signature[SIGNATURE_SIZE];
    const size_t present = SIM_MIN(size, SIGNATURE_SIZE);
    choose_bytes(decoder, 0, size);
    if (!read_bytes(decoder, signature, present))
        return decoder->status;
    if (size > 0 && memcmp(signature, SIGNATURE, present) == 0)
        return SIM_OK;
    return SIM_FAIL(decoder->context, SIM_BAD_INPUT, "'%s' is not a checkpoint%s", decoder->path,
                    size == 0 ? ": it is empty" : ", or its start is damaged");
}

static SimStatus check_tail(Decoder *decoder, uint64_t size) {
    bool whole = size >= HEAD_SIZE + TAIL_SIZE;
    if (whole) {
        choose_bytes(decoder, size - TAIL_SIZE, TAIL_SIZE);
        whole = sim_decode_whole(decoder, LONG_WORD) == size;
    }
    const uint64_t stated = whole ? sim_decode_whole(decoder, WORD) : 0;
    const bool sound = whole && checksum_of(decoder, size - WORD) == stated;
    if (decoder->status != SIM_OK || sound)
        return decoder->status;
    return SIM_FAIL(decoder->context, SIM_BAD_INPUT, "the checkpoint '%s' is damaged: %s",
                    decoder->path,
                    whole ? "its checksum is wrong" : "it is cut short, or its end has changed");
}

/* A pipe is not waited for. */
static SimStatus open_file(Decoder *decoder, uint64_t *size) {
    const int descriptor = open(decoder->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat found = {0};
    if (descriptor >= 0 && fstat(descriptor, &found) == 0)
        decoder->stream = fdopen(descriptor, "rb");
    if (!decoder->stream) {
        sim_set_file_message(decoder->context, "read the checkpoint", decoder->path, errno);
        if (descriptor >= 0)
            close(descriptor);
        return SIM_BAD_INPUT;
    }
    *size = (uint64_t)found.st_size;
    return S_ISREG(found.st_mode)
               ? SIM_OK
               : SIM_FAIL(decoder->context, SIM_BAD_INPUT,
                          "'%s' is not a checkpoint: it is no ordinary file", decoder->path);
}

SimStatus sim_decoder_open(Context *context, const char *path, Decoder *decoder) {
    *decoder = (Decoder){.context = context, .path = path};
    uint64_t size = 0;
    SIM_TRY(open_file(decoder, &size));
    SIM_TRY(check_signature(decoder, size));
    SIM_TRY(check_tail(decoder, size));
    choose_bytes(decoder, SIGNATURE_SIZE, size - SIGNATURE_SIZE - TAIL_SIZE);
    const uint64_t version = sim_decode_whole(decoder, WORD);
    if (version > VERSION)
        return SIM_FAIL(
            context, SIM_BAD_INPUT,
            "the checkpoint '%s' is of version %" PRIu64 ", but this program knows none "
            "beyond %d\nhint: compile it with the simc that wrote the file, or a later one",
            path, version, VERSION);
    decoder->version = (int)version;
    return sim_decoder_expect(decoder, version > 0);
}

void sim_decoder_close(Decoder *decoder) {
    if (decoder->stream)
        fclose(decoder->stream);
    decoder->stream = NULL;
}
