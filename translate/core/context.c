#include "translate/core/context.h"

#include "program/dump.h"
#include "program/refusal.h"

bool target_lacks(const Translation *translation, Feature feature) {
    return set_has(translation->dialect->lacks, feature);
}

bool target_has_statement(const Translation *translation, StatementKind kind) {
    return string_list_has(&translation->dialect->statements, statement_kind_name(kind));
}

bool target_has_operator(const Translation *translation, Operator operation) {
    return translation->dialect->operators >> operation & 1;
}

bool target_interrupts(const Translation *translation) {
    return translation->program->handlers.count && target_has_statement(translation, STATEMENT_ARM);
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

void translation_limit_growth(Translation *translation) {
    Diagnostics diagnostics = {.arena = translation->arena};
    if (!translation->give_up ||
        limit_allows_growth(translation->arena, "the translation", &diagnostics))
        return;
    translation->refusal = diagnostics.refusal;
    longjmp(*translation->give_up, 1);
}
