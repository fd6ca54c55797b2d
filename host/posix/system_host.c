#include "host/host.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *read_all(int descriptor, Sink content) {
    char block[16384];
    for (ssize_t count; (count = read(descriptor, block, sizeof block)) != 0;) {
        if (count < 0 && errno != EINTR)
            return strerror(errno);
        if (count > 0 && !content.add(content.context, block, (size_t)count))
            break;
    }
    return NULL;
}

static const char *read_file(void *context, const char *path, Sink content) {
    (void)context;
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, content);
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder, not a regular file"
                                       : "it is a device or a pipe, not a regular file";
    int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    if (descriptor < 0)
        return strerror(errno);
    const char *cause = read_all(descriptor, content);
    close(descriptor);
    return cause;
}

static const char *list_folder(void *context, const char *path, Sink names) {
    (void)context;
    DIR *listing = opendir(path);
    if (!listing)
        return strerror(errno);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (!names.add(names.context, entry->d_name, strlen(entry->d_name)))
            break;
    closedir(listing);
    return NULL;
}

static const char *resolve(void *context, const char *path, Sink resolved) {
    (void)context;
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return strerror(errno);
    resolved.add(resolved.context, absolute, strlen(absolute));
    free(absolute);
    return NULL;
}

static const char *decode(void *context, const char *code_page, uint32_t characters[128]) {
    (void)context;
    iconv_t converter = iconv_open("WCHAR_T", code_page);
    if ((intptr_t)converter == -1)
        return strerror(errno);
    for (int index = 0; index < 128; index++) {
        wchar_t decoded[8] = {0};
        char byte = (char)(128 + index), *input = &byte, *output = (char *)decoded;
        size_t input_left = 1, room = sizeof decoded;
        iconv(converter, &input, &input_left, &output, &room);
        iconv(converter, NULL, NULL, &output, &room);
        characters[index] = (uint32_t)decoded[0];
    }
    iconv_close(converter);
    return NULL;
}

const Host basport_system_host = {NULL, read_file, list_folder, resolve, decode};
