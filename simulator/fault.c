/*
 * Run-time errors. Some firmwares only note one, and stop at the end of the line. They give up the
 * statement at the culprit, and read on if a printed item or the statement ends just there.
 */
#include "simulator/evaluate.h"

#include "program/walk.h"

#include <string.h>

void fault_defer(Machine *machine, const char *cause) {
    if (!machine->faulted) {
        machine->faulted = machine->instruction;
        machine->run.cause = cause;
    }
    machine->attention = 0;
}

/* What follows a statement that was given up is no evidence for coverage or for ranges. */
static _Noreturn void resume_at(Machine *machine, const Instruction *instruction) {
    const Code *code = machine->code;
    machine->options.extents = NULL;
    machine->options.marks = arena_allocate(machine->arena, code->instructions.count);
    machine->task->address = (uint32_t)(instruction - code->instructions.items);
    text_truncate(&machine->scratch, 0);
    longjmp(machine->stop, LEAVE_STATEMENT);
}

static bool ends_statement(const Machine *machine, Span culprit) {
    const char *rest = culprit.source ? culprit.source->text + culprit.end : "";
    return string_starts_with(rest + strspn(rest, " \t"), machine->device->facts.fault_resumes_at);
}

/* Comes back unless the culprit ends an item of a console transfer. */
static void resume_after_item(Machine *machine, Span culprit) {
    const Transfer *transfer = machine->instruction->statement->transfer;
    if (!transfer || transfer->channel != CHANNEL_CONSOLE)
        return;
    array_each (item, &transfer->items) {
        if (!item->value || item->value->span.end != culprit.end)
            continue;
        bool is_last = item == &array_last(&transfer->items);
        machine->items_done = is_last ? 0 : (size_t)(item - transfer->items.items) + 1;
        resume_at(machine, machine->instruction + is_last);
    }
}

void fault_at(Machine *machine, Span culprit, const char *cause) {
    fault_defer(machine, cause);
    if (!machine->device->facts.fault_resumes_at)
        machine_stop(machine, OUTCOME_FAULT, NULL);
    resume_after_item(machine, culprit);
    const Instruction *next = machine->instruction + 1;
    const Instruction *last = &array_last(&machine->code->instructions);
    while (next < last && !next->is_boundary)
        next++;
    if (next < last && ends_statement(machine, culprit))
        resume_at(machine, next);
    machine_stop(machine, OUTCOME_FAULT, NULL);
}

typedef struct {
    Machine *machine;
    const Expression *element;
    int64_t index;
} Culprit;

static void prefer_earlier(void *context, Expression **slot, Access access) {
    (void)access;
    Culprit *culprit = context;
    const Expression *element = *slot;
    if (element->kind != EXPRESSION_ELEMENT || element->left->kind != EXPRESSION_VARIABLE ||
        element->span.start >= culprit->element->span.start)
        return;
    int64_t index = evaluate(culprit->machine, element->left);
    if (index < 0 || index >= variable_length(culprit->machine, element->variable))
        *culprit = (Culprit){culprit->machine, element, index};
}

/* Such a firmware works from left to right, which we do only for the items of a transfer. */
void fault_index(Machine *machine, const Expression *element, int64_t index) {
    Culprit culprit = {machine, element, index};
    Statement statement = *machine->instruction->statement;
    if (machine->device->facts.fault_resumes_at && !statement.transfer)
        statement_walk_expressions(&statement, prefer_earlier, &culprit);
    const Variable *array = culprit.element->variable;
    fault_at(machine, culprit.element->span,
             arena_format(machine->arena, "index %lld is outside %s, which runs from 0 to %lld",
                          (long long)culprit.index, array->name,
                          (long long)variable_length(machine, array) - 1));
}
