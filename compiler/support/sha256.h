/* The SHA-256 hash of FIPS 180-4. */
#ifndef SIMC_SUPPORT_SHA256_H
#define SIMC_SUPPORT_SHA256_H

#include <stddef.h>
#include <stdint.h>

enum { SHA256_DIGITS = 64, SHA256_BLOCK_SIZE = 64 };

typedef struct Sha256 {
    uint32_t state[8];
    unsigned char block[SHA256_BLOCK_SIZE];
    uint64_t length; /* in bytes */
} Sha256;

Sha256 sha256_start(void);
void sha256_add(Sha256 *hash, const void *bytes, size_t count);

/* Writes the hash in lower-case hexadecimal, with a NUL. */
void sha256_finish(Sha256 hash, char digits[SHA256_DIGITS + 1]);

#endif
