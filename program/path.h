/* Paths as text. program/file.h has the functions that ask a Host about them. */
#pragma once

#include "program/text.h"

char *path_folder(Arena *arena, const char *path);
const char *path_name(const char *path);

/* With its dot, in lower case; "" if there is none. */
char *path_extension(Arena *arena, const char *path);

/* `name` itself if it is absolute. */
char *path_join(Arena *arena, const char *folder, const char *name);

/* What follows `folder` in `path`, both resolved; NULL if it lies outside. */
const char *path_within(const char *folder, const char *path);

/* A file URI for an absolute path, and a relative reference for any other. */
char *path_uri(Arena *arena, const char *path);

/* The path that a part of a URI spells: "%20" is a space. */
char *path_unescape(Arena *arena, const char *escaped);

/* The way from a folder to a path, both absolute, with ".." where needed. */
char *path_relative(Arena *arena, const char *folder, const char *path);

/* "*" and "?" stay within a name; "**" crosses folders. */
bool path_matches(const char *pattern, const char *path);
