#include "frontend/picaxe/includer.h"

#include "program/array.h"
#include "program/file.h"

#include <dirent.h>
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

static bool file_includes(const char *path, const char *name) {
    Arena *arena = arena_create();
    Text content = text_start(arena);
    const char *error = NULL;
    bool is_found = false;
    const char *line = file_read(arena, path, &content, &error) ? content.bytes : "";
    while (*line && !is_found) {
        is_found = line_includes(line, name);
        line += strcspn(line, "\r\n");
        line += strspn(line, "\r\n");
    }
    arena_destroy(arena);
    return is_found;
}

static bool folder_includes(Arena *arena, const char *folder, const char *name) {
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    StringList programs = {0};
    for (const struct dirent *entry;
         programs.count <= MOST_NEIGHBOURS && (entry = readdir(listing));)
        if (string_equals(path_extension(arena, entry->d_name), ".bas"))
            array_push(arena, &programs, path_join(arena, folder, entry->d_name));
    closedir(listing);
    array_each (program, &programs)
        if (programs.count <= MOST_NEIGHBOURS && file_includes(*program, name))
            return true;
    return false;
}

bool picaxe_has_includer(const char *path) {
    if (!path_exists(path))
        return false;
    Arena *arena = arena_create();
    const char *folder = path_folder(arena, path_absolute(arena, path));
    bool is_found = folder_includes(arena, folder, path_name(path)) ||
                    folder_includes(arena, path_folder(arena, folder), path_name(path));
    arena_destroy(arena);
    return is_found;
}
