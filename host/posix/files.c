#include "host/host.h"

#include <errno.h>
#include <fcntl.h>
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

HostFile host_file(const char *path) {
    struct stat status;
    if ((strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0)
        return (HostFile){0};
    return (HostFile){.exists = true,
                      .volume = status.st_dev,
                      .number = status.st_ino,
                      .size = status.st_size,
                      .seconds = status.st_mtim.tv_sec,
                      .nanoseconds = status.st_mtim.tv_nsec};
}

bool host_file_is_same(const HostFile *first, const HostFile *second) {
    return first->exists && second->exists && first->volume == second->volume &&
           first->number == second->number;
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

const char *host_make_folder(const char *path) {
    const char *cause = mkdir(path, 0777) == 0 ? NULL : strerror(errno);
    return host_is_folder(path) ? NULL : cause;
}
