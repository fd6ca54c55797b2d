/* The files on disk, for the commands. On failure `*error` names the path and the cause. */
#pragma once

#include "program/file.h"

/* path_absolute on the system's host. */
char *absolute_path(Arena *arena, const char *path);

/* Where a write would land: absolute, with links followed even to a file that is not there yet. */
char *landing_path(Arena *arena, const char *path);

/* A key that all the names of a file share, whether or not it exists. */
char *file_identity(Arena *arena, const char *path);
bool file_is_same(Arena *arena, const char *first, const char *second);

/* As host_write_file. See plan.h for whether the file may be written at all. */
bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error);

/* Likewise, but fails if the file is no longer `as_read`, unless that is NULL. */
bool file_update(Arena *arena, const char *path, const HostFile *as_read, const char *bytes,
                 size_t length, const char **error);

/* Like file_write with the content of a regular file, of any size. */
bool file_copy(Arena *arena, const char *from, const char *to, const char **error);

/* Makes a folder and those above it. */
bool folder_make(Arena *arena, const char *path, const char **error);
