/*
 * What one run reads and writes. A command notes its reads, claims every output, and only then
 * writes. Files are known by their identity, so links, ".." and letter case do not hide a clash.
 */
#pragma once

#include "program/file.h"
#include "program/map.h"

typedef struct {
    const char *path;
    HostFile file; /* just before it was first read */
} FileRead;

/* The files that were read for one input. */
typedef struct {
    Arena *arena;
    ARRAY(FileRead) reads;
    Map paths;
} ReadLog;

/* The system's host, noting in the log each file that it reads, except by file_peek. */
Host read_log_host(ReadLog *log);

/* The file as it was when such a host read it; zeroed if it did not. */
HostFile read_log_find(const Host *host, const char *path);

typedef struct {
    const char *path;
    const char *title; /* for messages: "the port of a.bas" */
    const char *bytes; /* may be set after the claim */
    size_t length;
    const char *original; /* a file to copy, in the place of bytes */
    bool replaces_source; /* as the user asked */
    bool makes_folders;   /* those above it */
    bool was_read;        /* then it is written only while it is still `as_read` */
    HostFile as_read;
    bool is_repeat; /* set by plan_claim: another output writes the same there */
} Output;

typedef struct {
    Arena *arena;
    StringList sources, parts; /* the paths that are not in `read` and `needed` yet */
    Map read, needed;          /* these four by identity */
    Map claimed, written;
} Plan;

/* Notes a file that the run reads, or "-". */
void plan_add_source(Plan *plan, const char *path);

/* Notes the files that were read for the sake of `input`: includes, configuration and so on. */
void plan_add_parts(Plan *plan, const char *input, const ReadLog *log);

/* Whether the file was read for the sake of another. */
bool plan_is_part(Plan *plan, const char *path);

/*
 * Reserves the file for an output, which must outlive the plan. Gives the reason if it is a source
 * or has another output, and otherwise NULL. Any number of outputs may go to a pipe or a device.
 */
const char *plan_claim(Plan *plan, Output *output);

/* Writes an output that was claimed. */
bool plan_write(Plan *plan, const Output *output, const char **error);
