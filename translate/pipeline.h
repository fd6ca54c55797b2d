/* Runs the passes and the emitter. */
#pragma once

#include "translate/core/translation.h"

/*
 * Rewrites `program` in place, so a caller that needs the original reads the source twice. Between
 * two parts of one dialect the text is edited in place instead, by `retarget` in retarget/.
 */
Translation *translate(Program *program, const TranslateOptions *options);

/* In their order; each can be given as `dump_after`. */
StringList pass_names(Arena *arena);
