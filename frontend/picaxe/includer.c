#include "frontend/picaxe/includer.h"

#include "program/file.h"

#include <string.h>

/* In a folder of more programs than this, an includer is not worth the search. */
enum { MOST_NEIGHBOURS = 100 };

static bool line_includes(const char *line, const char *name) {
    static const char directive[] = "#include";
    line += strspn(line, " \t");
    if (string_compare_any_case(line, directive, strlen(directive)) != 0)
        return false;
    line += strcspn(line, "\"\r\n");
    size_t length = strlen(name), end = *line == '"' ? 1 + strcspn(line + 1, "\"\r\n") : 0;
    return end > length && strchr("\"/\\", line[end - length - 1]) &&
           string_compare_any_case(line + end - length, name, length) == 0;
}

static bool file_includes(const Host *host, const char *path, const char *name) {
    Arena *arena = arena_create();
    Text content = text_start(arena);
    const char *error = NULL;
    bool is_found = false;
    const char *line = file_peek(arena, host, path, &content, &error) ? content.bytes : "";
    while (*line && !is_found) {
        is_found = line_includes(line, name);
        line += strcspn(line, "\r\n");
        line += strspn(line, "\r\n");
    }
    arena_destroy(arena);
    return is_found;
}

static bool folder_includes(Arena *arena, const Host *host, const char *folder, const char *name) {
    const char *cause;
    StringList programs = folder_list(arena, host, folder, ".bas", MOST_NEIGHBOURS, &cause);
    array_each (program, &programs)
        if (programs.count <= MOST_NEIGHBOURS &&
            file_includes(host, path_join(arena, folder, *program), name))
            return true;
    return false;
}

bool picaxe_has_includer(const Host *host, const char *path) {
    Arena *arena = arena_create();
    const char *folder = path_folder(arena, path_absolute(arena, host, path));
    bool is_found = path_exists(arena, host, path) &&
                    (folder_includes(arena, host, folder, path_name(path)) ||
                     folder_includes(arena, host, path_folder(arena, folder), path_name(path)));
    arena_destroy(arena);
    return is_found;
}
