/* Tokens to resolved statements, for one part. */
#pragma once

#include "frontend/picaxe/resolve/tokens.h"

/* How well a program fits a part. Errors weigh first. */
typedef struct {
    size_t errors;
    size_t misfits; /* what is allowed, but suggests that it was written for another part */
} PicaxeFit;

static inline bool picaxe_fit_is_worse(PicaxeFit first, PicaxeFit second) {
    return first.errors > second.errors ||
           (first.errors == second.errors && first.misfits > second.misfits);
}

/* A trial of one part. It stops early, with only some statements, once it is worse than `best`. */
typedef struct {
    PicaxeFit best, fit;
} PicaxeTrial;

/* `trial` may be NULL. */
PicaxeProgram *picaxe_resolve(Arena *arena, const Tokens *tokens, const ReadOptions *options,
                              const Device *device, Diagnostics *diagnostics, PicaxeTrial *trial);
