/*
 * What basport needs from an operating system beyond standard C. Each folder here implements this
 * header and `basport_system_host` for one system; PLATFORM in the Makefile picks the folder.
 * The library uses only regular expressions and the Host that it is given. The rest is for cli/.
 */
#pragma once

#include "include/basport.h"

#include <stdio.h>

typedef BasportHost Host;
typedef BasportSink Sink;

/* A POSIX extended regular expression. host_regex_new gives NULL for a bad pattern. */
typedef struct HostRegex HostRegex;
HostRegex *host_regex_new(const char *pattern, bool ignores_case);
bool host_regex_matches(const HostRegex *regex, const char *text);
void host_regex_free(void *regex);

/* All but host_is_link follow links. */
bool host_exists(const char *path);
bool host_is_folder(const char *path);
bool host_is_regular_file(const char *path);
bool host_is_link(const char *path);

/* A file at one moment; zeroed if there is none. */
typedef struct {
    bool exists;
    uint64_t volume, number; /* its identity, which all its names share */
    int64_t size, seconds, nanoseconds;
} HostFile;

/* "-" is standard input. */
HostFile host_file(const char *path);
bool host_file_is_same(const HostFile *first, const HostFile *second);

/* Whether a write adds to it: a pipe, a device, or a file that the process was given as output. */
bool host_is_stream(const char *path);

/* Adds the path that a link leads to in the end, even if nothing is there; or else `path`. */
void host_follow_links(const char *path, Sink end);

/* The next three give NULL for success, or else the cause of the failure. */

/* Adds a regular file of any size in one piece. */
const char *host_map_file(const char *path, Sink content);

/*
 * Replaces a file, keeping its mode, owner and links, or adds to a stream. A full disk leaves the
 * old file whole. Unless `as_read` is NULL, fails if the file is no longer like that.
 */
const char *host_write_file(const char *path, const char *bytes, size_t length,
                            const HostFile *as_read);

/* Its parent must exist. Succeeds if the folder is there already. */
const char *host_make_folder(const char *path);

/* Call it first in `main`. A write past a quota then fails instead of ending the process. */
void host_start(void);

bool host_is_terminal(FILE *stream);

/* Whether unbuffered standard input can be read without waiting. */
bool host_has_input(void);

enum { HOST_MOST_THREADS = 64 };
size_t host_core_count(void);

typedef struct HostLock HostLock;
void host_lock(HostLock *lock);
void host_unlock(HostLock *lock);

/*
 * Calls `work` on the caller's thread and on up to `count` - 1 others, all with the same lock, and
 * waits for them. Fewer may start, so each call must go on until no work is left.
 */
void host_run_threads(size_t count, void (*work)(void *context, HostLock *lock), void *context);
