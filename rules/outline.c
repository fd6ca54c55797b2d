#include "rules/outline.h"

#include <string.h>

static const char *skip_blanks(const char *at, const char *end) {
    while (at < end && (unsigned char)*at <= ' ')
        at++;
    return at;
}

/* From an opening quote to just past the closing one. */
static const char *skip_string(const char *at, const char *end) {
    for (at++; at < end; at++) {
        if (*at == '"')
            return at + 1;
        if (*at == '\\' && at + 1 < end)
            at++;
    }
    return end;
}

/* To the comma or the bracket that follows a value. */
static const char *skip_value(const char *at, const char *end) {
    size_t depth = 0;
    while (at < end) {
        if (*at == '"') {
            at = skip_string(at, end);
            continue;
        }
        bool closes = *at == '}' || *at == ']';
        if (depth == 0 && (closes || *at == ','))
            break;
        if (closes)
            depth--;
        else if (*at == '{' || *at == '[')
            depth++;
        at++;
    }
    return at;
}

MemberList outline_members(Arena *arena, Excerpt excerpt) {
    MemberList members = {0};
    const char *end = excerpt.end, *at = skip_blanks(excerpt.start, end);
    if (at == end || (*at != '{' && *at != '['))
        return members;

    bool is_object = *at == '{';
    do {
        at = skip_blanks(at + 1, end);
        if (at == end || *at == ']' || (is_object && *at != '"'))
            break;
        Member member = {.start = at};
        if (is_object) {
            const char *after = skip_string(at, end);
            const char *colon = memchr(after, ':', (size_t)(end - after));
            if (!colon)
                break;
            member.key = arena_slice(arena, at + 1, (size_t)(after - at) - 2);
            at = skip_blanks(colon + 1, end);
        }
        member.value = (Excerpt){at, skip_value(at, end)};
        at = member.value.end;
        array_push(arena, &members, member);
    } while (at < end && *at == ',');
    return members;
}
