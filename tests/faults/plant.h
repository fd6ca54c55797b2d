/* Plants one fault in the model of a program, of a sort that a translator could make. */
#pragma once

#include "program/model.h"

typedef enum {
    FAULT_OPERATOR, /* a neighbouring one: - for +, <= for < */
    FAULT_CONSTANT, /* a number in an assignment, a condition or a loop is off by one, or doubled */
    FAULT_PIN,      /* one use of a pin goes to another */
    FAULT_DROPPED,  /* a statement that is not a block or a label */
    FAULT_SWAPPED,  /* two such statements, one after the other */
    FAULT_DELAY,    /* a delay, pulse, tone or period is doubled, halved or a quarter longer */
    FAULT_ARGUMENT, /* of a call or a command: one more, or one other letter in a text */
    FAULT_KIND_COUNT
} FaultKind;

typedef struct {
    Span span;
    const char *change; /* for a person; NULL if the program has no place for such a fault */
} Fault;

const char *fault_kind_name(FaultKind kind);

/* Each place that can take the fault is as likely as any other. `random` is a sequence's state. */
Fault fault_plant(Program *program, FaultKind kind, uint64_t *random);

/* From 0 to `limit` - 1. */
size_t random_below(uint64_t *random, size_t limit);
