/* Signals, the terminal and threads. */
#include "host/host.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

enum { STACK_BYTES = 16 * 1024 * 1024 };

void host_start(void) {
    signal(SIGXFSZ, SIG_IGN);
}

bool host_is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

bool host_has_input(void) {
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
}

size_t host_core_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : (size_t)count;
}

/* With the work that it guards. */
struct HostLock {
    pthread_mutex_t mutex;
    void (*work)(void *context, HostLock *lock);
    void *context;
};

void host_lock(HostLock *lock) {
    pthread_mutex_lock(&lock->mutex);
}

void host_unlock(HostLock *lock) {
    pthread_mutex_unlock(&lock->mutex);
}

static void *run_thread(void *argument) {
    HostLock *lock = argument;
    lock->work(lock->context, lock);
    return NULL;
}

void host_run_threads(size_t count, void (*work)(void *context, HostLock *lock), void *context) {
    HostLock lock = {PTHREAD_MUTEX_INITIALIZER, work, context};
    pthread_t threads[HOST_MOST_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    size_t started = 0;
    for (size_t index = 1; index < count && index < HOST_MOST_THREADS; index++)
        started += pthread_create(&threads[started], &attributes, run_thread, &lock) == 0;
    pthread_attr_destroy(&attributes);
    work(context, &lock);
    while (started > 0)
        pthread_join(threads[--started], NULL);
}
