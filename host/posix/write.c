/*
 * Writes files. The bytes go to a draft beside the file, which then takes its name. Where a new
 * file could not stand for the old one, which has more names or an owner that we cannot give, the
 * draft only shows that the bytes fit, and they go into the old file.
 */
#include "host/host.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, HAS_CHANGED = -1 };

/* The functions here that give an int give an errno, or 0, unless they give a descriptor. */

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* The descriptor that a path such as /dev/fd/3 spells, or -1. */
static int spelled_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t index = 0; index < sizeof folders / sizeof *folders; index++) {
        size_t length = strlen(folders[index]);
        if (strncmp(path, folders[index], length) != 0 || !path[length])
            continue;
        char *rest;
        long number = strtol(path + length, &rest, 10);
        return !*rest && number >= 0 && number <= INT_MAX ? (int)number : -1;
    }
    return -1;
}

/* Follows the last name while it is a link, also to a file that does not exist yet. */
static int follow_links(const char *path, char end[PATH_MAX]) {
    if (snprintf(end, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int count = 0; count < MOST_LINKS; count++) {
        char target[PATH_MAX];
        ssize_t length = spelled_descriptor(end) < 0 ? readlink(end, target, sizeof target) : 0;
        if (length <= 0)
            return 0;
        int kept = target[0] == '/' ? 0 : folder_length(end);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(end + kept, target, (size_t)length);
        end[kept + length] = '\0';
    }
    return ELOOP;
}

void host_follow_links(const char *path, Sink end) {
    char followed[PATH_MAX];
    const char *found = follow_links(path, followed) ? path : followed;
    end.add(end.context, found, strlen(found));
}

/* The descriptor under which this process was given the file to write to, or -1. */
static int given_descriptor(const char *path) {
    char end[PATH_MAX];
    if (!follow_links(path, end) && spelled_descriptor(end) >= 0)
        return spelled_descriptor(end);
    struct stat named, given;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (stat(path, &named) == 0 && S_ISREG(named.st_mode) && fstat(descriptor, &given) == 0 &&
            named.st_dev == given.st_dev && named.st_ino == given.st_ino)
            return descriptor;
    return -1;
}

bool host_is_stream(const char *path) {
    return given_descriptor(path) >= 0 ||
           (host_exists(path) && !host_is_regular_file(path) && !host_is_folder(path));
}

static int write_all(int descriptor, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t count = write(descriptor, bytes, length);
        if (count < 0 && errno != EINTR)
            return errno;
        if (count > 0) {
            bytes += count;
            length -= (size_t)count;
        }
    }
    return 0;
}

static int write_at(int descriptor, size_t offset, const char *bytes, size_t length) {
    if (lseek(descriptor, (off_t)offset, SEEK_SET) < 0)
        return errno;
    int cause = write_all(descriptor, bytes, length);
    return !cause && fsync(descriptor) != 0 && errno != EINVAL ? errno : cause;
}

/* Gives the earlier cause, if there is one. */
static int close_after(int descriptor, int cause) {
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int write_to_device(const char *path, const char *bytes, size_t length) {
    int descriptor = open(path, O_WRONLY | O_NOCTTY);
    return descriptor < 0 ? errno : close_after(descriptor, write_all(descriptor, bytes, length));
}

/* The file grows first, so a full disk is met while the old bytes are still there. */
static int overwrite(const char *path, size_t old_length, const char *bytes, size_t length) {
    int descriptor = open(path, O_WRONLY);
    if (descriptor < 0)
        return errno;
    size_t shared = length < old_length ? length : old_length;
    int cause = write_at(descriptor, shared, bytes + shared, length - shared);
    if (!cause)
        cause = write_at(descriptor, 0, bytes, shared);
    if (ftruncate(descriptor, (off_t)(cause ? old_length : length)) != 0 && !cause)
        cause = errno;
    return close_after(descriptor, cause);
}

/* Opens a new hidden file beside `path`. */
static int open_draft(const char *path, mode_t mode, char *draft, size_t size) {
    for (unsigned attempt = 0;; attempt++) {
        snprintf(draft, size, "%.*s.basport-%ld-%u.tmp", folder_length(path), path, (long)getpid(),
                 attempt);
        int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL, mode);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

/* Whether the draft can stand for the old file, once it has that file's owner and mode. */
static bool take_after(int draft, const struct stat *old) {
    struct stat status;
    if (old->st_nlink > 1 || fstat(draft, &status) != 0)
        return false;
    bool has_owner = status.st_uid == old->st_uid && status.st_gid == old->st_gid;
    return (has_owner || fchown(draft, old->st_uid, old->st_gid) == 0) &&
           (status.st_mode == old->st_mode || fchmod(draft, old->st_mode & 07777) == 0);
}

static bool has_changed(const char *path, const HostFile *before) {
    HostFile now = host_file(path);
    if (!now.exists && !before->exists)
        return false;
    return !host_file_is_same(&now, before) || now.size != before->size ||
           now.seconds != before->seconds || now.nanoseconds != before->nanoseconds;
}

/* `path` is no link. */
static int replace(const char *path, const char *bytes, size_t length, const HostFile *as_read) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && access(path, W_OK) != 0)
        return errno;
    char draft[PATH_MAX + 64];
    int descriptor = open_draft(path, exists ? 0600 : 0666, draft, sizeof draft);
    if (descriptor < 0)
        return errno;
    int cause = write_at(descriptor, 0, bytes, length);
    bool is_renamed = !exists || take_after(descriptor, &old);
    cause = close_after(descriptor, cause);
    if (!cause && as_read && has_changed(path, as_read))
        cause = HAS_CHANGED;
    if (!cause && is_renamed && rename(draft, path) != 0)
        cause = errno;
    if (!cause && !is_renamed)
        cause = overwrite(path, (size_t)host_file(path).size, bytes, length);
    if (cause || !is_renamed)
        unlink(draft);
    return cause;
}

static int write_file(const char *path, const char *bytes, size_t length, const HostFile *as_read) {
    int descriptor = as_read ? -1 : given_descriptor(path);
    if (descriptor >= 0)
        return write_all(descriptor, bytes, length);
    if (host_exists(path) && !host_is_regular_file(path))
        return write_to_device(path, bytes, length);
    char end[PATH_MAX];
    int cause = follow_links(path, end);
    return cause ? cause : replace(end, bytes, length, as_read);
}

const char *host_write_file(const char *path, const char *bytes, size_t length,
                            const HostFile *as_read) {
    int cause = write_file(path, length ? bytes : "", length, as_read);
    if (cause == HAS_CHANGED)
        return "it has changed since it was read";
    return cause ? strerror(cause) : NULL;
}
