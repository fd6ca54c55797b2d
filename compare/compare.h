/*
 * Whether two programs behave alike: the same console bytes and hardware events in the same order,
 * with delays of the same length. It is testing, not proof. docs/comparing.md has the method.
 *
 * search.h chooses inputs, runner.h records both programs on each, traces.h matches the two
 * recordings, and verdict.h draws the conclusion from all the matches.
 */
#pragma once

#include "compare/comparison.h"

Comparison compare_programs(Arena *arena, const Program *first, const Program *second,
                            const CompareOptions *options);
