/* Arithmetic on 32-bit values that are held in two 16-bit words, for any target. */
#pragma once

#include "translate/passes/values/steps.h"

/* `low` and `high` are words from 0 to 65535; a negative value is in two's complement. */
typedef struct {
    Expression *low, *high;
    Range range; /* of the whole value */
} Pair;

/* The step that uses these functions must list these helpers. */
extern const HelperTemplate pair_helpers[];

/*
 * A unary operator ignores `right`, and a shift only looks at `right.low`. The result may be built
 * in `into`, a pair of variables or NULL, which the operands may read.
 */
Pair pair_apply(Rewriter *rewriter, Operator operation, Pair left, Pair right, const Pair *into);
Expression *pair_compare(Rewriter *rewriter, Operator comparison, Pair left, Pair right);

/* `places` are variables, or elements whose index may be read more than once. */
void pair_assign(Rewriter *rewriter, Pair places, Pair value);

/* Each appends the replacement for the send or the delay that is being rewritten. */
void pair_print(Rewriter *rewriter, Pair value);
void pair_delay(Rewriter *rewriter, Pair count);
