#include "analyzer/sharing.h"

#include "analyzer/names.h"

enum { BYTE_BITS = 8 };

static bool is_named(const Variable *variable) {
    return variable->span.source != NULL;
}

/* Whether the user's names for the two show that they are meant to overlap. */
static bool belong_together(Arena *arena, const Variable *first, const Variable *second) {
    const Variable *narrow = first->type.bits < second->type.bits ? first : second;
    return names_are_related(arena, first->name, second->name) ||
           (first->type.bits != second->type.bits && name_is_of_a_half(arena, narrow->name));
}

Manner write_manner(const Site *write) {
    const Statement *statement = write->statement;
    if (statement->kind == STATEMENT_FOR)
        return MANNER_COUNTS;
    if (statement->kind == STATEMENT_NATIVE &&
        write->expression->span.start == statement->span.start)
        return MANNER_HIDDEN;
    const Input *input = statement->kind == STATEMENT_ASSIGN ? statement->value->input : NULL;
    return input && input->kind == INPUT_ANALOG ? MANNER_MEASURES : MANNER_PLAIN;
}

bool variable_is_bare_byte(const Variable *variable) {
    return !is_named(variable) && variable->type.bits == BYTE_BITS;
}

/* Setting a bit, a byte of flags or half a word is how such overlaps are meant to be used. */
bool write_destroys(Checker *checker, const Site *write, const Variable *victim) {
    const Variable *written = write->expression->variable;
    Manner manner = write_manner(write);
    if (written->type.bits == 1 || !variables_overlap(written, victim))
        return false;
    if (manner == MANNER_HIDDEN)
        return is_named(victim) || !pin_use_is_set(&write->statement->pin);
    if (written == victim)
        return false;
    if (manner == MANNER_COUNTS && written->type.bits < victim->type.bits)
        return true;
    if (is_named(written) && is_named(victim))
        return (victim->type.bits > 1 || written->type.bits > BYTE_BITS) &&
               !belong_together(checker->arena, written, victim);
    if (manner == MANNER_MEASURES && written->bit_offset > victim->bit_offset)
        return true;
    return variable_is_bare_byte(victim) && written->type.bits > BYTE_BITS;
}

const Habits *habits_find(Checker *checker) {
    Habits *all = arena_new_many(checker->arena, Habits, checker->program->variables.count);
    array_each (site, &checker->variables) {
        const Variable *variable = site->expression->variable;
        const Statement *statement = site->statement;
        Habits *habits = &all[variable->index];
        int64_t number;
        habits->runners |= flow_runners(checker->flow, statement);
        if (site->access == ACCESS_READ)
            habits->is_read = true;
        else if (statement->kind == STATEMENT_ASSIGN &&
                 expression_mentions(statement->value, variable))
            habits->is_stepped = true;
        else if (statement->kind != STATEMENT_ASSIGN ||
                 !expression_is_constant(statement->value, &number))
            habits->is_loaded = true;
    }
    return all;
}

bool habits_expose(const Habits *habits, const Variable *written, const Variable *victim) {
    const Habits *writer = &habits[written->index], *own = &habits[victim->index];
    return is_named(written) && is_named(victim) && writer->is_read &&
           ((own->is_stepped && !own->is_loaded && written->type.bits != victim->type.bits) ||
            !(writer->runners & own->runners));
}
