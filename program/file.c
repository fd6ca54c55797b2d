#include "program/file.h"

#include "program/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail(Arena *arena, const char *action, const char *path, const char **error) {
    *error = arena_format(arena, "cannot %s %s: %s", action, path, strerror(errno));
    return false;
}

static const char *too_large(Arena *arena, const char *path, size_t limit) {
    return arena_format(arena, "%s: larger than the limit of %zu MiB for a file", path,
                        limit >> 20);
}

const char *file_too_large(Arena *arena, const char *path) {
    return too_large(arena, path, LIMIT_FILE_BYTES);
}

static bool read_all(int descriptor, const char *path, size_t limit, Text *content,
                     const char **error) {
    char block[16384];
    for (ssize_t count; (count = read(descriptor, block, sizeof block)) != 0;) {
        if (count < 0 && errno != EINTR)
            return fail(content->arena, "read", path, error);
        text_add_bytes(content, block, count < 0 ? 0 : (size_t)count);
        if (content->length > limit) {
            *error = too_large(content->arena, path, limit);
            return false;
        }
    }
    return true;
}

bool file_read(Arena *arena, const char *path, Text *content, const char **error) {
    return file_read_within(arena, path, LIMIT_FILE_BYTES, content, error);
}

bool file_read_within(Arena *arena, const char *path, size_t limit, Text *content,
                      const char **error) {
    *content = text_start(arena);
    if (string_equals(path, "-"))
        return read_all(STDIN_FILENO, "standard input", limit, content, error);
    struct stat status;
    if (stat(path, &status) != 0)
        return fail(arena, "read", path, error);
    if (!S_ISREG(status.st_mode)) {
        *error = arena_format(arena, "cannot read %s: it is %s, not a regular file", path,
                              S_ISDIR(status.st_mode) ? "a folder" : "a device or a pipe");
        return false;
    }
    int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return fail(arena, "read", path, error);
    bool is_read = read_all(descriptor, path, limit, content, error);
    close(descriptor);
    return is_read;
}

/* Closes the descriptor, whatever happens. On failure errno holds the first cause. */
static bool write_and_close(int descriptor, const char *bytes, size_t length, bool is_file) {
    bool is_written = true;
    while (is_written && length > 0) {
        ssize_t count = write(descriptor, bytes, length);
        is_written = count >= 0 || errno == EINTR;
        if (count > 0) {
            bytes += count;
            length -= (size_t)count;
        }
    }
    is_written = is_written && (!is_file || fsync(descriptor) == 0 || errno == EINVAL);
    int cause = errno;
    bool is_closed = close(descriptor) == 0;
    if (!is_written)
        errno = cause;
    return is_written && is_closed;
}

/* Opens a new hidden file beside `path`. */
static int open_draft(Arena *arena, const char *path, const char **draft) {
    for (unsigned attempt = 0;; attempt++) {
        *draft = arena_format(arena, "%s/.basport-%ld-%u.tmp", path_folder(arena, path),
                              (long)getpid(), attempt);
        int descriptor = open(*draft, O_WRONLY | O_CREAT | O_EXCL, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) { /* such as /dev/stdout, which must not be replaced */
        int descriptor = open(path, O_WRONLY);
        return (descriptor >= 0 && write_and_close(descriptor, bytes, length, false)) ||
               fail(arena, "write", path, error);
    }
    if (exists && access(path, W_OK) != 0)
        return fail(arena, "write", path, error);
    const char *resolved = exists ? path_resolve(arena, path) : NULL;
    const char *destination = resolved ? resolved : path;
    const char *draft = NULL;
    int descriptor = open_draft(arena, destination, &draft);
    if (descriptor < 0)
        return fail(arena, "write", path, error);
    if (exists)
        fchmod(descriptor, status.st_mode & 07777);
    if (write_and_close(descriptor, bytes, length, true) && rename(draft, destination) == 0)
        return true;
    fail(arena, "write", path, error);
    unlink(draft);
    return false;
}

bool file_copy(Arena *arena, const char *from, const char *to, const char **error) {
    int descriptor = open(from, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return fail(arena, "read", from, error);
    struct stat status;
    void *bytes = MAP_FAILED;
    if (fstat(descriptor, &status) == 0)
        bytes = status.st_size
                    ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0)
                    : NULL;
    bool is_copied = bytes == MAP_FAILED
                         ? fail(arena, "read", from, error)
                         : file_write(arena, to, bytes, (size_t)status.st_size, error);
    if (bytes && bytes != MAP_FAILED)
        munmap(bytes, (size_t)status.st_size);
    close(descriptor);
    return is_copied;
}

bool folder_make(Arena *arena, const char *path, const char **error) {
    if (path_is_folder(path))
        return true;
    const char *parent = path_folder(arena, path);
    if (!string_equals(parent, path) && !folder_make(arena, parent, error))
        return false;
    if (mkdir(path, 0777) == 0)
        return true;
    int cause = errno;
    bool was_made_meanwhile = path_is_folder(path);
    errno = cause;
    return was_made_meanwhile || fail(arena, "make the folder", path, error);
}
