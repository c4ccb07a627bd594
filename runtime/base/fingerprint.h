/* Enough to tell whether the content of a file is what it was. */
#ifndef SIM_BASE_FINGERPRINT_H
#define SIM_BASE_FINGERPRINT_H

#include "base/context.h"

/* All zero is that of nothing. */
typedef struct Fingerprint {
    uint64_t length;
    uint32_t checksum; /* zlib's CRC-32 */
} Fingerprint;

void sim_fingerprint_add(Fingerprint *fingerprint, const void *bytes, size_t count);

/* Of a file's first bytes, up to `most`. A device or a pipe is not read, and counts as empty. */
SimStatus sim_fingerprint_file(Context *context, const char *path, uint64_t most,
                               Fingerprint *fingerprint);

#endif
