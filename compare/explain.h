/*
 * Finds differences that chip speed or a stated adaptation explains.
 *
 * Some adaptations change what the program reads, or when: a coarser clock, a handler that is
 * polled. Their effect on later events cannot be bounded in advance, so the source is run again
 * with each of them applied, as a Variation. If the port matches such a run, the difference is
 * within what was stated. If the variation only changes the event in question, nothing is shown
 * either way. If no variation touches that event, the difference stands.
 */
#pragma once

#include "compare/runner.h"

/* Takes a trial that differs. Gives one that agrees, or the same with its result settled. */
Trial difference_explain(Arena *arena, const ProgramPair *pair, const TrialPlan *plan, Trial trial);
