#include "compare/coverage.h"

#include "program/walk.h"

/* A test that the source spells out, and that may go either way. */
static bool is_branch(const Instruction *instruction) {
    int64_t constant;
    return instruction->condition && instruction->is_boundary &&
           !expression_is_constant(instruction->condition, &constant);
}

static bool never_runs(DeadTest is_dead, const Instruction *instruction) {
    return is_dead.holds && is_dead.holds(is_dead.context, instruction->statement);
}

Coverage coverage_of(Arena *arena, const Code *code, const uint8_t *marks, DeadTest is_dead) {
    Coverage coverage = {0};
    for (size_t address = 0; address < code->instructions.count; address++) {
        const Instruction *instruction = &code->instructions.items[address];
        uint8_t mark = marks[address];
        /* An endless loop is counted at its end, and has been reached once its body has. */
        if (!mark && instruction->opcode == OPCODE_JUMP &&
            instruction->statement->kind == STATEMENT_LOOP)
            mark = marks[instruction->destination];
        if (!mark && never_runs(is_dead, instruction))
            continue;
        coverage.statements += instruction->is_counted;
        coverage.statements_reached += instruction->is_counted && mark;
        uint32_t line = span_line(span_outermost(instruction_span(instruction)));
        if (instruction->is_counted && !mark && line)
            array_push(arena, &coverage.unreached_lines, line);
        if (is_branch(instruction)) {
            coverage.branches += 2;
            coverage.branches_reached += (size_t) !!(mark & WENT_ON) + !!(mark & JUMPED);
        }
    }
    numbers_sort_distinct(&coverage.unreached_lines);
    return coverage;
}

const bool *live_statements(Arena *arena, const Code *code, DeadTest is_dead) {
    bool *is_live = arena_new_many(arena, bool, code->instructions.count);
    array_each (instruction, &code->instructions)
        is_live[instruction - code->instructions.items] =
            instruction->is_counted && !never_runs(is_dead, instruction);
    return is_live;
}

void coverage_add(Arena *arena, Coverage *sum, const Coverage *part, uint32_t first_line) {
    sum->statements += part->statements;
    sum->statements_reached += part->statements_reached;
    sum->branches += part->branches;
    sum->branches_reached += part->branches_reached;
    array_each (line, &part->unreached_lines)
        array_push(arena, &sum->unreached_lines, *line + first_line - 1);
}
