/* Text to model, in any dialect. */
#pragma once

#include "frontend/registry.h"

/*
 * Finds the dialect, unpacks an image and reads the program. Gives NULL, with the cause in
 * `diagnostics->refusal`, for a file of another language or one that passes a limit.
 */
Program *frontend_read(Arena *arena, const Source *source, const ReadOptions *options,
                       Diagnostics *diagnostics);

/*
 * Has `saved` hold a memory image of the text, if the path names one of that dialect. Gives the
 * reason if the text cannot be packed, and otherwise NULL.
 */
const char *frontend_pack(Arena *arena, const char *dialect, Source *output);

/* The device of the options, or the dialect's default. */
const Device *frontend_device(const ReadOptions *options, const char *dialect);
