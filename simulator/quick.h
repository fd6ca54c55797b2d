/*
 * The fast path for plain computing. Straight stretches of assignments and jumps on global
 * variables are compiled once more, to operations on 32-bit cells at fixed places in memory; their
 * steps and time are counted a stretch at once. Whatever is unusual, such as a division by zero,
 * leaves the fast path before its statement has had any effect, and execute.c does that statement.
 * Private to simulator/.
 */
#pragma once

#include "simulator/code.h"

typedef enum {
    QUICK_ADD, /* `target` = `left` + `right`, in 32 bits */
    QUICK_SUBTRACT,
    QUICK_MULTIPLY,
    QUICK_LESS,
    QUICK_EQUAL,
    QUICK_APPLY,  /* any operation, as `expression` has it */
    QUICK_WRAP,   /* `left` to `type` */
    QUICK_LOAD,   /* of a `type` narrower than a cell, at the bit position `left` */
    QUICK_STORE,  /* likewise, of `left` at `target` */
    QUICK_FETCH,  /* element `right` of the array in `expression`, at the bit position `left` */
    QUICK_PLACE,  /* `left` into element `right` of that array, at `target` */
    QUICK_BRANCH, /* to `ways[left != 0]` */
    QUICK_JUMP,   /* to `ways[1]` */
    QUICK_NEXT,   /* steps the counter `target` within the bounds at `left`; to `ways[1]` if so */
} QuickKind;

typedef struct QuickOperation {
    QuickKind kind;
    uint32_t target, left, right; /* places in memory, in bytes */
    int64_t steps, cycles;        /* of its stretch, from its own instruction on */
    const struct QuickOperation *ways[2];
    const Expression *expression;
    Type type;
    uint32_t address; /* of its instruction */
} QuickOperation;

typedef struct {
    /* By address. An instruction outside the fast path has one of CLOSED_STRETCH steps. */
    const QuickOperation **entries;
    NumberList cells; /* constants and intermediate results, which follow the global variables */
} Quick;

#define CLOSED_STRETCH (INT64_MAX / 2)

Quick quick_compile(Arena *arena, const Code *code);
