/* Checks a resolved program as a whole: tasks, the interrupt handler and the slot. */
#include "frontend/picaxe/resolve/resolver.h"

#include <inttypes.h>

static PicaxeSymbol *label_named(Resolver *resolver, const char *name) {
    const Word *word = map_get(&resolver->tokens->words, name);
    PicaxeSymbol *symbol = word ? meaning_of(resolver, word)->symbol : NULL;
    return symbol && symbol->meaning.kind == PICAXE_LABEL ? symbol : NULL;
}

static bool part_has_task(const Resolver *resolver, const Device *device, const void *task) {
    (void)resolver;
    return *(const int *)task < device->limits.task_count;
}

/* Tasks are numbered without gaps; on a part without tasks, start1 is a label like any other. */
static void find_tasks(Resolver *resolver) {
    int64_t limit = resolver->device->limits.task_count;
    for (int task = 1;; task++) {
        PicaxeSymbol *label = label_named(resolver, arena_format(resolver->arena, "start%d", task));
        if (!label)
            return;
        if (limit <= 1) {
            resolver->misfits += !label->uses.count;
            return;
        }
        if (task >= limit && label->uses.count)
            return;
        if (task >= limit) {
            names_report_unsupported(resolver, label->span,
                                     arena_format(resolver->arena, "a task %d", task),
                                     part_has_task, &task);
            return;
        }
        label->is_entry = true;
        array_push(resolver->arena, &resolver->program->tasks, label);
    }
}

static void check_task(Resolver *resolver, const PicaxeStatement *statement) {
    const PicaxeOperand *task = picaxe_operand(statement, "task");
    if (!task || resolver->may_lack_names)
        return;
    int64_t needed = task->kind == PICAXE_CONSTANT && task->value ? task->value : 1;
    if (needed > (int64_t)resolver->program->tasks.count)
        diagnostics_add(resolver->diagnostics, "undefined-name", statement->span,
                        "%s needs a parallel task that starts at the label 'start%" PRId64 ":'",
                        statement->keyword, needed);
}

static void check_statement(Resolver *resolver, PicaxeStatement *statement) {
    const PicaxeProgram *program = resolver->program;
    if (statement->is_broken || !statement->command)
        return;
    if (program->tasks.count && picaxe_syntax(statement->command)->single_task) {
        Diagnostic *finding = diagnostics_add(
            resolver->diagnostics, "unsupported-on-device", statement->span,
            "%s is not allowed in a program with parallel tasks", statement->keyword);
        diagnostic_relate(resolver->arena, finding, program->tasks.items[0]->span,
                          "a second task starts here");
    }
    check_task(resolver, statement);
    if (!program->interrupt && string_starts_with(statement->action, "interrupt-")) {
        statement->is_broken = true;
        if (!resolver->may_lack_names)
            diagnostics_add(resolver->diagnostics, "missing-handler", statement->span,
                            "%s needs a subroutine that starts at the label 'interrupt:'",
                            statement->keyword)
                ->severity = SEVERITY_ERROR;
    }
}

static void check_slot(Resolver *resolver) {
    const PicaxeDirective *slot = picaxe_directive(&resolver->program->directives, "slot");
    int64_t number, count = resolver->device->limits.slot_count;
    int64_t first_external =
        picaxe_compiler(resolver->rules, resolver->device)->first_external_slot;
    Radix radix;
    if (!slot || !picaxe_parse_number(slot->argument, &number, &radix))
        return;
    if (number >= count && (!first_external || number < first_external))
        diagnostics_add(resolver->diagnostics, "argument-range", slot->span,
                        "the %s has %" PRId64 " program slot%s, counted from 0",
                        resolver->device->title, count, plural((size_t)count));
}

void lint_program(Resolver *resolver) {
    PicaxeSymbol *first_task = label_named(resolver, "start0");
    PicaxeSymbol *handler = resolver->program->interrupt = label_named(resolver, "interrupt");
    if (first_task)
        first_task->is_entry = true;
    if (handler)
        handler->is_entry = true;
    find_tasks(resolver);
    array_each (statement, &resolver->program->statements)
        check_statement(resolver, statement);
    check_slot(resolver);
}
