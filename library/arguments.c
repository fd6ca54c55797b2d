#include "library/arguments.h"

#include "program/suggest.h"
#include "program/text.h"

#include <string.h>

void flags_add(Arena *arena, FlagList *flags, const Flag *table) {
    for (const Flag *flag = table; flag && flag->name; flag++)
        array_push(arena, flags, flag);
}

StringList flag_choices(Arena *arena, const Flag *flag) {
    bool lists_choices = flag->value && strchr(flag->value, '|');
    return string_split(arena, lists_choices ? flag->value : "", "|");
}

static const Flag *find_flag(Arena *arena, const FlagList *known, const char *name,
                             const char **error) {
    Suggestion suggestion = {.wanted = name};
    array_each (flag, known) {
        if (string_equals((*flag)->name, name) || string_equals((*flag)->alias, name))
            return *flag;
        suggestion_offer(&suggestion, (*flag)->name);
    }
    *error = arena_format(arena, "unknown option '%s'%s", name,
                          suggestion.best ? suggestion_hint(arena, &suggestion) : "; see --help");
    return NULL;
}

static const char *value_error(Arena *arena, const Flag *flag, const char *value) {
    if (!flag->value)
        return value ? arena_format(arena, "%s takes no value", flag->name) : NULL;
    if (!value)
        return arena_format(arena, "%s needs a value: %s", flag->name, flag->value);
    StringList choices = flag_choices(arena, flag);
    if (choices.count == 0 || string_list_has(&choices, value))
        return NULL;
    return arena_format(arena, "%s takes %s, not '%s'", flag->name,
                        string_list_prose(arena, &choices, "or"), value);
}

bool arguments_parse(Arguments *arguments, const FlagList *known, const char *const *words,
                     const char **error) {
    Arena *arena = arguments->arena;
    for (bool takes_flags = true; *words; words++) {
        const char *word = *words;
        if (!takes_flags || word[0] != '-' || !word[1]) {
            array_push(arena, &arguments->operands, word);
            continue;
        }
        if (string_equals(word, "--")) {
            takes_flags = false;
            continue;
        }
        bool is_long = word[1] == '-';
        size_t length = is_long ? strcspn(word, "=") : 2;
        const Flag *flag = find_flag(arena, known, arena_slice(arena, word, length), error);
        if (!flag)
            return false;
        const char *value = word[length] ? word + length + is_long : NULL;
        if (flag->value && !value && words[1])
            value = *++words;
        if ((*error = value_error(arena, flag, value)))
            return false;
        array_push(arena, &arguments->flags, (GivenFlag){flag, value});
    }
    return true;
}

StringList arguments_values(const Arguments *arguments, const char *name) {
    StringList values = {0};
    array_each (given, &arguments->flags)
        if (string_equals(given->flag->name, name))
            array_push(arguments->arena, &values, given->value);
    return values;
}

static const GivenFlag *last_given(const Arguments *arguments, const char *name) {
    const GivenFlag *last = NULL;
    array_each (given, &arguments->flags)
        if (string_equals(given->flag->name, name))
            last = given;
    return last;
}

bool arguments_has(const Arguments *arguments, const char *name) {
    return last_given(arguments, name) != NULL;
}

const char *arguments_value(const Arguments *arguments, const char *name) {
    const GivenFlag *given = last_given(arguments, name);
    return given ? given->value : NULL;
}
