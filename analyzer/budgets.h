/* How much of the device a program takes: resources, pins and time. */
#pragma once

#include "analyzer/checker.h"

typedef struct {
    const Pin *pin;
    const char *name; /* what the user calls it, or NULL */
    StringList uses;  /* "output", "analog", ... */
} PinBudget;
typedef ARRAY(PinBudget) PinBudgetList;

typedef struct {
    Span span;
    double shortest_us, longest_us; /* of one pass; the longest may be infinite */
} LoopBudget;
typedef ARRAY(LoopBudget) LoopBudgetList;

/* Fills in the analysis's resources and its deepest chain. */
void budgets_count(Checker *checker);

/* Computed on request. Pins are in the device's order, loops in the source's. */
PinBudgetList budgets_pins(const Analysis *analysis);
LoopBudgetList budgets_loops(const Analysis *analysis);
