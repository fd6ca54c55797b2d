/*
 * Flattening. Blocks become jumps to marks: the program's labels, and further ones numbered after
 * them. When every mark has its address, destinations are rewritten from marks to addresses.
 * Expressions stay trees.
 */
#include "simulator/code.h"

#include "program/map.h"
#include "program/walk.h"

#define UNPLACED UINT32_MAX

typedef struct {
    uint32_t next, out;
} LoopMarks;

typedef struct {
    Arena *arena;
    Code *code;
    Map loops;        /* to their LoopMarks */
    IndexList *scope; /* of the routine being compiled, or NULL */
    uint32_t depth;   /* of open blocks */
    uint32_t deepest; /* the most that were open since it was last reset */
} Compiler;

static void compile_block(Compiler *compiler, const Block *block);

static uint32_t new_mark(Compiler *compiler) {
    array_push(compiler->arena, &compiler->code->addresses, UNPLACED);
    return (uint32_t)compiler->code->addresses.count - 1;
}

static void place_mark(Compiler *compiler, size_t mark) {
    compiler->code->addresses.items[mark] = (uint32_t)compiler->code->instructions.count;
}

static uint32_t new_slot(Compiler *compiler, uint32_t bytes, IndexList *scope) {
    Code *code = compiler->code;
    uint32_t slot = (uint32_t)code->slots.count;
    array_push(compiler->arena, &code->slots, (Slot){bytes, code->memory_bytes * 8, scope != NULL});
    code->memory_bytes += bytes;
    if (scope)
        array_push(compiler->arena, scope, slot);
    return slot;
}

/* An instruction that takes no time. The pointer holds until the next instruction is added. */
static Instruction *add(Compiler *compiler, Opcode opcode, const Statement *statement,
                        uint32_t mark) {
    array_push(compiler->arena, &compiler->code->instructions,
               (Instruction){.opcode = opcode, .statement = statement, .destination = mark});
    return &array_last(&compiler->code->instructions);
}

/* The instruction that bears a statement's cost. */
static Instruction *add_step(Compiler *compiler, Opcode opcode, const Statement *statement,
                             uint32_t mark) {
    Instruction *instruction = add(compiler, opcode, statement, mark);
    instruction->cycles = statement->cycles;
    instruction->is_boundary = !statement->is_continuation;
    instruction->is_counted =
        !statement->is_continuation && !statement->is_implied && opcode != OPCODE_NOTHING;
    return instruction;
}

/* Outside routines nothing else is open, so only a depth over the limit needs a test. */
static void check_nesting(Compiler *compiler, const Statement *statement, uint32_t depth) {
    int64_t limit = compiler->code->program->device->limits.nesting_depth;
    if (limit && (compiler->scope || depth > limit))
        add(compiler, OPCODE_NEST, statement, 0)->slot = depth;
}

/* Gives the most blocks that are open anywhere in it, which count even if it is skipped. */
static uint32_t compile_inner(Compiler *compiler, const Statement *owner, const Block *block) {
    uint32_t outer_deepest = compiler->deepest, opened = !owner->is_continuation;
    compiler->depth += opened;
    compiler->deepest = compiler->depth;
    if (opened)
        check_nesting(compiler, owner, compiler->depth);
    compile_block(compiler, block);
    compiler->depth -= opened;
    uint32_t deepest = compiler->deepest;
    if (outer_deepest > deepest)
        compiler->deepest = outer_deepest;
    return deepest;
}

static void compile_if(Compiler *compiler, const Statement *statement) {
    const Block *otherwise = &statement->otherwise;
    uint32_t skip = new_mark(compiler), end = new_mark(compiler);
    add_step(compiler, OPCODE_JUMP_UNLESS, statement, skip)->condition = statement->condition;
    uint32_t deepest = compile_inner(compiler, statement, &statement->body);
    if (otherwise->count)
        add(compiler, OPCODE_JUMP, statement, end);
    place_mark(compiler, skip);
    check_nesting(compiler, statement, deepest);
    if (otherwise->count == 1 && otherwise->items[0]->kind == STATEMENT_IF)
        compile_block(compiler, otherwise);
    else if (otherwise->count)
        deepest = compile_inner(compiler, statement, otherwise);
    place_mark(compiler, end);
    if (otherwise->count)
        check_nesting(compiler, statement, deepest);
}

static LoopMarks *loop_marks(Compiler *compiler, const Statement *loop) {
    LoopMarks *marks = map_get_pointer(&compiler->loops, loop);
    if (!marks) {
        marks = arena_new(compiler->arena, LoopMarks);
        marks->next = new_mark(compiler);
        marks->out = new_mark(compiler);
        map_put_pointer(compiler->arena, &compiler->loops, loop, marks);
    }
    return marks;
}

/* A loop pays its cycles once a pass: at its opening test if it has one, otherwise at its end. */
static void compile_loop(Compiler *compiler, const Statement *loop) {
    const LoopMarks *marks = loop_marks(compiler, loop);
    uint32_t top = new_mark(compiler);
    place_mark(compiler, top);
    if (loop->condition)
        add_step(compiler, OPCODE_JUMP_UNLESS, loop, marks->out)->condition = loop->condition;
    uint32_t deepest = compile_inner(compiler, loop, &loop->body);
    place_mark(compiler, marks->next);
    Opcode back = loop->until ? OPCODE_JUMP_UNLESS : OPCODE_JUMP;
    (loop->condition ? add : add_step)(compiler, back, loop, top)->condition = loop->until;
    place_mark(compiler, marks->out);
    check_nesting(compiler, loop, deepest);
}

