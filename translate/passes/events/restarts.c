/* A restart becomes a jump to the top. A restart of the whole chip first clears the variables. */
#include "analyzer/flow/flow.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/effects.h"
#include "translate/passes/events/events.h"

typedef struct {
    Translation *translation;
    Label *top, *reset;
    bool *is_written; /* by Variable.index */
} Restarts;

static void note_write(void *is_written, const Variable *variable, const Expression *index,
                       Access access) {
    (void)index;
    ((bool *)is_written)[variable->index] |= access != ACCESS_READ;
}

static void note_writes(void *is_written, Statement *statement) {
    statement_each_use(statement, note_write, is_written);
}

static void add_reset(Restarts *restarts, Builder out) {
    Program *program = restarts->translation->program;
    build_label(out, restarts->reset);
    array_each (item, &program->variables) {
        Variable *variable = *item;
        if (!restarts->is_written[variable->index] ||
            variable_root(variable)->memory == MEMORY_PERSISTENT ||
            !flow_is_live_at_start(translation_flow(restarts->translation), variable))
            continue;
        if (variable->length)
            build_statement(out, STATEMENT_CLEAR)->variable = variable;
        else
            build_set(out, variable, variable->initial.count ? variable->initial.items[0] : 0);
    }
    array_each (handler, &program->handlers)
        build_statement(out, STATEMENT_DISARM)->handler = *handler;
    build_goto(out, restarts->top);
}

static void replace_restart(void *context, Statement *statement, Builder out) {
    Restarts *restarts = context;
    build_keep(out, statement);
    if (statement->kind != STATEMENT_RESTART)
        return;
    bool is_reset = !statement->value;
    statement_reset(statement, STATEMENT_GOTO);
    statement->label = restarts->top;
    if (!is_reset)
        return;
    translation_remark(restarts->translation, statement->span, STATUS_ADAPTED,
                       "the program starts again with cleared variables, but the pins stay as "
                       "they are");
    translation_allow(restarts->translation, ADAPTATION_LEFT_OUT, 0);
    if (!restarts->reset) {
        restarts->reset = label_new_generated(out.program, "start_again");
        add_reset(restarts, builder_into(out, &restarts->translation->new_helpers));
    }
    statement->label = restarts->reset;
}

void replace_restarts(Translation *translation) {
    Program *program = translation->program;
    if (!block_has(&program->body, STATEMENT_RESTART))
        return;
    flow_prepare(translation_flow(translation), FLOW_LIVENESS);
    Restarts restarts = {translation, label_new_generated(program, "top"), NULL,
                         arena_new_many(program->arena, bool, program->variables.count)};
    block_walk(&program->body, note_writes, restarts.is_written);
    block_rebuild(program, &program->body, replace_restart, &restarts);
    Block start = {0};
    build_label((Builder){program, NULL, &start}, restarts.top);
    block_prepend(program, &program->body, start);
}
