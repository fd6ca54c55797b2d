/* The words that the parts supply, as rules/commands/picaxe-*.json describes them. */
#pragma once

#include "frontend/picaxe/resolved.h"
#include "program/suggest.h"
#include "rules/value.h"

const json_t *picaxe_row(Rules *rules, const char *table, const char *name);

/* A member of a row. Where it is an object, its keys are tags: gives the part's value, or NULL. */
const json_t *picaxe_fact(const Device *device, const json_t *row, const char *key);
bool picaxe_row_is_on(const json_t *row, const Device *device);

/* Whether a word with these rows, any of which may be NULL, cannot be a name on the part. */
bool picaxe_rows_reserve(const Device *device, const json_t *command, const json_t *operator_row,
                         const json_t *keyword);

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
int64_t picaxe_operator_apply(const json_t *row, int64_t left, int64_t right);
