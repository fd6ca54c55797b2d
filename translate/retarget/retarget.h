/* Ports a PICAXE program to another PICAXE part by editing its text, and leaves all else alone. */
#pragma once

#include "translate/core/translation.h"

/* Whether the program goes to that device by edits in place, rather than through `translate`. */
bool retarget_applies(const Program *program, const Device *target);

/*
 * Leaves `program`, which was read with `read`, as it is. The translation's lines are UTF-8;
 * `*saved` is the file to write, in the source's own encoding and line ends.
 */
Translation *retarget(Program *program, const ReadOptions *read, const TranslateOptions *options,
                      Text *saved);
