/*
 * The frame that the hardware steps share. A step says what takes the place of one statement or
 * one input; the frame visits them all, keeps their comments, and builds helper routines.
 */
#pragma once

#include "analyzer/flow/flow.h"
#include "program/text.h"
#include "translate/passes/hardware/target.h"

typedef struct Adapter Adapter;

typedef struct {
    /* Whether a statement, or an input, gives the step work. Each pair may be NULL. */
    bool (*wants)(const Translation *translation, const Statement *statement);
    /* Adds what takes the place of `adapter->statement`, which may be the statement itself. */
    void (*adapt)(Adapter *adapter, Statement *statement);

    bool (*wants_input)(const Translation *translation, const Input *input);
    /* Gives what takes the place of an input, and may add statements that run before it is read. */
    Expression *(*adapt_input)(Adapter *adapter, Expression *reading);

    void (*prepare)(Adapter *adapter); /* optional; may set `state` and add to `prologue` */
    unsigned analyses;                 /* of FlowAnalysis, beside the ranges */
    bool starts_from_inputs;           /* it has no work unless there is an input that it wants */
} HardwareStep;

struct Adapter {
    Translation *translation;
    Program *program;
    Arena *arena;
    const Device *target;
    const HardwareStep *step;
    void *state; /* the step's own */
    Flow *flow;  /* of the program before this step */
    Block all;   /* its statements */

    Statement *statement; /* being adapted */
    Block *output;        /* where statements are added */
    ARRAY(Block *) outer; /* the outputs to go back to */
    Block prologue;       /* runs once, at the start of the program */
    const char *failure;
    Map helpers, variables;
};

void adapter_run(Translation *translation, const HardwareStep *step);

/* ---- Verdicts on the statement being adapted ---- */

/* States a difference. */
PRINTF_LIKE(2, 3) void adapter_remark(Adapter *adapter, const char *format, ...);

/* Leaves a TODO in the place of whatever was added. Gives a number to stand in for an input. */
PRINTF_LIKE(2, 3) Expression *adapter_give_up(Adapter *adapter, const char *format, ...);

/* ---- Statements ---- */

Statement *adapter_keep(Adapter *adapter, Statement *statement);
Statement *adapter_add(Adapter *adapter, StatementKind kind);
void adapter_assign(Adapter *adapter, Variable *variable, Expression *value);
void adapter_store(Adapter *adapter, Expression *place, Expression *value);
void adapter_delay(Adapter *adapter, Expression *count, Unit unit);
Statement *adapter_on_pin(Adapter *adapter, StatementKind kind, PinUse pin, Expression *value);

/* Statements go into the new block until adapter_close. */
void adapter_open(Adapter *adapter, Block *block);
Statement *adapter_open_if(Adapter *adapter, Expression *condition);
void adapter_else(Adapter *adapter, Statement *conditional);
Statement *adapter_open_while(Adapter *adapter, Expression *condition);
void adapter_close(Adapter *adapter);

/* Adds `if condition` around one break, continue or return. */
Statement *adapter_leave_if(Adapter *adapter, Expression *condition, StatementKind kind,
                            Statement *loop);

/* ---- Helper routines ---- */

/*
 * Gives the helper for `key`. The first call opens its body and returns true: fill it, then call
 * adapter_close. Helpers with one name and different keys are numbered.
 */
bool adapter_open_helper(Adapter *adapter, Label **helper, const char *name, const char *key,
                         const char *purpose);
Variable *adapter_parameter(Adapter *adapter, const Label *helper, const char *name, Type type);

/* It starts with no value that can be relied on. */
Variable *adapter_local(Adapter *adapter, const Label *helper, const char *name, Type type);

/* Either argument may be NULL. */
Statement *adapter_call(Adapter *adapter, Label *helper, Expression *first, Expression *second);

/* ---- Values ---- */

/* The step's global variable of that name, made when it is first asked for. */
Variable *adapter_variable(Adapter *adapter, const char *name, Type type);

/* The value in a form that may be copied and read again. */
Expression *adapter_settle(Adapter *adapter, Expression *value, const char *name);

/* The value wrapped to a type, if that may not hold it. */
Expression *adapter_convert(Adapter *adapter, Expression *value, Type type);

/* Never empty: code that never runs is given its type's. */
Range adapter_range(const Adapter *adapter, const Expression *expression);

/* `value * ratio`, to the nearest whole number if it is constant and else rounded down. */
Expression *adapter_scale(Adapter *adapter, Expression *value, Unit ratio);

/* The count of a quantity in another unit. */
Expression *adapter_count_in(Adapter *adapter, Quantity quantity, Unit unit);

/* Holds a value that may lie anywhere in `range` between two bounds. */
Expression *adapter_clamp(Adapter *adapter, Expression *value, Range range, Range bounds);

/* The range of adapter_count_in. Ask before that takes the count apart. */
Range adapter_range_in(const Adapter *adapter, Quantity quantity, Unit unit);

/* In 32 bits, or as a truth value; numbers are folded. */
Expression *adapter_combine(Adapter *adapter, Expression *left, Operator operation,
                            Expression *right);

/* A word for a pin in the names of helpers and variables: the user's, or "c1" for C.1. */
const char *adapter_pin_word(Adapter *adapter, PinUse pin);

static inline Expression *number(Adapter *adapter, int64_t value) {
    return expression_number(adapter->program, value);
}

static inline Expression *value_of(Adapter *adapter, Variable *variable) {
    return expression_variable(adapter->program, variable);
}

static inline Expression *again(Adapter *adapter, const Expression *expression) {
    return expression_copy(adapter->program, expression);
}

/* `left operation right`, for a number on the right. */
static inline Expression *apply(Adapter *adapter, Expression *left, Operator operation,
                                int64_t right) {
    return adapter_combine(adapter, left, operation, number(adapter, right));
}

/* The same for a variable on the left. */
static inline Expression *apply_to(Adapter *adapter, Variable *left, Operator operation,
                                   int64_t right) {
    return apply(adapter, value_of(adapter, left), operation, right);
}

static inline Expression *pin_reading(Adapter *adapter, InputKind kind, PinUse pin) {
    return expression_input(adapter->program, TYPE_BIT, (Input){.kind = kind, .pin = pin});
}

static inline Quantity quantity_in(Expression *count, Unit unit) {
    return quantity_of(count, unit.numerator, unit.denominator);
}
