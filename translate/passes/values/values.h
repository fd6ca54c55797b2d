/*
 * The data half of the translator: text, storage, arithmetic, and the places of variables.
 *
 * These words in a dialect file's "lacks" choose the work:
 *
 *   strings              no string variables, joins or hex items
 *   arrays               only the memories of placement.c
 *   index-checks         an index outside an array is not noticed
 *   initial-values       only EEPROM and constant tables can be preset, if those
 *   persistent-memory    nothing outlasts the power
 *   quiet-division       a division by zero stops the program
 *   minimum-printing     the lowest number prints wrongly
 *   condition-values     a comparison is not a number
 *   brackets             operands group only by precedence
 *   precedence           operators apply from left to right
 *   operand-expressions  only an assignment calculates; the rest take a variable or a number
 *   index-expressions    an index is a variable or a number
 *   element-values       an element is only ever copied to or from a variable
 *   pin-values           a pin's level is only ever copied to a variable
 *   input-values         so is any other input
 *
 * Its "facts" state its storage, its memories and the longest expression.
 */
#pragma once

#include "translate/core/translation.h"

/* Comes first, while the program can still be run as its source. */
void narrow_variables(Translation *translation);

void lower_strings(Translation *translation);

/*
 * Where the target has numbered variables, makes each variable a slice of an array of them, or of
 * the memory that it spills to. Elsewhere, has temporaries share.
 */
void allocate_variables(Translation *translation);
