/*
 * Templates: pieces of neutral model, written as text so that the routines read as routines.
 *
 *     $0 = $1; if $0 > $2 { $0 = $2; }
 *
 * `$n` is a copy of operand n, and `$n[i]` an element of the array that it names. A name is a
 * global variable that all templates of a step share. Operators and their precedence are C's, with
 * `**` for the high product; `signed(x)` and `unsigned(x)` read the same bits the other way.
 * Operations, numbers and new variables have the template's type, and constants are folded.
 *
 *     if c { } else { }   while c { }   loop { }   break;   call helper;   fault;
 *     send byte;   print number;   delay count;
 *
 * The last three take their channel or their unit from the statement being rewritten.
 */
#pragma once

#include "translate/passes/values/lowering.h"

void template_emit(Lowering *lowering, Type type, const char *template,
                   Expression *const *operands);
Expression *template_value(Lowering *lowering, Type type, const char *template,
                           Expression *const *operands);

/* Statements, to run before the one being rewritten. */
#define EMIT(lowering, type, template, ...) \
    template_emit(lowering, type, template, (Expression *[]){__VA_ARGS__})

/* One expression. */
#define VALUE(lowering, type, template, ...) \
    template_value(lowering, type, template, (Expression *[]){__VA_ARGS__})

/* A helper's result, copied to where another call cannot change it. `whole` is what it stands for.
 */
Expression *template_result(Lowering *lowering, const Expression *whole, Type type,
                            const char *name);
