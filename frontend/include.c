#include "frontend/include.h"

#include "program/file.h"
#include "program/limits.h"

#include <string.h>

/* Programs come from Windows, where letter case does not matter. Of several, takes the first. */
static const char *entry_in_any_case(Arena *arena, const Host *host, const char *folder,
                                     const char *name) {
    const char *exact = path_join(arena, folder, name), *cause;
    if (path_exists(arena, host, exact))
        return exact;
    StringList entries = folder_list(arena, host, folder, NULL, SIZE_MAX, &cause);
    array_each (entry, &entries)
        if (string_equals_any_case(*entry, name))
            return path_join(arena, folder, *entry);
    return NULL;
}

/* A host may serve a file without knowing its folders, so only the last name must be found. */
static const char *find_in(Arena *arena, const Host *host, const char *folder, const char *name) {
    const char *path = name[0] == '/' ? "/" : folder, *found = path;
    StringList steps = string_split(arena, name, "/\\");
    array_each (step, &steps) {
        found = entry_in_any_case(arena, host, path, *step);
        path = found ? found : path_join(arena, path, *step);
    }
    return found;
}

static bool is_allowed(Arena *arena, const ReadOptions *options, const char *main_folder,
                       const char *path) {
    const Host *host = &options->host;
    const char *resolved = path_absolute(arena, host, path);
    array_each (folder, &options->include_folders) {
        const char *rest = path_within(path_absolute(arena, host, *folder), resolved);
        if (rest && !strstr(arena_format(arena, "/%s", rest), "/.git/"))
            return true;
    }
    return path_is_in_project(arena, host, main_folder, resolved);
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
    const Host *host = &options->host;
    const char *main_folder = path_folder(arena, span_outermost(at).source->path);
    const char *path = find_in(arena, host, path_folder(arena, at.source->path), name);
    if (!path)
        path = find_in(arena, host, main_folder, name);
    array_each (folder, &options->include_folders)
        if (!path)
            path = find_in(arena, host, *folder, name);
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
    const Source *source = source_load(arena, host, string_equals(path, "-") ? "./-" : path,
                                       options->encoding, &error);
    if (!source)
        diagnostics_refuse(diagnostics, "line %u includes \"%s\": %s", span_line(at), name, error);
    return source;
}
