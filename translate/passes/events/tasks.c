/*
 * Tasks on a target that has one. Each becomes a routine that runs up to its next delay, notes
 * where to go on and how long to wait, and returns. The main program calls those that are due, and
 * counts ticks. A subroutine that waits is copied into the task, and a loop that does not wait
 * yields once in each pass.
 */
#include "analyzer/flow/flow.h"
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"
#include "translate/passes/events/events.h"
#include "translate/passes/events/loops.h"
#include "translate/passes/events/ticks.h"

/* Beyond these a subroutine is called as it is, and holds up the other tasks while it waits. */
enum { DEEPEST_COPY = 8, MOST_COPIED = 3000 };

typedef struct {
    Label *entry;
    Variable *place;  /* 0 once it has ended, or the number from 1 of one of `places` */
    Variable *wait;   /* ticks until it is due */
    Variable *paused; /* NULL unless the program suspends tasks */
    LabelList places;
    Label *routine;
    bool is_woken_late; /* by a task whose turn comes after its own */
} Task;

typedef struct {
    Translation *translation;
    Program *program;
    Pieces pieces;
    bool *yields; /* by piece, through its calls */
    Ticks ticks;
    ARRAY(Task) tasks;
    Task *task; /* the one being written */
    size_t depth, copied;
} Weaver;

static bool controls_tasks(const Statement *statement) {
    return statement->kind == STATEMENT_SUSPEND || statement->kind == STATEMENT_RESUME ||
           (statement->kind == STATEMENT_RESTART && statement->value);
}

static void add_yield(Weaver *weaver, Builder out, Expression *ticks) {
    Program *program = weaver->program;
    Task *task = weaver->task;
    Label *label = label_new_generated(program, "resume");
    array_push(program->arena, &task->places, label);
    if (ticks)
        build_assign(out, task->wait, ticks);
    build_state(out, task->place, task->places.count, label);
    build_statement(out, STATEMENT_RETURN)->is_implied = true;
    build_label(out, label);
}

/* A loop without a delay gets a delay of nothing, which yields like any other. */
static void mark_busy_loops(Program *program, const Loops *loops, Block *block, bool *has_any) {
    Block output = {0};
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block_add(program, &output, block->items[index]);
        bool is_busy = statement->kind != STATEMENT_FOR && loops_is_busy(loops, block, index);
        mark_busy_loops(program, loops, &statement->body, has_any);
        mark_busy_loops(program, loops, &statement->otherwise, has_any);
        bool is_loop = statement->kind == STATEMENT_LOOP;
        if (!is_busy)
            continue;
        *has_any = true;
        Builder out = {program, statement, is_loop ? &statement->body : &output};
        build_delay(out, quantity_of(expression_number(program, 0), 1, 1));
    }
    *block = output;
}

static void add_control(Weaver *weaver, Statement *statement, Builder out) {
    Program *program = weaver->program;
    int64_t number = 0;
    bool is_known = expression_is_constant(statement->value, &number);
    array_each (task, &weaver->tasks) {
        int64_t own = task - weaver->tasks.items;
        if (!task->entry || (is_known && number != own))
            continue;
        task->is_woken_late |= task < weaver->task && statement->kind != STATEMENT_SUSPEND;
        Builder then = out;
        if (!is_known)
            then = build_if(out, expression_test(program, OPERATOR_EQUAL,
                                                 expression_copy(program, statement->value),
                                                 expression_number(program, own)));
        if (task->paused)
            build_set(then, task->paused, statement->kind == STATEMENT_SUSPEND);
        if (statement->kind == STATEMENT_RESTART) {
            build_set(then, task->place, 1);
            build_set(then, task->wait, 0);
        }
        if (task == weaver->task && statement->kind == STATEMENT_RESTART)
            build_goto(then, task->places.items[0]);
        if (task == weaver->task && statement->kind == STATEMENT_SUSPEND)
            add_yield(weaver, then, NULL);
    }
}

static void add_code(Weaver *weaver, const Label *entry, Label *after, Builder out);

