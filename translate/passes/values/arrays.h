/* Measures the range of indexes with which a program accesses each array. */
#pragma once

#include "translate/passes/values/steps.h"

typedef struct {
    Range reached;  /* by any index */
    Range computed; /* by an index that is not a constant */
    Range written;
    bool is_used, is_written; /* also by unreachable code */
} ArrayExtent;

/* Returns one extent for each variable that exists now, by Variable.index. */
ArrayExtent *extents_measure(Rewriter *rewriter);

/* The valid indexes that an EXPRESSION_ELEMENT may have; empty in unreachable code. */
Range element_range(const Rewriter *rewriter, const Expression *element);

/* An ExpressionTest for array elements. */
bool is_element(const Translation *translation, const Expression *expression);
