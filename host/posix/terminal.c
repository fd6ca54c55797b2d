#include "host/terminal.h"

#include <sys/stat.h>
#include <unistd.h>

static bool is_same_device(const struct stat *one, const struct stat *other) {
    return S_ISCHR(one->st_mode) && S_ISCHR(other->st_mode) && one->st_rdev == other->st_rdev;
}

bool host_is_own_terminal(const char *path) {
    struct stat named, own;
    if (stat(path, &named) != 0 || !S_ISCHR(named.st_mode))
        return false;
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (isatty(descriptor) && fstat(descriptor, &own) == 0 && is_same_device(&named, &own))
            return true;
    return stat("/dev/tty", &own) == 0 && is_same_device(&named, &own);
}
