#include "cli/files.h"

#include "cli/console.h"

#include <inttypes.h>

char *absolute_path(Arena *arena, const char *path) {
    return path_absolute(arena, &basport_system_host, path);
}

char *landing_path(Arena *arena, const char *path) {
    Text end = text_start(arena);
    host_follow_links(absolute_path(arena, path), text_sink(&end));
    return absolute_path(arena, end.bytes);
}

char *file_identity(Arena *arena, const char *path) {
    HostFile file = host_file(path);
    if (!file.exists) {
        path = landing_path(arena, path);
        file = host_file(path);
    }
    Text missing = text_start(arena); /* the names below the folder that exists, last first */
    for (; !file.exists && !string_equals(path, path_folder(arena, path)); file = host_file(path)) {
        text_format(&missing, "/%s", path_name(path));
        path = path_folder(arena, path);
    }
    return arena_format(arena, "%" PRIu64 ":%" PRIu64 "%s", file.volume, file.number,
                        missing.bytes);
}

bool file_is_same(Arena *arena, const char *first, const char *second) {
    return string_equals(file_identity(arena, first), file_identity(arena, second));
}

static bool succeeds(Arena *arena, const char *action, const char *path, const char *cause,
                     const char **error) {
    if (cause)
        *error = arena_format(arena, "cannot %s %s: %s", action, path, cause);
    return !cause;
}

bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error) {
    return file_update(arena, path, NULL, bytes, length, error);
}

bool file_update(Arena *arena, const char *path, const HostFile *as_read, const char *bytes,
                 size_t length, const char **error) {
    console_guard_file(arena, path, &bytes, &length);
    return succeeds(arena, "write", path, host_write_file(path, bytes, length, as_read), error);
}

typedef struct {
    const char *path, *cause;
} FileCopy;

static bool write_copy(void *context, const char *bytes, size_t length) {
    FileCopy *copy = context;
    copy->cause = host_write_file(copy->path, bytes, length, NULL);
    return false;
}

bool file_copy(Arena *arena, const char *from, const char *to, const char **error) {
    FileCopy copy = {.path = to};
    return succeeds(arena, "read", from, host_map_file(from, (Sink){&copy, write_copy}), error) &&
           succeeds(arena, "write", to, copy.cause, error);
}

bool folder_make(Arena *arena, const char *path, const char **error) {
    const char *parent = path_folder(arena, path);
    return host_is_folder(path) ||
           ((string_equals(parent, path) || folder_make(arena, parent, error)) &&
            succeeds(arena, "make the folder", path, host_make_folder(path), error));
}
