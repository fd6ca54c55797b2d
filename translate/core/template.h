/*
 * Templates: statements and expressions of the model, written as text.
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

#include "translate/core/rewriter.h"

/* What a helper routine is copied for. */
typedef enum {
    ONE_COPY = 0,
    COPY_PER_CHANNEL = 1 << 0, /* it sends */
    COPY_PER_ARRAY = 1 << 1,   /* it works on the array that is the template's operand 0 */
} HelperCopies;

/* A routine without parameters, added to the program when a template first calls it. */
typedef struct HelperTemplate {
    const char *name, *purpose;
    const char *body; /* a template */
    unsigned copies;  /* of HelperCopies */
} HelperTemplate;

/* An operand may be an expression, a variable or an integer; at most one member is set. */
typedef struct {
    const Expression *expression;
    Variable *variable;
    int64_t number;
} TemplateOperand;

void template_emit(Rewriter *rewriter, Type type, const char *template,
                   const TemplateOperand *operands);
Expression *template_value(Rewriter *rewriter, Type type, const char *template,
                           const TemplateOperand *operands);

/* Appends statements. Both macros take one to six operands; pass 0 for none. */
#define EMIT(rewriter, type, template, ...) \
    template_emit(rewriter, type, template, OPERANDS(__VA_ARGS__, 0, 0, 0, 0, 0, 0))

/* Returns one expression. */
#define VALUE(rewriter, type, template, ...) \
    template_value(rewriter, type, template, OPERANDS(__VA_ARGS__, 0, 0, 0, 0, 0, 0))

#define OPERANDS(a, b, c, d, e, f, ...)                                                    \
    ((const TemplateOperand[]){OPERAND(a), OPERAND(b), OPERAND(c), OPERAND(d), OPERAND(e), \
                               OPERAND(f)})
/* clang-format off */
#define OPERAND(value) _Generic((value), Expression *: operand_of_expression,       \
                                         const Expression *: operand_of_expression, \
                                         Variable *: operand_of_variable,           \
                                         default: operand_of_number)(value)
/* clang-format on */

TemplateOperand operand_of_expression(const Expression *expression);
TemplateOperand operand_of_variable(Variable *variable);
TemplateOperand operand_of_number(int64_t number);

/* Reads a helper's result for `whole`; copies it to a temporary unless it is stored at once. */
Expression *template_result(Rewriter *rewriter, const Expression *whole, Type type,
                            const char *name);
