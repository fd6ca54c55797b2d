/*
 * Runs one rewriting step over a program. The step says what replaces a statement or an operand.
 * The rewriter visits them all, and takes care of the rest: it hoists the statements that must run
 * before an operand is read (also out of a loop's test), hands out temporaries, keeps comments,
 * adds helper routines, and leaves a TODO where the step gives up.
 */
#pragma once

#include "analyzer/flow/flow.h"
#include "program/text.h"
#include "translate/core/context.h"

/* What a statement does with an operand. */
typedef enum {
    USE_NUMBER,    /* needs all of its value */
    USE_QUANTITY,  /* likewise, but the emitter can scale a constant of any size */
    USE_CONDITION, /* branches on it */
    USE_TRUTH,     /* asks only whether it is zero */
    USE_BYTE,      /* sends its low byte */
    USE_DECIMAL,   /* prints it */
    USE_STORED,    /* stores it in the variable `store` */
    USE_TARGET,    /* a place that is assigned, counted with, or passed by reference */
    USE_FILLED,    /* a place that is written in any other way */
} OperandUseKind;

typedef struct {
    OperandUseKind kind;
    Variable *store;
} OperandUse;

typedef struct Rewriter Rewriter;

/* Returns what replaces an expression, and may append statements that run before it is read. */
typedef Expression *ExpressionRewrite(Rewriter *rewriter, Expression *expression);

typedef struct {
    ExpressionRewrite *operand; /* is given the outermost expressions of each statement */

    /* Optional. May append what replaces a statement that is no STATEMENT_LOOP, and return true. */
    bool (*replace)(Rewriter *rewriter, Statement *statement);

    const struct HelperTemplate *helpers; /* that its templates call; ends with a nameless one */
    unsigned analyses;                    /* of FlowAnalysis, beside ranges and calls */
    bool ignores_ranges;                  /* it needs no analysis at all */
    bool keeps_sends_whole;               /* otherwise it sees a send one item at a time */
    bool keeps_until; /* otherwise an `until` that needs statements first becomes a break */
} RewriteStep;

typedef struct {
    Variable *variable;
    bool is_taken;
} PooledTemporary;
typedef ARRAY(PooledTemporary) TemporaryPool;

struct Rewriter {
    Translation *translation;
    Program *program;
    Arena *arena;
    const Device *target;
    Type arithmetic; /* the target's */
    Flow *flow;      /* of the program before this step */
    Block all;       /* the statements of that program */
    const RewriteStep *step;
    void *state; /* the step's own */

    Statement *statement; /* being rewritten */
    OperandUse use;       /* of the operand being rewritten */
    Builder out;          /* appends to what replaces the statement */
    Block after;          /* runs after a statement whose operands are rewritten */
    const char *failure;  /* see rewriter_give_up */

    Block replacement;
    ARRAY(Block *) outer; /* the outputs that rewriter_close returns to */
    TemporaryPool temporaries;
    Map variables, helpers; /* by name and by key */
    const char *scope;      /* a suffix for the names in templates, so that a handler has its own */
};

/* Analyses the program as it is now. The step may query `flow` before it runs. */
Rewriter *rewriter_new(Translation *translation, const RewriteStep *step, void *state);
void rewriter_run(Rewriter *rewriter);

/* Applies `rewrite` in place to each operand of a statement, or of an expression. */
void rewriter_each_operand(Rewriter *rewriter, Statement *statement, ExpressionRewrite *rewrite);
void rewriter_descend(Rewriter *rewriter, Expression *expression, ExpressionRewrite *rewrite);

/* Reports that the statement being rewritten is adapted. */
PRINTF_LIKE(2, 3) void rewriter_remark(Rewriter *rewriter, const char *format, ...);

/* Leaves a TODO instead of whatever is appended. Returns a number to use as a placeholder. */
PRINTF_LIKE(2, 3) Expression *rewriter_give_up(Rewriter *rewriter, const char *format, ...);

/* ---- Blocks: `out` appends to the opened block until rewriter_close ---- */

void rewriter_open(Rewriter *rewriter, Block *block);
Statement *rewriter_open_if(Rewriter *rewriter, Expression *condition);
void rewriter_else(Rewriter *rewriter, Statement *conditional);
Statement *rewriter_open_while(Rewriter *rewriter, Expression *condition);
void rewriter_close(Rewriter *rewriter);

/*
 * Finds the helper routine for `name` and `key`. The first call adds it, opens its body and returns
 * true. Helpers with one name and different keys are numbered.
 */
bool rewriter_open_helper(Rewriter *rewriter, Label **helper, const char *name, const char *key,
                          const char *purpose);

/* ---- Variables ---- */

Variable *rewriter_parameter(Rewriter *rewriter, const Label *helper, const char *name, Type type);

/* Its initial value is undefined. */
Variable *rewriter_local(Rewriter *rewriter, const Label *helper, const char *name, Type type);

/* The step's global variable of that name, created on first use. */
Variable *rewriter_variable(Rewriter *rewriter, const char *name, Type type);

/* A variable from a pool, free until the end of this statement. */
Expression *rewriter_temporary(Rewriter *rewriter, Type type);

/* Stores a value in a copy of `place`, unless both are the same variable. */
void rewriter_assign(Rewriter *rewriter, const Expression *place, Expression *value);

/* Evaluates a value now, into a pooled temporary. */
Expression *rewriter_hoist(Rewriter *rewriter, Expression *value);

/*
 * Both return the value in a form that may be read more than once. The second uses a new named
 * variable, which keeps its value across calls.
 */
Expression *rewriter_settle(Rewriter *rewriter, Expression *value);
Expression *rewriter_settle_as(Rewriter *rewriter, Expression *value, const char *name);

/*
 * Whether the value of `whole` can be built in the statement's own target, which must hold values
 * of `held` meanwhile. `kept`, which may be NULL, is still to be read after that has begun.
 */
bool rewriter_can_use_target(const Rewriter *rewriter, const Expression *whole, Range held,
                             const Expression *kept);

/* A variable in which to build it: that target, or else a temporary. */
Expression *rewriter_result(Rewriter *rewriter, const Expression *whole, Type type, Range held,
                            const Expression *kept);

/* A temporary for the statement to fill. The caller appends to `after` what reads it. */
Expression *rewriter_stand_in(Rewriter *rewriter, Type type, Expression *old_value);

/* Whether it may read the variable's storage, even through a reference. False for NULL. */
bool expression_reads(const Expression *expression, const Variable *variable);

static inline Expression *rewriter_number(const Rewriter *rewriter, int64_t number) {
    return expression_number(rewriter->program, number);
}

static inline Expression *rewriter_read(const Rewriter *rewriter, Variable *variable) {
    return expression_variable(rewriter->program, variable);
}

static inline Expression *rewriter_copy(const Rewriter *rewriter, const Expression *expression) {
    return expression_copy(rewriter->program, expression);
}
