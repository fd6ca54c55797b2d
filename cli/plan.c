#include "cli/plan.h"

#include "cli/files.h"

#include <string.h>

static const char *read_and_note(void *context, const char *path, Sink content) {
    ReadLog *log = context;
    if (!sink_only_peeks(content) && !map_get(&log->paths, path)) {
        FileRead read = {arena_copy(log->arena, path), host_file(path)};
        array_push(log->arena, &log->reads, read);
        map_put(log->arena, &log->paths, read.path, read.path);
    }
    return basport_system_host.read_file(basport_system_host.context, path, content);
}

Host read_log_host(ReadLog *log) {
    Host host = basport_system_host;
    host.context = log;
    host.read_file = read_and_note;
    return host;
}

static HostFile find_read(const ReadLog *log, const char *path) {
    array_each (read, &log->reads)
        if (string_equals(read->path, path))
            return read->file;
    return (HostFile){0};
}

HostFile read_log_find(const Host *host, const char *path) {
    return find_read(host->context, path);
}

void plan_add_source(Plan *plan, const char *path) {
    array_push(plan->arena, &plan->sources, arena_copy(plan->arena, path));
}

void plan_add_parts(Plan *plan, const char *input, const ReadLog *log) {
    HostFile own = find_read(log, input);
    array_each (read, &log->reads)
        if (read->file.exists && !host_file_is_same(&read->file, &own))
            array_push(plan->arena, &plan->parts, arena_copy(plan->arena, read->path));
}

static void index_paths(Arena *arena, StringList *paths, Map *identities) {
    array_each (path, paths)
        map_put(arena, identities, file_identity(arena, *path), *path);
    paths->count = 0;
}

/* Identities are taken late, since an editor's save gives a file a new one. */
static void index_reads(Plan *plan) {
    index_paths(plan->arena, &plan->sources, &plan->read);
    index_paths(plan->arena, &plan->parts, &plan->needed);
}

bool plan_is_part(Plan *plan, const char *path) {
    index_reads(plan);
    return map_get(&plan->needed, file_identity(plan->arena, path)) != NULL;
}

static bool is_same_content(const Output *first, const Output *second) {
    return string_equals(first->title, second->title) ||
           (first->bytes && second->bytes && first->length == second->length &&
            memcmp(first->bytes, second->bytes, first->length) == 0);
}

static const char *clash(Arena *arena, const Output *output, const Output *rival) {
    return arena_format(arena, "%s is not written, as %s holds %s", output->title, output->path,
                        rival->title);
}

const char *plan_claim(Plan *plan, Output *output) {
    Arena *arena = plan->arena;
    index_reads(plan);
    const char *identity = file_identity(arena, output->path);
    bool is_stream = host_is_stream(output->path);
    bool is_read = map_get(&plan->needed, identity) ||
                   (!output->replaces_source && map_get(&plan->read, identity));
    if (is_read && (!is_stream || host_is_regular_file(output->path)))
        return arena_format(arena, "%s would replace a source, %s", output->title, output->path);
    if (is_stream)
        return NULL;
    const Output *rival = map_get(&plan->claimed, identity);
    if (rival && !is_same_content(output, rival))
        return clash(arena, output, rival);
    output->is_repeat = rival != NULL;
    map_put(arena, &plan->claimed, identity, output);
    return NULL;
}

bool plan_write(Plan *plan, const Output *output, const char **error) {
    Arena *arena = plan->arena;
    const char *path = output->path;
    if (output->is_repeat)
        return true;

    /* Whether two new names that differ in letter case are one file shows only now. */
    const Output *rival = map_get(&plan->written, file_identity(arena, path));
    if (rival) {
        *error = clash(arena, output, rival);
        return false;
    }
    if (output->makes_folders && !folder_make(arena, path_folder(arena, path), error))
        return false;
    const HostFile *as_read = output->was_read ? &output->as_read : NULL;
    bool is_written = output->original
                          ? file_copy(arena, output->original, path, error)
                          : file_update(arena, path, as_read, output->bytes, output->length, error);
    if (is_written && !host_is_stream(path))
        map_put(arena, &plan->written, file_identity(arena, path), output);
    return is_written;
}
