#include "syntax/unicode.h"

typedef struct CodeRange {
    uint32_t first, last;
} CodeRange;

/* Exact where formulas find their symbols (Latin, Greek, letter-like signs); elsewhere whole
 * scripts, so that the table need not follow each release of Unicode. */
static const CodeRange LETTERS[] = {
    {'A', 'Z'},        {'_', '_'},         {'a', 'z'},         {0xB5, 0xB5},
    {0xC0, 0xD6},      {0xD8, 0xF6},       {0xF8, 0x2B8},      {0x370, 0x373},
    {0x376, 0x37D},    {0x37F, 0x37F},     {0x386, 0x386},     {0x388, 0x3F5},
    {0x3F7, 0x481},    {0x48A, 0x5FF},     {0x620, 0x167F},    {0x1681, 0x17FF},
    {0x1820, 0x1FFC},  {0x2071, 0x2071},   {0x207F, 0x207F},   {0x2090, 0x209C},
    {0x2102, 0x2102},  {0x2107, 0x2107},   {0x210A, 0x2113},   {0x2115, 0x2115},
    {0x2119, 0x211D},  {0x2124, 0x2124},   {0x2126, 0x2126},   {0x2128, 0x2128},
    {0x212A, 0x212D},  {0x212F, 0x2139},   {0x213C, 0x213F},   {0x2145, 0x2149},
    {0x2C00, 0x2DDF},  {0x3005, 0x3006},   {0x3041, 0x31FF},   {0x3400, 0xD7FF},
    {0xF900, 0xFDFF},  {0xFE70, 0xFEFC},   {0xFF21, 0xFF3A},   {0xFF41, 0xFF5A},
    {0xFF66, 0xFFDC},  {0x10000, 0x1BFFF}, {0x1D400, 0x1D7CB}, {0x1E000, 0x1EEEF},
    {0x20000, 0x323AF}};

static const CodeRange DIGITS[] = {{'0', '9'}, {0x2080, 0x2089}};

static const CodeRange ACCENTS[] = {
    {0x300, 0x36F}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x20D0, 0x20F0}, {0xFE20, 0xFE2F}};

static const CodeRange INVISIBLE[] = {{0x00, 0x1F},     {0x7F, 0x9F},     {0xAD, 0xAD},
                                      {0x200B, 0x200F}, {0x2028, 0x202E}, {0x2060, 0x206F},
                                      {0xFEFF, 0xFEFF}};

static const CodeRange WIDE[] = {{0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},
                                 {0xF900, 0xFAFF}, {0xFE30, 0xFE6F},   {0xFF01, 0xFF60},
                                 {0xFFE0, 0xFFE6}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};

static bool in_ranges(uint32_t code, const CodeRange *ranges, size_t count) {
    for (size_t i = 0; i < count && ranges[i].first <= code; i++)
        if (code <= ranges[i].last)
            return true;
    return false;
}

#define IS_ONE_OF(code, ranges) in_ranges(code, ranges, SIM_COUNT_OF(ranges))

static int encoded_length(uint32_t code) {
    return 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

Character character_at(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    const Character byte = {.code = bytes[0], .length = 1, .valid = bytes[0] < 0x80};
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return byte;
    const int length = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return byte;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (encoded_length(code) != length || surrogate || code > 0x10FFFF)
        return byte;
    return (Character){.code = code, .length = length, .valid = true};
}

bool character_starts_name(Character character) {
    return character.valid && IS_ONE_OF(character.code, LETTERS);
}

bool character_continues_name(Character character) {
    return character_starts_name(character) || IS_ONE_OF(character.code, DIGITS) ||
           IS_ONE_OF(character.code, ACCENTS);
}

bool character_is_invisible(uint32_t code) {
    return IS_ONE_OF(code, INVISIBLE);
}

int character_width(uint32_t code) {
    if (IS_ONE_OF(code, ACCENTS))
        return 0;
    return IS_ONE_OF(code, WIDE) ? 2 : 1;
}

int display_width(const char *text) {
    int width = 0;
    for (; *text; text += character_at(text).length)
        width += character_width(character_at(text).code);
    return width;
}

uint32_t character_in_name(uint32_t code) {
    switch (code) {
    case 0xB5: /* the micro sign */
        return 0x3BC;
    case 0x2126: /* the ohm sign */
        return 0x3A9;
    case 0x212A: /* the kelvin sign */
        return 'K';
    case 0x212B: /* the angstrom sign */
        return 0xC5;
    default:
        return code;
    }
}

void utf8_append(Arena *arena, Utf8 *text, uint32_t code) {
    static const uint32_t LEAD[] = {0x00, 0xC0, 0xE0, 0xF0};
    const int trailing = encoded_length(code) - 1;
    PUSH(arena, *text, (char)(LEAD[trailing] | code >> (6 * trailing)));
    for (int i = trailing - 1; i >= 0; i--)
        PUSH(arena, *text, (char)(0x80 | (code >> (6 * i) & 0x3F)));
}

const char *utf8_finish(Arena *arena, Utf8 *text) {
    utf8_append(arena, text, 0);
    return text->items;
}
