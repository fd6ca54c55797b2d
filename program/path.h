/* Paths, and questions about what they name. */
#pragma once

#include "program/text.h"

bool path_is_folder(const char *path);
bool path_is_regular_file(const char *path);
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

/* Resolved as far as it exists, and by its spelling from there on. */
char *path_absolute(Arena *arena, const char *path);

/* A file URI for an absolute path, and a relative reference for any other. */
char *path_uri(Arena *arena, const char *path);

/* The path that a part of a URI spells: "%20" is a space. */
char *path_unescape(Arena *arena, const char *escaped);

/* The way from a folder to a path, both absolute, with ".." where needed. */
char *path_relative(Arena *arena, const char *folder, const char *path);

/*
 * Whether a path, with links followed, lies in the repository that holds `folder`, or in that
 * folder where there is none. The repository's own .git may hold credentials, and counts as
 * outside.
 */
bool path_is_at_home(Arena *arena, const char *folder, const char *path);

/* "*" and "?" stay within a name; "**" crosses folders. */
bool path_matches(const char *pattern, const char *path);
