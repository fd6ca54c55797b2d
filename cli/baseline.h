/*
 * The findings that a code base already has. One is known by its file, its rule and the text of its
 * line, so it stays known when lines move or are renumbered, and a second one like it is new.
 */
#pragma once

#include "analyzer/inspect.h"

typedef struct Baseline Baseline;

/* NULL with `*error` for a bad file, and for a missing one unless it `is_updated`. */
Baseline *baseline_read(Arena *arena, const char *path, bool is_updated, const char **error);

/* Drops the known findings, and counts them. Safe on any thread. */
size_t baseline_filter(const Baseline *baseline, Arena *arena, Inspection *inspection);

/* Notes a file's findings, which `baseline_write` makes the known ones. */
void baseline_record(Baseline *baseline, const Inspection *inspection);

/* Replaces the entries of the recorded files. The rest stand, even if written meanwhile. */
bool baseline_write(Baseline *baseline, const char **error);
