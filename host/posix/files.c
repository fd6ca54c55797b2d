#include "host/host.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool host_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool host_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool host_is_regular_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool host_is_link(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool host_is_same_file(const char *first, const char *second) {
    struct stat one, other;
    return stat(first, &one) == 0 && stat(second, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

const char *host_map_file(const char *path, Sink content) {
    int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return strerror(errno);
    struct stat status = {0};
    void *bytes = MAP_FAILED;
    if (fstat(descriptor, &status) == 0)
        bytes = status.st_size
                    ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0)
                    : NULL;
    const char *cause = bytes == MAP_FAILED ? strerror(errno) : NULL;
    if (!cause)
        content.add(content.context, bytes, (size_t)status.st_size);
    if (!cause && bytes)
        munmap(bytes, (size_t)status.st_size);
    close(descriptor);
    return cause;
}

/* Closes the descriptor, whatever happens. Gives the first errno, or 0. */
static int write_and_close(int descriptor, const char *bytes, size_t length, bool is_file) {
    int cause = 0;
    while (!cause && length > 0) {
        ssize_t count = write(descriptor, bytes, length);
        cause = count < 0 && errno != EINTR ? errno : 0;
        if (count > 0) {
            bytes += count;
            length -= (size_t)count;
        }
    }
    if (!cause && is_file && fsync(descriptor) != 0 && errno != EINVAL)
        cause = errno;
    return close(descriptor) != 0 && !cause ? errno : cause;
}

/* Opens a new hidden file beside `path`. */
static int open_draft(const char *path, char *draft, size_t size) {
    const char *slash = strrchr(path, '/');
    for (unsigned attempt = 0;; attempt++) {
        snprintf(draft, size, "%.*s.basport-%ld-%u.tmp", slash ? (int)(slash + 1 - path) : 0, path,
                 (long)getpid(), attempt);
        int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

/* Gives an errno, or 0. */
static int write_file(const char *path, const char *bytes, size_t length) {
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) { /* such as /dev/stdout, which must not be replaced */
        int descriptor = open(path, O_WRONLY);
        return descriptor < 0 ? errno : write_and_close(descriptor, bytes, length, false);
    }
    if (exists && access(path, W_OK) != 0)
        return errno;
    char resolved[PATH_MAX], draft[PATH_MAX + 64]; /* a draft that is cut short fails to open */
    const char *destination = exists && realpath(path, resolved) ? resolved : path;
    int descriptor = open_draft(destination, draft, sizeof draft);
    if (descriptor < 0)
        return errno;
    if (exists)
        fchmod(descriptor, status.st_mode & 07777);
    int cause = write_and_close(descriptor, bytes, length, true);
    if (!cause && rename(draft, destination) != 0)
        cause = errno;
    if (cause)
        unlink(draft);
    return cause;
}

const char *host_write_file(const char *path, const char *bytes, size_t length) {
    int cause = write_file(path, bytes, length);
    return cause ? strerror(cause) : NULL;
}

const char *host_make_folder(const char *path) {
    const char *cause = mkdir(path, 0777) == 0 ? NULL : strerror(errno);
    return host_is_folder(path) ? NULL : cause;
}
