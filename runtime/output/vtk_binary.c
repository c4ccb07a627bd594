#include "output/vtk_binary.h"

#include "base/pool.h"
#include "base/threads.h"

#include <omp.h>
#include <string.h>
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

static void *allocate(void *pool, unsigned count, unsigned size) {
    return sim_pool_array(pool, count, size);
}

static void leave_to_pool(void *pool, void *array) {
    (void)pool;
    (void)array;
}

static SimStatus create_packers(Pool *pool, int count, z_stream **packers) {
    SIM_NEW(pool, *packers, count);
    for (z_stream *packer = *packers; packer < *packers + count; packer++) {
        *packer = (z_stream){.zalloc = allocate, .zfree = leave_to_pool, .opaque = pool};
        if (deflateInit(packer, Z_BEST_SPEED) != Z_OK)
            return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                            "out of memory while compressing output");
    }
    return SIM_OK;
}

/* With room for the worst case, it cannot fail. Returns the length. */
static size_t pack(z_stream *packer, const unsigned char *bytes, size_t size,
                   unsigned char *packed) {
    deflateReset(packer);
    packer->next_in = (unsigned char *)bytes;
    packer->avail_in = (uInt)size;
    packer->next_out = packed;
    packer->avail_out = (uInt)compressBound(BLOCK_SIZE);
    deflate(packer, Z_FINISH);
    return packer->total_out;
}

SimStatus sim_put_vtk_binary(Context *context, FILE *stream, const void *data, size_t size) {
    SIM_SCRATCH(scratch, context);
    const size_t block_count = (size + BLOCK_SIZE - 1) / BLOCK_SIZE,
                 room = compressBound(BLOCK_SIZE);
    const int threads = sim_threads_for(context, size);
    uint64_t *header;
    unsigned char *packed;
    z_stream *packers;
    SIM_NEW(&scratch, header, HEADER_ITEMS + block_count);
    SIM_NEW(&scratch, packed, block_count * room);
    SIM_TRY(create_packers(&scratch, threads, &packers));
    header[BLOCK_COUNT] = block_count;
    header[FULL_BLOCK_SIZE] = BLOCK_SIZE;
    header[PARTIAL_BLOCK_SIZE] = size % BLOCK_SIZE;
    uint64_t *lengths = header + HEADER_ITEMS;
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t block = 0; block < block_count; block++)
        lengths[block] =
            pack(&packers[omp_get_thread_num()], (const unsigned char *)data + block * BLOCK_SIZE,
                 SIM_MIN(size - block * BLOCK_SIZE, BLOCK_SIZE), packed + block * room);
    size_t packed_size = 0;
    for (size_t block = 0; block < block_count; packed_size += lengths[block++])
        memmove(packed + packed_size, packed + block * room, lengths[block]);
    put_base64(stream, (const unsigned char *)header,
               (HEADER_ITEMS + block_count) * sizeof *header);
    put_base64(stream, packed, packed_size);
    return SIM_OK;
}