static void weave_statement(void *context, Statement *statement, Builder out) {
    Weaver *weaver = context;
    bool is_copied = statement->kind == STATEMENT_CALL && weaver->depth < DEEPEST_COPY &&
                     weaver->copied < MOST_COPIED &&
                     weaver->yields[pieces_find(&weaver->pieces, statement->label)];
    bool ends = statement->kind == STATEMENT_END || statement->kind == STATEMENT_HALT;
    if (!is_copied && !ends && !controls_tasks(statement) && statement->kind != STATEMENT_DELAY) {
        build_keep(out, statement);
        return;
    }
    build_comments_of(out, statement);
    if (is_copied) {
        add_code(weaver, statement->label, label_new_generated(out.program, "returned"),
                 builder_for(out, NULL));
    } else if (ends) {
        build_set(out, weaver->task->place, 0);
        build_statement(out, STATEMENT_RETURN);
    } else if (statement->kind == STATEMENT_DELAY) {
        Quantity rest;
        Expression *ticks = ticks_count(&weaver->ticks, statement->time, &rest);
        bool is_nothing = ticks->kind == EXPRESSION_NUMBER && ticks->number == 0;
        if (rest.count)
            build_delay(out, rest);
        if (!is_nothing || !rest.count)
            add_yield(weaver, out, is_nothing ? NULL : ticks);
    } else {
        add_control(weaver, statement, out);
    }
}

static void replace_return(void *after, Statement *statement) {
    if (statement->kind != STATEMENT_RETURN)
        return;
    statement_reset(statement, after ? STATEMENT_GOTO : STATEMENT_FAULT);
    statement->label = after;
    statement->text = after ? NULL : RETURN_WITHOUT_CALL;
}

/* Appends a copy of all that jumps lead to from `entry`, whose returns lead to `after`. */
static void add_code(Weaver *weaver, const Label *entry, Label *after, Builder out) {
    Program *program = weaver->program;
    const Pieces *pieces = &weaver->pieces;
    VertexList reached = digraph_postorder(&pieces->jumps, pieces_find(pieces, entry));
    array_sort(&reached, compare_nodes);
    Map renamed = {0};
    Block copy = pieces_copy(pieces, &reached, &renamed);
    weaver->copied += after ? block_size(&copy) : 0;
    block_walk(&copy, replace_return, after);
    weaver->depth++;
    block_rebuild(program, &copy, weave_statement, weaver);
    weaver->depth--;
    build_goto(out, map_get_pointer(&renamed, entry));
    build_all(out, &copy);
    if (after)
        build_label(out, after);
}

static Label *add_task_routine(Weaver *weaver, Task *task, Builder out) {
    Program *program = weaver->program;
    weaver->task = task;
    Block code = {0};
    array_push(program->arena, &task->places, label_new_generated(program, "start"));
    build_label(builder_into(out, &code), task->places.items[0]);
    add_code(weaver, task->entry, NULL, builder_into(out, &code));
    Label *label = label_new_generated(
        program, arena_format(program->arena, "task%td", task - weaver->tasks.items));
    Statement *head = build_label(out, label);
    array_push(program->arena, &head->comments_before, "Runs one task up to its next delay.");
    build_dispatch(out, task->place, &task->places);
    build_all(out, &code);
    return label;
}

static Expression *is_due(Program *program, const Task *task) {
    Expression *due = condition_join(program, OPERATOR_LOGICAL_AND,
                                     variable_compare(program, task->place, OPERATOR_NOT_EQUAL, 0),
                                     variable_compare(program, task->wait, OPERATOR_EQUAL, 0));
    return condition_join(program, OPERATOR_LOGICAL_AND, due,
                          task->paused ? variable_compare(program, task->paused, OPERATOR_EQUAL, 0)
                                       : NULL);
}

static void add_turn(Builder out, const Task *task) {
    build_call(build_if(out, is_due(out.program, task)), task->routine, NULL);
}

static Block write_program(Weaver *weaver, bool may_end) {
    Program *program = weaver->program;
    Block body = {0}, routines = {0}, countdowns = {0};
    Statement *loop = statement_new(program, STATEMENT_LOOP, (Span){0});
    array_push(program->arena, &loop->comments_before, "The tasks take turns.");
    Builder pass = {program, NULL, &loop->body};
    Expression *have_ended = NULL;
    array_each (task, &weaver->tasks) {
        if (!task->entry)
            continue;
        build_set(builder_into(pass, &body), task->place, 1);
        task->routine = add_task_routine(weaver, task, builder_into(pass, &routines));
        add_turn(pass, task);
        build_countdown(builder_into(pass, &countdowns), task->wait);
        have_ended = condition_join(program, OPERATOR_LOGICAL_AND, have_ended,
                                    variable_compare(program, task->place, OPERATOR_EQUAL, 0));
    }
    array_each (task, &weaver->tasks)
        if (task->is_woken_late)
            add_turn(pass, task);
    if (may_end)
        build_statement(build_if(pass, have_ended), STATEMENT_END);
    ticks_add_delay(&weaver->ticks, pass);
    build_all(pass, &countdowns);
    block_add(program, &body, loop);
    block_add_all(program, &body, &routines);
    return body;
}

