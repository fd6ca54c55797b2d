#include "cli/batch.h"

#include "cli/console.h"

#include <jansson.h>
#include <stdlib.h>

enum { FEWEST_FOR_PROGRESS = 20 };

typedef struct {
    Arena *arena; /* set once the work is done */
    void *result;
    ReadLog log;
} Job;

typedef struct {
    const Batch *batch;
    const InputPathList *inputs;
    bool shows_progress;
    Session *session; /* the lock guards this and the rest */
    Job *jobs;
    size_t taken, delivered;
} Queue;

static void deliver_ready(Queue *queue) {
    size_t count = queue->inputs->count;
    if (queue->shows_progress)
        console_erase_line(stderr);
    for (; queue->delivered < count && queue->jobs[queue->delivered].arena; queue->delivered++) {
        Job *job = &queue->jobs[queue->delivered];
        Plan *plan = queue->batch->plan;
        const char *path = queue->inputs->items[queue->delivered].path;
        if (plan)
            plan_add_parts(plan, path, &job->log);
        if (plan && job->result)
            plan_add_source(plan, path);
        if (job->result)
            queue->batch->deliver(queue->batch->context, job->result);
        arena_destroy(job->arena);
    }
    if (queue->shows_progress && queue->delivered < count) {
        console_flush();
        console_print(stderr, "%s %zu of %zu files", queue->batch->verb, queue->delivered + 1,
                      count);
    }
}

static void destroy_arena(void *arena) {
    arena_destroy(arena);
}

/* A thread's session outlives it, since results that point into it may still be waiting. */
static void work_through(void *context, HostLock *lock) {
    Queue *queue = context;
    host_lock(lock);
    Session session = session_fresh(queue->session, arena_create());
    StringList notes = {0};
    session.held_notes = &notes;
    arena_defer(queue->session->arena, destroy_arena, session.arena);
    ReadLog *log = arena_new(session.arena, ReadLog);
    if (queue->batch->plan)
        session.host = read_log_host(log);
    while (queue->taken < queue->inputs->count) {
        size_t index = queue->taken++;
        host_unlock(lock);
        const InputPath *input = &queue->inputs->items[index];
        Job job = {.arena = arena_create()};
        *log = (ReadLog){.arena = job.arena};
        if (!paths_is_skipped(&session, job.arena, input))
            job.result = queue->batch->work(queue->batch->context, &session, job.arena, input);
        job.log = *log;
        host_lock(lock);
        queue->jobs[index] = job;
        deliver_ready(queue);
    }
    session_note(queue->session, &notes);
    host_unlock(lock);
}

/* 0 for a bad --jobs. */
static size_t thread_count(const Session *session, size_t input_count) {
    const char *wanted = arguments_value(&session->arguments, "--jobs");
    char *rest = "";
    long count = wanted ? strtol(wanted, &rest, 10) : input_count > 1 ? (long)host_core_count() : 1;
    if (count < 1 || *rest)
        return 0;
    return (size_t)count < input_count ? (size_t)count : input_count + !input_count;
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
                   .shows_progress =
                       inputs->count >= FEWEST_FOR_PROGRESS && host_is_terminal(stderr),
                   .session = session,
                   .jobs = arena_new_many(session->arena, Job, inputs->count)};
    if (threads > 1)
        json_object_seed(0); /* before any thread needs it */
    host_run_threads(batch->is_serial ? 1 : threads, work_through, &queue);
    return true;
}
