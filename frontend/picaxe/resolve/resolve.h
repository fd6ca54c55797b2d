/* Tokens to resolved statements, for one part. */
#pragma once

#include "frontend/picaxe/resolve/tokens.h"

/* A try at a part, to see how well the program fits it. */
typedef struct {
    size_t tolerance; /* it is given up at more errors than this */
    size_t errors;
    size_t
        misfits; /* what is allowed, but suggests that the program was written for another part */
} PicaxeTrial;

/* `trial` may be NULL. A trial that is given up returns only some of the statements. */
PicaxeProgram *picaxe_resolve(Arena *arena, const Tokens *tokens, const ReadOptions *options,
                              const Device *device, Diagnostics *diagnostics, PicaxeTrial *trial);
