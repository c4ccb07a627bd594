#include "export/identifier.h"
#include "support/greek.h"
#include "support/text.h"
#include "syntax/unicode.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* The keywords of C and C++, and the macros that their headers or compilers commonly define. */
static const char RESERVED[] =
    " EOF I INFINITY M_E M_LN10 M_LN2 M_PI M_PI_2 M_PI_4 M_SQRT2 NAN NULL alignas alignof and_eq "
    "asm"
    " assert auto bitand bitor bool case catch char char16_t char32_t char8_t class co_await"
    " co_return co_yield compl complex concept const_cast consteval constexpr constinit continue"
    " decltype default delete do double dynamic_cast enum errno explicit export extern false float"
    " friend goto imaginary inline int linux long mutable namespace new noexcept not_eq nullptr"
    " operator or_eq private protected public register reinterpret_cast requires restrict short"
    " signed sizeof static static_assert static_cast stderr stdin stdout struct switch template"
    " this thread_local throw true try typedef typeid typename typeof union unix unsigned using"
    " virtual void volatile wchar_t xor xor_eq ";

static void add_character(Text *word, Character character) {
    if (character.code < 0x80)
        text_add(word, "%c", (char)character.code);
    else if (greek_name(character.code))
        text_add(word, "%s", greek_name(character.code));
    else
        text_add(word, "u%04X", character.code);
}

const char *words_of(Arena *arena, const char *text, const char *dropped) {
    Text words = {.arena = arena};
    while (*text) {
        const char *start = text;
        Text word = {.arena = arena};
        for (Character next = character_at(text); *text && character_continues_name(next);
             next = character_at(text)) {
            add_character(&word, next);
            text += next.length;
        }
        const size_t length = (size_t)(text - start);
        if (length == 0)
            text += character_at(text).length;
        else if (!dropped || strlen(dropped) != length || strncmp(start, dropped, length) != 0)
            text_join(&words, "_", "%s", text_of(&word));
    }
    return text_of(&words);
}

const char *identifier_of(Arena *arena, const char *text) {
    const char *words = words_of(arena, text, NULL);
    if (!isalpha((unsigned char)words[0]))
        return arena_format(arena, "x%s", words);
    return strstr(RESERVED, arena_format(arena, " %s ", words)) ? arena_format(arena, "%s_", words)
                                                                : words;
}

static bool is_taken(Texts taken, const char *name, bool case_counts) {
    for (int i = 0; i < taken.count; i++)
        if ((case_counts ? strcmp : strcasecmp)(taken.items[i], name) == 0)
            return true;
    return false;
}

const char *fresh_name(Arena *arena, Texts *taken, const char *name, bool case_counts) {
    const char *fresh = name;
    for (int number = 2; is_taken(*taken, fresh, case_counts); number++)
        fresh = arena_format(arena, "%s_%d", name, number);
    PUSH(arena, *taken, fresh);
    return fresh;
}
