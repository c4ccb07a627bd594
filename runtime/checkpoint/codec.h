/* The envelope of a checkpoint, and the numbers and texts in it, as docs/checkpoints.md has them.
 *
 * After a failure a decoder reads no more, and gives zeros and empty texts. So a caller need ask
 * for its status only before it relies on what it has read.
 */
#ifndef SIM_CHECKPOINT_CODEC_H
#define SIM_CHECKPOINT_CODEC_H

#include "base/pool.h"

/* How many bytes a number takes. A text takes at least those of its length. */
typedef enum Width { BYTE = 1, WORD = 4, LONG_WORD = 8, REAL = 8, TEXT = WORD } Width;

typedef struct Encoder {
    FILE *stream;
    uint64_t length;
    uint32_t checksum;
    size_t waiting;
    unsigned char buffer[1 << 14];
} Encoder;

/* These put the envelope round what is encoded between them. */
void sim_encoder_open(Encoder *encoder, FILE *stream);
void sim_encoder_close(Encoder *encoder);

void sim_encode_whole(Encoder *encoder, Width width, uint64_t number);
void sim_encode_reals(Encoder *encoder, const double *values, size_t count);
void sim_encode_text(Encoder *encoder, const char *text);

typedef struct Decoder {
    Context *context;
    const char *path;
    FILE *stream;
    int version;
    uint64_t left; /* of the bytes in the envelope */
    SimStatus status;
} Decoder;

/* Opens a file whose envelope is whole and of a known version. Close it whatever this returns. */
SimStatus sim_decoder_open(Context *context, const char *path, Decoder *decoder);
void sim_decoder_close(Decoder *decoder);

uint64_t sim_decode_whole(Decoder *decoder, Width width);
void sim_decode_reals(Decoder *decoder, double *values, size_t count);
const char *sim_decode_text(Decoder *decoder, Pool *pool);

/* A number that must be less than `limit`. */
uint64_t sim_decode_below(Decoder *decoder, Width width, uint64_t limit);

/* A count of things that take at least `size` bytes each, and which the file has room for. */
Index sim_decode_count(Decoder *decoder, size_t size);

/* Fails unless what has been read makes sense; and gives the decoder's status. */
SimStatus sim_decoder_expect(Decoder *decoder, bool sensible);

#endif
