#include "server/uri.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *after_scheme(const char *uri) {
    static const char *const STARTS[] = {"file:///", "file://localhost/", "file:/"};
    for (size_t i = 0; i < SIM_COUNT_OF(STARTS); i++)
        if (strncasecmp(uri, STARTS[i], strlen(STARTS[i])) == 0)
            return uri + strlen(STARTS[i]) - 1;
    return NULL;
}

const char *path_of_uri(Arena *arena, const char *uri) {
    const char *encoded = after_scheme(uri);
    if (!encoded || encoded[1] == '/')
        return NULL;
    char *path = NEW_ARRAY(arena, char, strlen(encoded) + 1);
    for (char *end = path; *encoded; encoded++, end++) {
        *end = *encoded;
        if (*encoded == '%' && isxdigit((unsigned char)encoded[1]) &&
            isxdigit((unsigned char)encoded[2])) {
            *end = (char)strtol((const char[]){encoded[1], encoded[2], '\0'}, NULL, 16);
            encoded += 2;
        }
    }
    return path;
}

static const char *uri_of_path(Arena *arena, const char *path) {
    char *encoded = NEW_ARRAY(arena, char, 3 * strlen(path) + 1), *end = encoded;
    for (const unsigned char *byte = (const unsigned char *)path; *byte; byte++)
        if (isalnum(*byte) || strchr("/-._~", *byte))
            *end++ = (char)*byte;
        else
            end += sprintf(end, "%%%02X", *byte);
    return arena_format(arena, "file://%s", encoded);
}

static const char *without_links(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(path, resolved))
        return arena_format(arena, "%s", resolved);
    const char *name = strrchr(path, '/');
    return name && realpath(arena_text(arena, path, (size_t)(name - path)), resolved)
               ? arena_format(arena, "%s%s", resolved, name)
               : path;
}

const char *canonical_uri(Arena *arena, const char *path) {
    return uri_of_path(arena, without_links(arena, path));
}
