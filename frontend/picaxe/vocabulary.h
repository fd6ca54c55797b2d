/* Looks up parts, and their built-in variables and constants, by name. */
#pragma once

#include "frontend/picaxe/resolved.h"
#include "program/suggest.h"

/* Offers the names of a table, but for those with a #. */
void picaxe_offer_rows(Rules *rules, const char *table, Suggestion *suggestion);

/* The part that a #picaxe line names; or NULL, with the nearest name in `suggestion`. */
const Device *picaxe_part(Arena *arena, Rules *rules, const char *name, Suggestion *suggestion);

/* The variable or constant of that lower-case name on a part; NULL if it has none. */
const PicaxeBuiltin *picaxe_builtin(Arena *arena, Rules *rules, const Device *device,
                                    const char *name);

/* Whether the name could be a variable or a constant of some part. */
bool picaxe_may_be_builtin(Arena *arena, Rules *rules, const char *name);

/* The clock at which a serial or i2c constant has the rate that it names. */
uint32_t picaxe_constant_clock(const Device *device, const PicaxeBuiltin *constant);

/* A binary operator's row applied to two constants, which in a symbol may be wider than a word. */
int64_t picaxe_operator_apply(const PicaxeOperator *row, int64_t left, int64_t right);

/* A number as a program writes it. */
const char *picaxe_number_text(Arena *arena, int64_t number, Radix radix);
