#include "program/file.h"

#include "program/limits.h"

#include <string.h>

static bool add_to_text(void *text, const char *bytes, size_t length) {
    text_add_bytes(text, bytes, length);
    return true;
}

Sink text_sink(Text *text) {
    return (Sink){text, add_to_text};
}

const char *file_too_large(Arena *arena, const char *path, size_t limit) {
    return arena_format(arena, "%s: larger than the limit of %zu MiB for a file", path,
                        limit >> 20);
}

typedef struct {
    Text *content;
    size_t limit;
    bool only_peeks, is_too_large;
} LimitedText;

static bool add_within_limit(void *context, const char *bytes, size_t length) {
    LimitedText *text = context;
    text->is_too_large |= length > text->limit - text->content->length;
    return !text->is_too_large && add_to_text(text->content, bytes, length);
}

bool sink_only_peeks(Sink content) {
    return content.add == add_within_limit && ((const LimitedText *)content.context)->only_peeks;
}

static bool read_limited(Arena *arena, const Host *host, const char *path, LimitedText text,
                         const char **error) {
    *text.content = text_start(arena);
    const char *name = string_equals(path, "-") ? "standard input" : path;
    const char *cause = host->read_file
                            ? host->read_file(host->context, path, (Sink){&text, add_within_limit})
                            : "the host reads no files";
    if (text.is_too_large)
        *error = file_too_large(arena, name, text.limit);
    else if (cause)
        *error = arena_format(arena, "cannot read %s: %s", name, cause);
    return !text.is_too_large && !cause;
}

bool file_read_within(Arena *arena, const Host *host, const char *path, size_t limit, Text *content,
                      const char **error) {
    return read_limited(arena, host, path, (LimitedText){content, .limit = limit}, error);
}

bool file_peek(Arena *arena, const Host *host, const char *path, Text *content,
               const char **error) {
    LimitedText text = {content, LIMIT_FILE_BYTES, .only_peeks = true};
    return read_limited(arena, host, path, text, error);
}

bool file_read(Arena *arena, const Host *host, const char *path, Text *content,
               const char **error) {
    return file_read_within(arena, host, path, LIMIT_FILE_BYTES, content, error);
}

typedef struct {
    Arena *arena;
    const char *extension;
    size_t most;
    StringList names;
} FolderListing;

static bool add_name(void *context, const char *bytes, size_t length) {
    FolderListing *listing = context;
    const char *name = arena_slice(listing->arena, bytes, length);
    if (!listing->extension ||
        string_equals(path_extension(listing->arena, name), listing->extension))
        array_push(listing->arena, &listing->names, name);
    return listing->names.count <= listing->most;
}

static int compare_names(const void *first, const void *second) {
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

StringList folder_list(Arena *arena, const Host *host, const char *path, const char *extension,
                       size_t most, const char **cause) {
    FolderListing listing = {arena, extension, most, {0}};
    *cause = host->list_folder ? host->list_folder(host->context, path, (Sink){&listing, add_name})
                               : "the host lists no folders";
    array_sort(&listing.names, compare_names);
    return listing.names;
}

char *path_resolve(Arena *arena, const Host *host, const char *path) {
    Text resolved = text_start(arena);
    return host->resolve && !host->resolve(host->context, path, text_sink(&resolved))
               ? resolved.bytes
               : NULL;
}

bool path_exists(Arena *arena, const Host *host, const char *path) {
    if (host->resolve)
        return path_resolve(arena, host, path) != NULL;
    Text nothing = text_start(arena);
    LimitedText text = {.content = &nothing};
    return host->read_file &&
           (!host->read_file(host->context, path, (Sink){&text, add_within_limit}) ||
            text.is_too_large);
}

char *path_absolute(Arena *arena, const Host *host, const char *path) {
    char *resolved = path_resolve(arena, host, path);
    const char *parent = path_folder(arena, path);
    if (resolved || string_equals(parent, path))
        return resolved ? resolved : arena_copy(arena, path);
    char *folder = path_absolute(arena, host, parent);
    return string_equals(path_name(path), "..") ? path_folder(arena, folder)
                                                : path_join(arena, folder, path_name(path));
}

static const char *project_root(Arena *arena, const Host *host, const char *folder) {
    const char *resolved = path_resolve(arena, host, folder);
    for (const char *above = resolved; above; above = path_folder(arena, above)) {
        if (path_exists(arena, host, path_join(arena, above, ".git")))
            return above;
        if (string_equals(above, path_folder(arena, above)))
            break;
    }
    return resolved;
}

bool path_is_in_project(Arena *arena, const Host *host, const char *folder, const char *path) {
    const char *root = project_root(arena, host, folder);
    const char *rest = root ? path_within(root, path_absolute(arena, host, path)) : NULL;
    return !host->resolve || (rest && !strstr(arena_format(arena, "/%s/", rest), "/.git/"));
}
