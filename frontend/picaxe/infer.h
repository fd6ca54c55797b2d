/* Works out which parts a program fits when it names none. */
#pragma once

#include "frontend/picaxe/resolve/tokens.h"

/* The parts that fit best, the likeliest first; never none. */
DeviceList picaxe_fitting_parts(Arena *arena, const Source *source, const ReadOptions *options,
                                const Tokens *tokens);
