/*
 * What the target's commands can do, from "hardware" in its dialect file. Any value there may be
 * an object that chooses by the device's tags. rules/schemas/dialect.json explains the keys.
 */
#pragma once

#include "translate/passes/passes.h"

/* A fraction of a microsecond, of a hertz or of full scale. */
typedef struct {
    int64_t numerator, denominator;
} Unit;

#define WHOLE(count) ((Unit){count, 1})
#define MILLISECONDS WHOLE(1000)

/* NULL or 0 where the target has no such fact. */
const json_t *hardware_fact(const Translation *translation, const char *name);
int64_t hardware_number(const Translation *translation, const char *name);
int64_t hardware_number_at(const Translation *translation, const char *name, size_t index);

bool hardware_has_trait(const Translation *translation, const char *trait);
bool hardware_has_input(const Translation *translation, const char *input);
bool hardware_has_channel(const Translation *translation, const char *channel);

/*
 * Of the units that a fact lists, the coarsest in which `length` is a whole number, or else the
 * finest. Zero if it lists none.
 */
Unit hardware_unit_for(const Translation *translation, const char *name, Unit length);

/* The shortest step of a delay, in microseconds. */
int64_t hardware_resolution(const Translation *translation);

Unit unit_of(Quantity quantity);

/* How many of `second` make one of `first`, in lowest terms. */
Unit unit_ratio(Unit first, Unit second);
double unit_size(Unit unit);
int64_t greatest_common_divisor(int64_t first, int64_t second);
