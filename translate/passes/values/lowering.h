/*
 * The frame that the value passes share. A pass says what becomes of one operand; the frame visits
 * every operand, and finds a place for the statements that must run first, even for a loop's test.
 */
#pragma once

#include "analyzer/flow/flow.h"
#include "program/map.h"
#include "program/text.h"
#include "translate/passes/passes.h"

/* What a statement does with an operand. */
typedef enum {
    USE_NUMBER,    /* needs all of its value */
    USE_QUANTITY,  /* likewise, but the emitter can scale a constant of any size */
    USE_CONDITION, /* branches on it */
    USE_TRUTH,     /* asks only whether it is zero */
    USE_BYTE,      /* sends its low byte */
    USE_DECIMAL,   /* prints it */
    USE_STORED,    /* keeps it in the variable `store` */
    USE_TARGET,    /* a place that is assigned, counted with, or passed by reference */
    USE_FILLED,    /* a place that is written in any other way */
} UseKind;

typedef struct {
    UseKind kind;
    Variable *store;
} Use;

/* What needs a copy of a helper to itself. */
typedef enum {
    ONE_COPY = 0,
    COPY_PER_CHANNEL = 1 << 0, /* it sends */
    COPY_PER_ARRAY = 1 << 1,   /* it works on the array that is the template's operand 0 */
} HelperCopies;

/* A routine without parameters, added to the program when a template first calls it. */
typedef struct {
    const char *name, *purpose;
    const char *body; /* a template; see template.h */
    unsigned copies;  /* of HelperCopies */
} Helper;

typedef struct Lowering Lowering;

/* Gives what takes the place of an operand. */
typedef Expression *OperandRewrite(Lowering *lowering, Expression *operand, Use use);

typedef struct {
    OperandRewrite *operand;

    /* Optional. May emit something else in the place of a statement, and then returns true. */
    bool (*replace)(Lowering *lowering, Statement *statement);

    const Helper *helpers; /* ends with a nameless one; may be NULL */
    bool ignores_ranges;
} Step;

typedef struct {
    Variable *variable;
    bool is_taken;
} Temporary;
typedef ARRAY(Temporary) TemporaryList;

struct Lowering {
    Translation *translation;
    Program *program;
    Arena *arena;
    Type arithmetic; /* the target's */
    Flow *flow;      /* of the program before this step */
    const Step *step;
    void *state; /* the step's own */

    Statement *statement; /* being rewritten */
    Block *output;        /* what runs before it */
    Block after;
    TemporaryList temporaries;
    Map shared;        /* the variables that templates name */
    const char *scope; /* ends the names of helpers, so that a handler has its own */
};

/* Analyses the program as it now stands. Ask what you need, then run. */
Lowering *lowering_new(Translation *translation, const Step *step, void *state);
void lowering_run(Lowering *lowering);

/* Shows each operand of a statement, with its use, to a function that changes nothing. */
void lowering_survey(Lowering *lowering, Statement *statement, OperandRewrite *visit);

/* The values that a node of the program may have. Code that never runs gets a fair guess. */
Range lowering_range(const Lowering *lowering, const Expression *expression);
Range lowering_unwrapped_range(const Lowering *lowering, const Expression *expression);

/* Reports that the statement being rewritten cannot take or give values beyond the type's. */
void lowering_report_cut(Lowering *lowering, Type type);

/* Reports what --narrow takes for granted in the statement being rewritten. */
void lowering_assume(Lowering *lowering, const Expression *value, Range range);

/* Adds a statement before the one being rewritten, and returns it. */
Statement *lowering_emit(Lowering *lowering, Statement *statement);
void lowering_assign(Lowering *lowering, Expression *target, Expression *value);

Expression *lowering_number(const Lowering *lowering, int64_t number);
Expression *lowering_mask(const Lowering *lowering, int64_t bits);

/* Folds numbers, and leaves out what changes nothing. `right` is NULL for a unary operator. */
Expression *lowering_operation(const Lowering *lowering, Operator operation, Type type,
                               Expression *left, Expression *right);

/* A variable that is free until the end of this statement. */
Expression *lowering_temporary(Lowering *lowering, Type type);

/* Works a value out now, into a temporary. */
Expression *lowering_hoist(Lowering *lowering, Expression *value);

/* The same, unless it is a number or a variable: the result may be read more than once. */
Expression *lowering_settle(Lowering *lowering, Expression *value);

/*
 * Whether the value of `whole` can be built in the statement's own target, which must hold values
 * of `held` meanwhile. `kept`, which may be NULL, is still to be read after that has begun.
 */
bool lowering_can_use_target(const Lowering *lowering, const Expression *whole, Range held,
                             const Expression *kept);

/* A variable in which to build it: that target, or else a temporary. */
Expression *lowering_result(Lowering *lowering, const Expression *whole, Type type, Range held,
                            const Expression *kept);

/* Has the statement fill a temporary. The caller adds to `after` what takes the value from there.
 */
Expression *lowering_stand_in(Lowering *lowering, Type type, Expression *old_value);

/* Rewrites the operands of an expression in place. */
typedef Expression *Rewrite(Lowering *lowering, Expression *expression);
void lowering_descend(Lowering *lowering, Expression *expression, Rewrite *rewrite);

/* Turns each `for` that `is_kept` refuses into a plain loop, and says whether there was one. */
typedef bool LoopTest(Lowering *lowering, const Statement *loop);
bool lowering_open_loops(Lowering *lowering, LoopTest *is_kept);

/* Whether any expression of the program passes the test, so that a step has work to do. */
typedef bool ExpressionTest(const Translation *translation, const Expression *expression);
bool program_has_expression(Translation *translation, ExpressionTest *test);

/* Visits every expression of the program, operands first. */
void program_walk_expressions(Program *program, ExpressionVisitor *visit, void *context);

/* The variables that its expressions name, in the order of their first use. */
VariableList program_used_variables(Program *program);

bool expression_is_operation(const Expression *expression, Operator operation);
bool expression_is_number(const Expression *expression, int64_t number);

/* A comparison or a logical operation. */
bool expression_is_test(const Expression *expression);

/* False for NULL. */
bool expression_reads(const Expression *expression, const Variable *variable);

/* Whether a handler may run between any two statements of the translation. */
bool target_interrupts(const Translation *translation);
