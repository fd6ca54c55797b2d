#include "frontend/include.h"

#include "program/file.h"
#include "program/limits.h"

#include <dirent.h>
#include <string.h>

/* Programs come from Windows, where letter case does not matter. Of several, takes the first. */
static const char *entry_in_any_case(Arena *arena, const char *folder, const char *name) {
    const char *exact = path_join(arena, folder, name);
    if (path_exists(exact))
        return exact;
    DIR *listing = opendir(folder);
    if (!listing)
        return NULL;
    const char *found = NULL;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (string_equals_any_case(entry->d_name, name) &&
            (!found || strcmp(entry->d_name, found) < 0))
            found = arena_copy(arena, entry->d_name);
    closedir(listing);
    return found ? path_join(arena, folder, found) : NULL;
}

static const char *find_in(Arena *arena, const char *folder, const char *name) {
    const char *path = name[0] == '/' ? "/" : folder;
    while (path && *(name += strspn(name, "/\\"))) {
        size_t length = strcspn(name, "/\\");
        path = entry_in_any_case(arena, path, arena_slice(arena, name, length));
        name += length;
    }
    return path;
}

static bool is_allowed(Arena *arena, const ReadOptions *options, const char *main_folder,
                       const char *path) {
    const char *resolved = path_absolute(arena, path);
    array_each (folder, &options->include_folders) {
        const char *rest = path_within(path_absolute(arena, *folder), resolved);
        if (rest && !strstr(arena_format(arena, "/%s", rest), "/.git/"))
            return true;
    }
    return path_is_at_home(arena, main_folder, resolved);
}

static bool is_too_deep(Span at, const char *path, Diagnostics *diagnostics) {
    int depth = 0;
    for (const Span *use = &at; use; use = use->origin) {
        bool enters_file = !use->origin || use->origin->source != use->source;
        if (enters_file && ++depth > LIMIT_INCLUDE_DEPTH) {
            diagnostics_refuse(diagnostics,
                               "includes nest deeper than the limit of %d at %s; does it include "
                               "itself?",
                               LIMIT_INCLUDE_DEPTH, path);
            return true;
        }
    }
    return false;
}

const Source *frontend_include(Arena *arena, const ReadOptions *options, Span at, const char *name,
                               Diagnostics *diagnostics) {
    const char *main_folder = path_folder(arena, span_outermost(at).source->path);
    const char *path = find_in(arena, path_folder(arena, at.source->path), name);
    if (!path)
        path = find_in(arena, main_folder, name);
    array_each (folder, &options->include_folders)
        if (!path)
            path = find_in(arena, *folder, name);
    if (!path || !*name) {
        diagnostics_add(diagnostics, "include-not-found", at,
                        "cannot find \"%s\" beside the program; name its folder with -I", name);
        return NULL;
    }
    if (!is_allowed(arena, options, main_folder, path)) {
        diagnostics_refuse(diagnostics,
                           "line %u includes \"%s\", which lies outside the program's repository "
                           "or folder; allow its folder with -I",
                           span_line(at), name);
        return NULL;
    }
    if (is_too_deep(at, path, diagnostics))
        return NULL;
    const char *error = NULL;
    const Source *source =
        source_load(arena, string_equals(path, "-") ? "./-" : path, options->encoding, &error);
    if (!source)
        diagnostics_refuse(diagnostics, "line %u includes \"%s\": %s", span_line(at), name, error);
    return source;
}