static void survey_pieces(Weaver *weaver) {
    const Pieces *pieces = &weaver->pieces;
    Digraph paths = pieces_with_calls(pieces), backward = digraph_reversed(&paths);
    weaver->yields = pieces_new_marks(pieces);
    for (size_t piece = 0; piece < pieces->list.count; piece++) {
        Block all = block_flatten(weaver->program->arena, &pieces->list.items[piece]);
        array_each (item, &all) {
            StatementKind kind = (*item)->kind;
            if (kind == STATEMENT_DELAY)
                ticks_admit(&weaver->ticks, (*item)->time);
            if (kind == STATEMENT_DELAY || kind == STATEMENT_END || kind == STATEMENT_HALT ||
                controls_tasks(*item))
                digraph_mark(&backward, piece, NULL, weaver->yields);
        }
    }
}

static void add_task(Weaver *weaver, Label *entry, bool may_pause) {
    Program *program = weaver->program;
    const char *name = arena_format(program->arena, "task%zu", weaver->tasks.count);
    Task task = {.entry = entry};
    task.place =
        variable_new_temporary(program, arena_format(program->arena, "%s_at", name), TYPE_BYTE);
    task.wait = variable_new_temporary(program, arena_format(program->arena, "%s_wait", name),
                                       ticks_type(&weaver->ticks));
    if (may_pause)
        task.paused = variable_new_temporary(
            program, arena_format(program->arena, "%s_paused", name), TYPE_BYTE);
    array_push(program->arena, &weaver->tasks, task);
    if (entry && entry->span.source) {
        translation_remark(weaver->translation, entry->span, STATUS_ADAPTED,
                           "the tasks take turns at delays and loops, not after every statement");
        translation_allow(weaver->translation, ADAPTATION_TASK_ORDER, 0);
        translation_allow(weaver->translation, ADAPTATION_LATE, MILLISECOND);
    }
}

/* Leaves only what the main program leads to. */
static void drop_unused_pieces(Translation *translation) {
    Program *program = translation->program;
    open_entered_blocks(translation);
    Pieces pieces = pieces_cut(program, &program->body, NULL);
    Digraph paths = pieces_with_calls(&pieces);
    bool *is_used = pieces_new_marks(&pieces);
    digraph_mark(&paths, 0, NULL, is_used);
    VertexList used = pieces_marked(&pieces, is_used);
    program->body = pieces_join(&pieces, &used);
    drop_idle_jumps(program);
}

void interleave_tasks(Translation *translation) {
    Program *program = translation->program;
    if (!program->tasks.count)
        return;
    translation->uses_state_variable = true;
    expand_tables(translation);
    Weaver weaver = {translation, program, .ticks = {.translation = translation}};
    Loops loops = loops_survey(program);
    bool has_busy_loops = false;
    translation_forget_flow(translation);
    flow_prepare(translation_flow(translation), FLOW_RANGES);
    mark_busy_loops(program, &loops, &program->body, &has_busy_loops);
    bool may_pause = block_has(&program->body, STATEMENT_SUSPEND);
    bool may_end =
        block_has(&program->body, STATEMENT_END) && !block_has(&program->body, STATEMENT_HALT);
    open_entered_blocks(translation);
    weaver.pieces = pieces_cut(program, &program->body, NULL);
    survey_pieces(&weaver);
    if (has_busy_loops || !weaver.ticks.milliseconds)
        ticks_admit_milliseconds(&weaver.ticks, 1);
    add_task(&weaver, pieces_label(&weaver.pieces, 0), may_pause);
    array_each (entry, &program->tasks)
        add_task(&weaver, *entry, may_pause);

    Block subroutines = pieces_join_all(&weaver.pieces);
    program->body = write_program(&weaver, may_end);
    block_add_all(program, &program->body, &subroutines);
    program->tasks.count = 0;
    drop_unused_pieces(translation);
}
