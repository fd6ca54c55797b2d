/* Which parts of each array a program reaches. */
#pragma once

#include "translate/passes/values/steps.h"

typedef struct {
    Range reached;  /* by any index */
    Range computed; /* by an index that is not a constant */
    Range written;
    bool is_used, is_written; /* even by code that never runs */
} ArrayExtent;

/* By Variable.index, for the variables that exist now. */
ArrayExtent *extents_measure(Rewriter *rewriter);

/* The elements that an EXPRESSION_ELEMENT may name without a fault; none if it never runs. */
Range element_range(const Rewriter *rewriter, const Expression *element);

/* An ExpressionTest. */
bool is_element(const Translation *translation, const Expression *expression);
