#include "cli/batch.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_THREADS = 64, STACK_BYTES = 16 * 1024 * 1024, FEWEST_FOR_PROGRESS = 20 };

typedef struct {
    Arena *arena; /* set once the work is done */
    void *result;
} Job;

typedef struct {
    const Batch *batch;
    const InputPathList *inputs;
    bool shows_progress;
    pthread_mutex_t lock; /* guards the rest */
    Job *jobs;
    size_t taken, delivered;
} Queue;

typedef struct {
    Queue *queue;
    Session session;
    pthread_t thread;
    bool has_started;
} Worker;

static void deliver_ready(Queue *queue) {
    size_t count = queue->inputs->count;
    if (queue->shows_progress)
        fputs("\r\033[K", stderr);
    for (; queue->delivered < count && queue->jobs[queue->delivered].arena; queue->delivered++) {
        Job *job = &queue->jobs[queue->delivered];
        if (job->result)
            queue->batch->deliver(queue->batch->context, job->result);
        arena_destroy(job->arena);
    }
    if (queue->shows_progress && queue->delivered < count) {
        fflush(stdout);
        fprintf(stderr, "%s %zu of %zu files", queue->batch->verb, queue->delivered + 1, count);
    }
}

static void work_through(Queue *queue, Session *session) {
    pthread_mutex_lock(&queue->lock);
    while (queue->taken < queue->inputs->count) {
        size_t index = queue->taken++;
        pthread_mutex_unlock(&queue->lock);
        const InputPath *input = &queue->inputs->items[index];
        Job job = {.arena = arena_create()};
        if (!paths_is_bystander(session, job.arena, input))
            job.result = queue->batch->work(queue->batch->context, session, job.arena, input);
        pthread_mutex_lock(&queue->lock);
        queue->jobs[index] = job;
        deliver_ready(queue);
    }
    pthread_mutex_unlock(&queue->lock);
}

static void *run_worker(void *argument) {
    Worker *worker = argument;
    work_through(worker->queue, &worker->session);
    return NULL;
}

/* A thread that cannot start leaves its share to the others. */
static void start_worker(Worker *worker, Queue *queue, const Session *model) {
    worker->queue = queue;
    worker->session = session_fresh(model, arena_create());
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    worker->has_started = pthread_create(&worker->thread, &attributes, run_worker, worker) == 0;
    pthread_attr_destroy(&attributes);
}

/* 0 for a bad --jobs. */
static size_t thread_count(const Session *session, size_t input_count) {
    const char *wanted = arguments_value(&session->arguments, "--jobs");
    char *rest = "";
    long count = wanted            ? strtol(wanted, &rest, 10)
                 : input_count > 1 ? sysconf(_SC_NPROCESSORS_ONLN)
                                   : 1;
    if (count < 1 || *rest)
        return wanted ? 0 : 1;
    size_t most = input_count < MOST_THREADS ? input_count + !input_count : MOST_THREADS;
    return (size_t)count < most ? (size_t)count : most;
}

bool batch_run(const Batch *batch, Session *session, const InputPathList *inputs,
               const char **error) {
    size_t threads = thread_count(session, inputs->count);
    if (threads == 0) {
        *error = "--jobs takes a number from 1 up";
        return false;
    }
    Queue queue = {.batch = batch,
                   .inputs = inputs,
                   .shows_progress = inputs->count >= FEWEST_FOR_PROGRESS && isatty(STDERR_FILENO),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .jobs = arena_new_many(session->arena, Job, inputs->count)};
    Worker *workers = arena_new_many(session->arena, Worker, threads);
    if (threads > 1)
        json_object_seed(0); /* before any thread needs it */
    for (size_t index = 1; index < threads; index++)
        start_worker(&workers[index], &queue, session);
    work_through(&queue, session);
    for (size_t index = 1; index < threads; index++)
        if (workers[index].has_started)
            pthread_join(workers[index].thread, NULL);
    for (size_t index = 1; index < threads; index++)
        arena_destroy(workers[index].session.arena);
    return true;
}
