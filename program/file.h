/* Files and folders, as a Host serves them. */
#pragma once

#include "host/host.h"
#include "program/array.h"
#include "program/path.h"

/* A sink that appends to the text. */
Sink text_sink(Text *text);

/* Reads at most LIMIT_FILE_BYTES. On failure `*error` names the path and the cause. */
bool file_read(Arena *arena, const Host *host, const char *path, Text *content, const char **error);

/* Likewise with another limit, in bytes. */
bool file_read_within(Arena *arena, const Host *host, const char *path, size_t limit, Text *content,
                      const char **error);

/* Like file_read, for a file that is only searched, and is no source of what the run makes. */
bool file_peek(Arena *arena, const Host *host, const char *path, Text *content, const char **error);

/* Tells a host whether it is file_peek that reads. */
bool sink_only_peeks(Sink content);

/* The message for a file past a limit. */
const char *file_too_large(Arena *arena, const char *path, size_t limit);

/*
 * The sorted names in a folder; with an `extension`, only those that have it. Stops once it has
 * more than `most`. `*cause` is NULL unless the folder cannot be read.
 */
StringList folder_list(Arena *arena, const Host *host, const char *path, const char *extension,
                       size_t most, const char **cause);

bool path_exists(Arena *arena, const Host *host, const char *path);

/* Absolute, with links followed; NULL if it does not exist or the host cannot resolve paths. */
char *path_resolve(Arena *arena, const Host *host, const char *path);

/* Resolved as far as it exists, and by its spelling from there on. */
char *path_absolute(Arena *arena, const Host *host, const char *path);

/*
 * Whether a path, with links followed, lies in the repository that holds `folder`, or in that
 * folder where there is none. The repository's own .git may hold credentials, and counts as
 * outside. Always true for a host that cannot resolve paths, which decides for itself.
 */
bool path_is_in_project(Arena *arena, const Host *host, const char *folder, const char *path);
