/* Finds included files, and keeps an untrusted program from reading outside its project. */
#pragma once

#include "frontend/frontend.h"

/*
 * Loads the file `name`, written at `at`: from beside the including file, beside the main file, or
 * an -I folder, in any letter case. It must be a regular file within an -I folder or the main
 * file's repository (its folder, where there is none). Otherwise gives NULL, having added a finding
 * or a refusal. The chain of `at.origin` counts toward the limit on depth.
 */
const Source *frontend_include(Arena *arena, const ReadOptions *options, Span at, const char *name,
                               Diagnostics *diagnostics);
