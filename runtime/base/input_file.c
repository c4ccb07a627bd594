#include "base/input_file.h"

#include "base/system_error.h"
#include "base/utf8.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD, UNMARKED_UTF16_EVIDENCE = 8 };

static SimStatus join_path(Pool *pool, const char *folder, const char *name, const char **path) {
    if (strcmp(folder, ".") == 0)
        folder = "";
    const size_t length = strlen(folder);
    const size_t size = length + strlen(name) + 2;
    char *joined;
    SIM_NEW(pool, joined, size);
    snprintf(joined, size, "%s%s%s", folder, length && folder[length - 1] != '/' ? "/" : "", name);
    *path = joined;
    return SIM_OK;
}

/* A file that may be there but is out of reach counts, so that reading it tells the real cause. */
static bool may_exist(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 || (errno != ENOENT && errno != ENOTDIR);
}

static bool repeats_earlier_folder(const char *const *folders, int folder) {
    for (int i = 0; i < folder; i++)
        if (strcmp(folders[i], folders[folder]) == 0)
            return true;
    return false;
}

SimStatus sim_input_find(Pool *pool, const char *name, const char *const *folders, int folder_count,
                         const char **path) {
    const bool absolute = name[0] == '/';
    for (int i = 0; i < (absolute ? 1 : folder_count); i++) {
        const char *candidate;
        SIM_TRY(join_path(pool, absolute ? "" : folders[i], name, &candidate));
        if (may_exist(candidate)) {
            *path = candidate;
            return SIM_OK;
        }
    }
    sim_set_message(pool->context, "cannot find the file '%s'", name);
    for (int i = 0; i < folder_count && !absolute; i++)
        if (!repeats_earlier_folder(folders, i))
            sim_append_message(pool->context, " %sin '%s'", i ? "or " : "",
                               folders[i][0] ? folders[i] : ".");
    return SIM_BAD_INPUT;
}

/* The size on record is only a first guess, since a pipe has none. */
static SimStatus read_stream(Pool *pool, FILE *stream, InputFile *file) {
    struct stat status;
    if (fstat(fileno(stream), &status))
        return SIM_FAIL_ON_FILE(pool->context, "read", file->path, errno);
    if (S_ISDIR(status.st_mode))
        return SIM_FAIL_ON_FILE(pool->context, "read", file->path, EISDIR);
    for (size_t capacity = (size_t)status.st_size + BUFSIZ;; capacity *= 2) {
        SIM_RESIZE(pool, file->bytes, capacity);
        file->size += fread(file->bytes + file->size, 1, capacity - file->size, stream);
        if (ferror(stream))
            return SIM_FAIL_ON_FILE(pool->context, "read", file->path, errno);
        if (file->size < capacity)
            return SIM_OK;
    }
}

static bool drop_prefix(InputFile *file, const char *prefix) {
    const size_t length = strlen(prefix);
    if (strncmp(file->bytes, prefix, length) != 0)
        return false;
    file->size -= length;
    memmove(file->bytes, file->bytes + length, file->size + 1);
    return true;
}

static uint32_t utf16_unit(const InputFile *file, size_t unit, bool big_endian) {
    const unsigned char *pair = (const unsigned char *)file->bytes + 2 * unit;
    return (uint32_t)pair[!big_endian] << 8 | pair[big_endian];
}

/* Without a byte-order mark, UTF-16 shows by opening with ASCII text in 16-bit units. */
static bool opens_as_utf16(const InputFile *file, bool big_endian) {
    if (file->size % 2 != 0 || file->size / 2 < UNMARKED_UTF16_EVIDENCE)
        return false;
    for (size_t i = 0; i < UNMARKED_UTF16_EVIDENCE; i++) {
        const uint32_t unit = utf16_unit(file, i, big_endian);
        if (unit < '\t' || unit > '~')
            return false;
    }
    return true;
}

static SimStatus decode_utf16(Pool *pool, InputFile *file, bool big_endian) {
    if (file->size % 2 != 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "cannot read '%s': it ends in the middle of a UTF-16 character",
                        file->path);
    const size_t units = file->size / 2;
    char *text;
    SIM_NEW(pool, text, 3 * units + 1);
    size_t size = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = utf16_unit(file, i, big_endian);
        const uint32_t next = i + 1 < units ? utf16_unit(file, i + 1, big_endian) : 0;
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
            i++;
        } else if ((code & 0xF800) == 0xD800) {
            code = REPLACEMENT_CHARACTER;
        }
        size += sim_utf8_encode(code, text + size);
    }
    file->bytes = text;
    file->size = size;
    return SIM_OK;
}

static SimStatus decode(Pool *pool, InputFile *file) {
    if (drop_prefix(file, "\xEF\xBB\xBF"))
        return SIM_OK;
    if (drop_prefix(file, "\xFF\xFE") || opens_as_utf16(file, false))
        return decode_utf16(pool, file, false);
    if (drop_prefix(file, "\xFE\xFF") || opens_as_utf16(file, true))
        return decode_utf16(pool, file, true);
    return SIM_OK;
}

SimStatus sim_input_read(Pool *pool, const char *path, InputFile *file) {
    *file = (InputFile){.path = path};
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return SIM_FAIL_ON_FILE(pool->context, "read", path, errno);
    const SimStatus status = read_stream(pool, stream, file);
    fclose(stream);
    return status == SIM_OK ? decode(pool, file) : status;
}

SimStatus sim_input_mend(Pool *pool, char **text, size_t *size) {
    const size_t needed = sim_utf8_mend(*text, *size, NULL);
    if (needed == *size)
        return SIM_OK;
    char *mended;
    SIM_NEW(pool, mended, needed + 1);
    *size = sim_utf8_mend(*text, *size, mended);
    *text = mended;
    return SIM_OK;
}

SimStatus sim_input_read_text(Pool *pool, const char *path, InputFile *file) {
    SIM_TRY(sim_input_read(pool, path, file));
    SIM_TRY(sim_input_mend(pool, &file->bytes, &file->size));
    char *text = file->bytes;
    size_t size = 0;
    for (size_t i = 0; i < file->size; i++) {
        if (text[i] != '\r')
            text[size++] = text[i];
        else if (text[i + 1] != '\n')
            text[size++] = '\n';
    }
    text[size] = '\0';
    file->size = size;
    return SIM_OK;
}
