#include "output/vtk_binary.h"

#include "base/pool.h"

#include <zlib.h>

/* A block holds whole numbers of any type, which meshio relies on. */
enum { BLOCK_SIZE = 1 << 16, BASE64_BUFFER_SIZE = 4096 };

/* The header's items; the compressed size of each block follows them. */
enum { BLOCK_COUNT, FULL_BLOCK_SIZE, PARTIAL_BLOCK_SIZE, HEADER_ITEMS };

void sim_put_vtk_encoding(FILE *stream) {
    fprintf(stream, "byte_order=\"%s\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\"",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

static void put_base64(FILE *stream, const unsigned char *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char buffer[BASE64_BUFFER_SIZE];
    size_t length = 0;
    for (size_t i = 0; i < size; i += 3) {
        const size_t count = SIM_MIN(size - i, 3);
        uint32_t group = 0;
        for (size_t k = 0; k < count; k++)
            group |= (uint32_t)bytes[i + k] << (16 - 8 * k);
        for (size_t k = 0; k < 4; k++)
            buffer[length++] = (char)(k <= count ? digits[group >> (18 - 6 * k) & 63] : '=');
        if (length == sizeof buffer || i + count == size) {
            fwrite(buffer, 1, length, stream);
            length = 0;
        }
    }
}

SimStatus sim_put_vtk_binary(Context *context, FILE *stream, const void *data, size_t size) {
    SIM_SCRATCH(scratch, context);
    const size_t block_count = (size + BLOCK_SIZE - 1) / BLOCK_SIZE;
    uint64_t *header;
    unsigned char *packed;
    SIM_NEW(&scratch, header, HEADER_ITEMS + block_count);
    SIM_NEW(&scratch, packed, block_count * compressBound(BLOCK_SIZE));
    header[BLOCK_COUNT] = block_count;
    header[FULL_BLOCK_SIZE] = BLOCK_SIZE;
    header[PARTIAL_BLOCK_SIZE] = size % BLOCK_SIZE;
    size_t packed_size = 0;
    for (size_t block = 0; block < block_count; block++) {
        const size_t start = block * BLOCK_SIZE;
        uLongf length = compressBound(BLOCK_SIZE);
        if (compress2(packed + packed_size, &length, (const unsigned char *)data + start,
                      SIM_MIN(size - start, BLOCK_SIZE), Z_BEST_SPEED) != Z_OK)
            return SIM_FAIL(context, SIM_SOLVE_FAILED, "out of memory while compressing output");
        header[HEADER_ITEMS + block] = length;
        packed_size += length;
    }
    put_base64(stream, (const unsigned char *)header,
               (HEADER_ITEMS + block_count) * sizeof *header);
    put_base64(stream, packed, packed_size);
    return SIM_OK;
}
