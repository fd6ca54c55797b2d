/* Reading and writing whole files. On failure `*error` names the path and the cause. */
#pragma once

#include "program/text.h"

/* Reads a regular file of at most LIMIT_FILE_BYTES; "-" is standard input. */
bool file_read(Arena *arena, const char *path, Text *content, const char **error);

/* The message for a file past that limit. */
const char *file_too_large(Arena *arena, const char *path);

/* Replaces the file in one step, keeping its permissions: a failure leaves the old one whole. */
bool file_write(Arena *arena, const char *path, const char *bytes, size_t length,
                const char **error);

/* Makes a folder and those above it. */
bool folder_make(Arena *arena, const char *path, const char **error);

bool path_is_folder(const char *path);
bool path_exists(const char *path);
bool paths_are_same_file(const char *first, const char *second);

char *path_folder(Arena *arena, const char *path);
const char *path_name(const char *path);

/* With its dot, in lower case; "" if there is none. */
char *path_extension(Arena *arena, const char *path);

/* `name` itself if it is absolute. */
char *path_join(Arena *arena, const char *folder, const char *name);

/* Absolute, with links followed; NULL if it does not exist. */
char *path_resolve(Arena *arena, const char *path);

/* What follows `folder` in `path`, both resolved; NULL if it lies outside. */
const char *path_within(const char *folder, const char *path);
