#include "base/fingerprint.h"

#include "base/system_error.h"

#include <errno.h>
#include <sys/stat.h>
#include <zlib.h>

void sim_fingerprint_add(Fingerprint *fingerprint, const void *bytes, size_t count) {
    fingerprint->checksum = (uint32_t)crc32_z(fingerprint->checksum, bytes, count);
    fingerprint->length += count;
}

SimStatus sim_fingerprint_file(Context *context, const char *path, uint64_t most,
                               Fingerprint *fingerprint) {
    *fingerprint = (Fingerprint){0};
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return SIM_OK;
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return SIM_FAIL_ON_FILE(context, "read", path, errno);
    unsigned char block[1 << 14];
    while (fingerprint->length < most && !feof(stream) && !ferror(stream)) {
        const size_t wanted = SIM_MIN(sizeof block, most - fingerprint->length);
        sim_fingerprint_add(fingerprint, block, fread(block, 1, wanted, stream));
    }
    const int error = ferror(stream) ? errno : 0;
    fclose(stream);
    return error ? SIM_FAIL_ON_FILE(context, "read", path, error) : SIM_OK;
}