static void compile_for(Compiler *compiler, const Statement *loop) {
    const LoopMarks *marks = loop_marks(compiler, loop);
    bool tests_first = loop->for_style == FOR_TEST_FIRST;
    uint32_t top = new_mark(compiler);
    uint32_t slot = tests_first ? new_slot(compiler, 2 * sizeof(int64_t), compiler->scope) : 0;
    add_step(compiler, tests_first ? OPCODE_FOR_START : OPCODE_ASSIGN, loop, marks->out)->slot =
        slot;
    place_mark(compiler, top);
    uint32_t deepest = compile_inner(compiler, loop, &loop->body);
    place_mark(compiler, marks->next);
    Instruction *next =
        add_step(compiler, tests_first ? OPCODE_FOR_NEXT : OPCODE_FOR_AGAIN, loop, top);
    next->slot = slot;
    next->is_counted = false;
    place_mark(compiler, marks->out);
    check_nesting(compiler, loop, deepest);
}

static void compile_routine(Compiler *compiler, const Statement *routine) {
    compiler->scope = &compiler->code->scopes[routine->label->index];
    place_mark(compiler, routine->label->index);
    compile_block(compiler, &routine->body);
    add_step(compiler, OPCODE_RETURN, routine, 0)->is_counted = false;
    compiler->scope = NULL;
}

static void compile_statement(Compiler *compiler, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_LABEL:
        place_mark(compiler, statement->label->index);
        /* fall through */
    case STATEMENT_NOTHING:
        if (statement->cycles)
            add_step(compiler, OPCODE_NOTHING, statement, 0);
        break;
    case STATEMENT_ASSIGN:
        add_step(compiler, OPCODE_ASSIGN, statement, 0);
        break;
    case STATEMENT_IF:
        compile_if(compiler, statement);
        break;
    case STATEMENT_LOOP:
        compile_loop(compiler, statement);
        break;
    case STATEMENT_FOR:
        compile_for(compiler, statement);
        break;
    case STATEMENT_BREAK:
        add_step(compiler, OPCODE_JUMP, statement, loop_marks(compiler, statement->loop)->out);
        break;
    case STATEMENT_CONTINUE:
        add_step(compiler, OPCODE_JUMP, statement, loop_marks(compiler, statement->loop)->next);
        break;
    case STATEMENT_GOTO:
        add_step(compiler, OPCODE_JUMP, statement, (uint32_t)statement->label->index);
        break;
    case STATEMENT_GOTO_TABLE:
        add_step(compiler, OPCODE_JUMP_TABLE, statement, 0);
        break;
    case STATEMENT_CALL:
    case STATEMENT_CALL_TABLE:
        add_step(compiler, OPCODE_CALL, statement, 0)->slot = compiler->depth;
        break;
    case STATEMENT_ROUTINE:
        compile_routine(compiler, statement);
        break;
    case STATEMENT_RETURN:
        add_step(compiler, OPCODE_RETURN, statement, 0);
        break;
    default:
        add_step(compiler, OPCODE_PERFORM, statement, 0);
    }
}

static void compile_block(Compiler *compiler, const Block *block) {
    array_each (statement, block)
        compile_statement(compiler, *statement);
}

static void lay_out_variables(Compiler *compiler) {
    array_each (item, &compiler->code->program->variables) {
        const Variable *variable = *item;
        const Routine *owner = variable->base ? NULL : variable->owner;
        uint32_t bytes = variable->base ? 0 : (variable_bits(variable) + 7) / 8;
        new_slot(compiler, bytes, owner ? &compiler->code->scopes[owner->label->index] : NULL);
    }
}

/* Running off the text ends the task; a label that stands nowhere leads to a fault. */
static void link_marks(Compiler *compiler) {
    Code *code = compiler->code;
    Statement *end = arena_new(compiler->arena, Statement);
    Statement *lost = arena_new(compiler->arena, Statement);
    *end = (Statement){.kind = STATEMENT_END, .is_implied = true};
    *lost = (Statement){.kind = STATEMENT_FAULT, .text = "a jump to a label that does not exist"};
    add_step(compiler, OPCODE_PERFORM, end, 0);
    uint32_t nowhere = new_mark(compiler);
    place_mark(compiler, nowhere);
    add(compiler, OPCODE_PERFORM, lost, 0);

    array_each (address, &code->addresses)
        if (*address == UNPLACED)
            *address = code->addresses.items[nowhere];
    array_each (instruction, &code->instructions)
        instruction->destination = code->addresses.items[instruction->destination];
}

const Code *code_compile(Arena *arena, const Program *program) {
    Code *code = arena_new(arena, Code);
    code->program = program;
    code->scopes = arena_new_many(arena, IndexList, program->labels.count);
    Compiler compiler = {.arena = arena, .code = code};
    while (code->addresses.count < program->labels.count)
        new_mark(&compiler);
    lay_out_variables(&compiler);
    compile_block(&compiler, &program->body);
    link_marks(&compiler);
    return code;
}

Span instruction_span(const Instruction *instruction) {
    const Statement *statement = instruction->statement;
    bool closes = instruction->opcode == OPCODE_FOR_NEXT ||
                  instruction->opcode == OPCODE_FOR_AGAIN || statement->kind == STATEMENT_ROUTINE ||
                  (statement->until && instruction->condition == statement->until);
    return closes && statement->end_span.source ? statement->end_span : statement->span;
}
