#include "base/utf8.h"

#include <stdbool.h>
#include <string.h>

size_t sim_utf8_encode(uint32_t code, char *bytes) {
    static const uint32_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    const size_t trailing = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = trailing; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(lead[trailing] | code);
    return trailing + 1;
}

size_t sim_utf8_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return bytes[0] < 0x80;
    const size_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool is_character = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    return is_character && sim_utf8_encode(code, (char[4]){0}) == length ? length : 0;
}

/* From 0xA0 on, Windows-1252 is Latin-1, whose codes are those of Unicode. */
static uint32_t windows_character(unsigned char byte) {
    static const uint16_t BELOW_LATIN[] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? BELOW_LATIN[byte - 0x80] : byte;
}

size_t sim_utf8_mend(const char *text, size_t size, char *copy) {
    size_t total = 0;
    for (const char *end = text + size; text < end;) {
        char mended[4];
        const size_t sound = sim_utf8_length(text),
                     length =
                         sound ? sound
                               : sim_utf8_encode(windows_character((unsigned char)*text), mended);
        if (copy)
            memcpy(copy + total, sound ? text : mended, length);
        total += length;
        text += sound ? sound : 1;
    }
    return total;
}
