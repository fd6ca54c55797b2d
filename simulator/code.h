/* The statement tree as a flat list of instructions, made once and run many times. */
#pragma once

#include "program/model.h"
#include "rules/device.h"

typedef enum {
    OPCODE_NOTHING,
    OPCODE_ASSIGN,
    OPCODE_JUMP,
    OPCODE_JUMP_UNLESS, /* `condition` */
    OPCODE_JUMP_TABLE,
    OPCODE_FOR_START, /* of FOR_TEST_FIRST: keeps limit and step in `slot`, and may jump out */
    OPCODE_FOR_NEXT,  /* jumps back while the loop goes on */
    OPCODE_FOR_AGAIN, /* the same for FOR_TEST_LAST */
    OPCODE_CALL,      /* directly or through a table, inside `slot` open blocks */
    OPCODE_RETURN,
    OPCODE_NEST,    /* `slot` blocks of this routine are open */
    OPCODE_PERFORM, /* any other statement */
} Opcode;

typedef struct {
    Opcode opcode;
    bool is_boundary; /* a handler or another task may run before it */
    bool is_counted;  /* stands for its source statement in coverage */
    uint32_t cycles;
    uint32_t destination;
    uint32_t slot;
    const Expression *condition;
    const Statement *statement;
} Instruction;

/* Storage that the code needs: one slot for each variable, by its index, then some for loops. */
typedef struct {
    uint32_t bytes;
    uint32_t position; /* in bits, outside any call */
    bool is_local;
} Slot;
typedef ARRAY(uint32_t) IndexList;

typedef struct {
    const Program *program;
    ARRAY(Instruction) instructions;
    IndexList addresses; /* of labels, by their index */
    IndexList *scopes;   /* by a routine's label: the slots that each call makes afresh */
    ARRAY(Slot) slots;
    uint32_t memory_bytes;
} Code;

const Code *code_compile(Arena *arena, const Program *program);

/* Where the instruction stands in the source; for the end of a loop, its closing line. */
Span instruction_span(const Instruction *instruction);

/* Marks that runs leave on instructions, a byte for each. */
enum { WENT_ON = 1, JUMPED = 2 };
