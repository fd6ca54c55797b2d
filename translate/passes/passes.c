#include "translate/passes/passes.h"

#include "program/dump.h"

bool target_lacks(const Translation *translation, Feature feature) {
    return set_has(translation->options.target->dialect->lacks, feature);
}

bool target_has_statement(const Translation *translation, StatementKind kind) {
    return string_list_has(&translation->options.target->dialect->statements,
                           statement_kind_name(kind));
}

bool target_has_operator(const Translation *translation, Operator operation) {
    return translation->options.target->dialect->operators >> operation & 1;
}

Label *translation_find_helper(const Translation *translation, const char *name) {
    return map_get(&translation->helpers, name);
}

Statement *translation_add_helper(Translation *translation, const char *name, const char *purpose) {
    Program *program = translation->program;
    Statement *helper = statement_new(program, STATEMENT_ROUTINE, (Span){0});
    helper->label = label_new_generated(program, name);
    helper->label->routine = routine_new(program, helper->label);
    if (purpose)
        array_push(program->arena, &helper->comments_before, purpose);
    map_put(program->arena, &translation->helpers, name, helper->label);
    return block_add(program, &translation->new_helpers, helper);
}

void translation_join_helpers(Translation *translation) {
    block_add_all(translation->program, &translation->program->body, &translation->new_helpers);
    translation->new_helpers = (Block){0};
}

void statement_move_comments(Program *program, Statement *from, Statement *to) {
    if (from == to)
        return;
    StringList lines = {0};
    array_each (line, &from->comments_before)
        array_push(program->arena, &lines, *line);
    if (from->comment && to->comment)
        array_push(program->arena, &lines, from->comment);
    else if (from->comment)
        to->comment = from->comment;
    array_each (line, &to->comments_before)
        array_push(program->arena, &lines, *line);
    to->comments_before = lines;
    from->comments_before = (StringList){0};
    from->comment = NULL;
}

static Statement *break_if(Program *program, Statement *loop, Span span, Expression *condition) {
    Statement *leave = statement_derive(program, STATEMENT_BREAK, loop);
    leave->loop = loop;
    leave->span = span.source ? span : loop->span;
    return statement_if(program, leave, condition, leave);
}

void loop_open_tests(Program *program, Statement *loop) {
    Block body = {0};
    if (loop->condition)
        block_add(program, &body,
                  break_if(program, loop, loop->span, expression_negate(program, loop->condition)));
    block_add_all(program, &body, &loop->body);
    if (loop->until)
        block_add(program, &body, break_if(program, loop, loop->end_span, loop->until));
    loop->body = body;
    loop->condition = loop->until = NULL;
}
