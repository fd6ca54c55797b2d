/* Reading and writing whole files. On failure `*error` names the path and the cause. */
#pragma once

#include "program/path.h"

/* Reads a regular file of at most LIMIT_FILE_BYTES; "-" is standard input. */
bool file_read(Arena *arena, const char *path, Text *content, const char **error);

/* Likewise with another limit, in bytes. */
bool file_read_within(Arena *arena, const char *path, size_t limit, Text *content,
                      const char **error);

/* The message for a file past LIMIT_FILE_BYTES. */
const char *file_too_large(Arena *arena, const char *path);

/* Replaces the file in one step, keeping its permissions: a failure leaves the old one whole. */
bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error);

/* Likewise with the content of a regular file, of any size. */
bool file_copy(Arena *arena, const char *from, const char *to, const char **error);

/* Makes a folder and those above it. */
bool folder_make(Arena *arena, const char *path, const char **error);
