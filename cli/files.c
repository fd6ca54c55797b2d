#include "cli/files.h"

#include "cli/console.h"

char *absolute_path(Arena *arena, const char *path) {
    return path_absolute(arena, &basport_system_host, path);
}

static bool succeeds(Arena *arena, const char *action, const char *path, const char *cause,
                     const char **error) {
    if (cause)
        *error = arena_format(arena, "cannot %s %s: %s", action, path, cause);
    return !cause;
}

bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error) {
    console_guard_file(arena, path, &bytes, &length);
    return succeeds(arena, "write", path, host_write_file(path, bytes, length), error);
}

typedef struct {
    const char *path, *cause;
} FileCopy;

static bool write_copy(void *context, const char *bytes, size_t length) {
    FileCopy *copy = context;
    copy->cause = host_write_file(copy->path, bytes, length);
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
