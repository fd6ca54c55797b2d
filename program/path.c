#include "program/path.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return arena_copy(arena, ".");
    return arena_slice(arena, path, slash == path ? 1 : (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_extension(Arena *arena, const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return arena_lower(arena, dot && dot != name ? dot : "");
}

char *path_join(Arena *arena, const char *folder, const char *name) {
    if (name[0] == '/' || string_equals(folder, "."))
        return arena_copy(arena, name);
    return arena_format(arena, "%s%s%s", folder, string_ends_with(folder, "/") ? "" : "/", name);
}

const char *path_within(const char *folder, const char *path) {
    if (!string_starts_with(path, folder))
        return NULL;
    const char *rest = path + strlen(folder);
    if (*rest == '/')
        return rest + 1;
    return *rest == '\0' || string_ends_with(folder, "/") ? rest : NULL;
}

char *path_uri(Arena *arena, const char *path) {
    Text uri = text_start(arena);
    text_add(&uri, path[0] == '/' ? "file://" : "");
    for (; *path; path++) {
        unsigned char byte = (unsigned char)*path;
        text_format(&uri, isalnum(byte) || strchr("/._-~", byte) ? "%c" : "%%%02X", byte);
    }
    return uri.bytes;
}

char *path_unescape(Arena *arena, const char *escaped) {
    Text path = text_start(arena);
    for (const char *at = escaped; *at; at++) {
        if (at[0] == '%' && isxdigit((uint8_t)at[1]) && isxdigit((uint8_t)at[2])) {
            text_add_byte(&path, (char)strtol(arena_slice(arena, at + 1, 2), NULL, 16));
            at += 2;
        } else {
            text_add_byte(&path, *at);
        }
    }
    return path.bytes;
}

char *path_relative(Arena *arena, const char *folder, const char *path) {
    Text way = text_start(arena);
    while (!path_within(folder, path) && folder[0] == '/' && folder[1]) {
        text_add(&way, "../");
        folder = path_folder(arena, folder);
    }
    const char *rest = path_within(folder, path);
    text_add(&way, rest ? rest : path);
    return way.bytes;
}

/* Tracks every length of the path that the pattern so far can match, so it never backtracks. */
bool path_matches(const char *pattern, const char *path) {
    enum { LONGEST_PATH = 4096 };
    bool reaches[LONGEST_PATH + 1] = {true};
    size_t length = strlen(path) < LONGEST_PATH ? strlen(path) : LONGEST_PATH;
    while (*pattern) {
        size_t stars = strspn(pattern, "*");
        bool takes_folders = stars > 1 && pattern[stars] == '/';
        bool is_open = false;
        for (size_t end = 0; stars && end <= length; end++) {
            bool after_slash = end > 0 && path[end - 1] == '/';
            is_open = is_open && (stars > 1 || !after_slash);
            bool was_reached = reaches[end];
            reaches[end] = was_reached || (is_open && (!takes_folders || after_slash));
            is_open = is_open || was_reached;
        }
        for (size_t end = length; !stars && end > 0; end--)
            reaches[end] = reaches[end - 1] &&
                           (*pattern == '?' ? path[end - 1] != '/' : path[end - 1] == *pattern);
        reaches[0] = reaches[0] && stars;
        pattern += stars ? stars + takes_folders : 1;
    }
    return reaches[length];
}
