/*
 * The findings that a code base already has. One is known by its file, its rule and the text of its
 * line, so it stays known when lines move or are renumbered, and a second one like it is new.
 */
#pragma once

#include "analyzer/inspect.h"

typedef struct Baseline Baseline;

/* NULL with `*error` for a bad file, and for a missing one unless it `may_be_new`. */
Baseline *baseline_read(Arena *arena, const char *path, bool may_be_new, const char **error);

/* Drops the known findings, and counts them. Safe on any thread. */
size_t baseline_filter(const Baseline *baseline, Arena *arena, Inspection *inspection);

/* Makes a file's findings the known ones; what it says of other files stands. */
void baseline_record(Baseline *baseline, const Inspection *inspection);
bool baseline_write(const Baseline *baseline, const char **error);
