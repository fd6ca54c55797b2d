/* A lock on the folder itself leaves no file behind, and outlasts the renaming of a file in it. */
#include "host/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum { TRIES_PER_SECOND = 50 };

bool host_run_locked(const char *folder, int seconds, void (*work)(void *context), void *context) {
    const struct timespec interval = {.tv_nsec = 1000 * 1000 * 1000 / TRIES_PER_SECOND};
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int tries_left = seconds * TRIES_PER_SECOND;
    while (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (tries_left-- == 0) {
            close(descriptor);
            return false;
        }
        nanosleep(&interval, NULL);
    }
    work(context);
    if (descriptor >= 0)
        close(descriptor);
    return true;
}
