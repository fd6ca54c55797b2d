/* Infix expressions with only the brackets that the target, or a reader, needs. */
#pragma once

#include "program/model.h"

typedef struct {
    const char *symbol; /* with any spaces around it; NULL leaves the operation to `write_leaf` */
    int precedence;     /* higher binds tighter; equals group from the left */
    bool is_unclear;    /* few readers know its precedence, so it is bracketed among others */
} Spelling;

typedef struct {
    const Spelling *spellings; /* OPERATOR_COUNT of them, by Operator */

    /* Writes whatever has no spelling, so that it binds tighter than any operator. */
    void (*write_leaf)(void *context, Text *text, const Expression *expression);
    void *context;
} Notation;

void notation_write(Text *text, const Notation *notation, const Expression *expression);
