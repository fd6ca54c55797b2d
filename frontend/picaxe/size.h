/* How much program memory the vendor's compiler makes of a program. */
#pragma once

#include "frontend/picaxe/resolved.h"

typedef struct {
    int64_t bits;
    /* In bytes. Raised as needed where the part lets return addresses pass its memory. */
    int64_t limit;
    Span overflow; /* the first statement that passes the part's memory; nowhere if all fit */
} PicaxeSize;

/* Broken statements count for nothing. */
PicaxeSize picaxe_size(const PicaxeProgram *program);

/* Quicker than a whole count, for a program far larger than the part. */
bool picaxe_fits(const PicaxeProgram *program);
