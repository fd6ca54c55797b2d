#include "analyzer/names.h"

#include "program/array.h"
#include "program/text.h"

#include <ctype.h>
#include <string.h>

enum { SHORTEST_STEM = 3 };

/* In lower case; split at all but letters, and where a capital follows a small letter. */
static StringList words_of(Arena *arena, const char *name) {
    Text spaced = text_start(arena);
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        text_add_byte(&spaced, (char)(isalpha(*at) ? tolower(*at) : ' '));
        if (islower(at[0]) && isupper(at[1]))
            text_add_byte(&spaced, ' ');
    }
    return string_split(arena, spaced.bytes, " ");
}

static bool has_word_of(Arena *arena, const char *name, const char *other) {
    const char *lower = arena_lower(arena, name);
    StringList words = words_of(arena, other);
    array_each (word, &words)
        if (strlen(*word) >= SHORTEST_STEM && strstr(lower, *word))
            return true;
    return false;
}

bool names_are_related(Arena *arena, const char *first, const char *second) {
    size_t shared = 0;
    while (first[shared] &&
           tolower((unsigned char)first[shared]) == tolower((unsigned char)second[shared]))
        shared++;
    bool is_stem = shared >= SHORTEST_STEM || !first[shared] || !second[shared];
    return is_stem || has_word_of(arena, first, second) || has_word_of(arena, second, first);
}

bool name_is_of_a_half(Arena *arena, const char *name) {
    static const char *const whole[] = {"h", "l", "hb", "lb", "ms", "ls", "low", "lower", "upper"};
    static const char *const endings[] = {"hi", "lo", "high", "msb", "lsb", "byte"};
    StringList words = words_of(arena, name);
    for (size_t index = 0; index < COUNT_OF(whole); index++)
        if (string_list_has(&words, whole[index]))
            return true;
    array_each (word, &words)
        for (size_t index = 0; index < COUNT_OF(endings); index++)
            if (string_ends_with(*word, endings[index]))
                return true;
    return false;
}
