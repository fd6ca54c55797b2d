/*
 * variable-overlap: a value is stored under one name, a write under another name lands in the same
 * bytes, and the first name is read again.
 *
 * Two tracks find this. The first tells where a name surely holds a value of its own. Writes that
 * hit such a value are the facts of the second, and last until that name is written anew.
 */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"

#include <string.h>

enum { MOST_FACTS = 64, SHARED_LETTERS = 3, BYTE_BITS = 8, MOST_WRITERS = 512 };

typedef struct {
    const Site *write;
    const Variable *victim;
} Blow;

typedef struct {
    Checker *checker;
    ARRAY(const Variable *) victims;
    uint64_t *victims_of; /* by variable: those that a write to it may destroy */
    ARRAY(Blow) blows;
} Overlaps;

static bool share_letters(const char *first, const char *second) {
    for (; strlen(first) >= SHARED_LETTERS; first++)
        for (const char *at = second; *at; at++)
            if (strncmp(first, at, SHARED_LETTERS) == 0)
                return true;
    return false;
}

static bool names_a_half(const char *name) {
    static const char *const words[] = {"hi", "lo", "msb", "lsb", "byte", "upper"};
    for (size_t index = 0; index < COUNT_OF(words); index++)
        if (strstr(name, words[index]))
            return true;
    return string_ends_with(name, "h") || string_ends_with(name, "l");
}

static bool is_named(const Variable *variable) {
    return variable->span.source != NULL;
}

/* Whether the user's names for the two show that they are meant to overlap. */
static bool belong_together(Arena *arena, const Variable *first, const Variable *second) {
    const Variable *narrow = first->type.bits < second->type.bits ? first : second;
    return share_letters(arena_lower(arena, first->name), arena_lower(arena, second->name)) ||
           (first->type.bits != second->type.bits &&
            names_a_half(arena_lower(arena, narrow->name)));
}

typedef enum { MANNER_PLAIN = 1, MANNER_COUNTS = 2, MANNER_MEASURES = 4, MANNER_HIDDEN = 8 } Manner;

static Manner manner_of(const Site *write) {
    const Statement *statement = write->statement;
    if (statement->kind == STATEMENT_FOR)
        return MANNER_COUNTS;
    if (statement->kind == STATEMENT_NATIVE &&
        write->expression->span.start == statement->span.start)
        return MANNER_HIDDEN;
    const Input *input = statement->kind == STATEMENT_ASSIGN ? statement->value->input : NULL;
    return input && input->kind == INPUT_ANALOG ? MANNER_MEASURES : MANNER_PLAIN;
}

static bool is_part(const Variable *variable) {
    return variable->base && !variable->length;
}

/* A byte that is known only by its place in a word, and so may well be used as a half of it. */
static bool is_bare_byte(const Variable *variable) {
    return !is_named(variable) && variable->type.bits == BYTE_BITS;
}

/* Setting a bit, a byte of flags or one half of a word is how such overlaps are meant to be used.
 */
static bool destroys(Checker *checker, const Site *write, const Variable *victim) {
    const Variable *written = write->expression->variable;
    Manner manner = manner_of(write);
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
    return is_bare_byte(victim) && written->type.bits > BYTE_BITS;
}

/* ---- The tracks ---- */

static uint64_t victims_overlapping(const Overlaps *overlaps, const Variable *variable) {
    uint64_t bits = 0;
    for (size_t index = 0; variable->base && index < overlaps->victims.count; index++)
        bits |= (uint64_t)variables_overlap(variable, overlaps->victims.items[index]) << index;
    return bits;
}

/* A bare byte's value counts only until it is first used, and not if it is just cleared. */
static bool gives_own_value(const Statement *statement, const Use *use, const Variable *victim) {
    int64_t value;
    bool clears = statement->kind == STATEMENT_ASSIGN &&
                  expression_is_constant(statement->value, &value) && value == 0;
    return use->access == ACCESS_WRITE && use->variable == victim &&
           !(clears && is_bare_byte(victim));
}

/* Fact n: victim n may hold something other than a value of its own. */
static Effect foreign_effect(void *context, const Statement *statement) {
    const Overlaps *overlaps = context;
    Effect effect = EFFECT_NONE;
    array_each (use, &graph_node(overlaps->checker->flow->graph, statement)->uses) {
        uint64_t touched = overlaps->victims_of[use->variable->index];
        for (size_t index = 0; touched >> index; index++) {
            const Variable *victim = overlaps->victims.items[index];
            uint64_t bit = touched & (uint64_t)1 << index;
            if (gives_own_value(statement, use, victim))
                effect = (Effect){effect.sets & ~bit, effect.passes & ~bit};
            else if (use->access == ACCESS_WRITE || is_bare_byte(victim))
                effect.sets |= bit;
        }
    }
    return effect;
}

/* Fact n: blow n has struck, and its victim has not been written since. */
static Effect blow_effect(void *context, const Statement *statement) {
    const Overlaps *overlaps = context;
    Effect effect = EFFECT_NONE;
    array_each (use, &graph_node(overlaps->checker->flow->graph, statement)->uses) {
        if (use->access != ACCESS_WRITE || !overlaps->victims_of[use->variable->index])
            continue;
        for (size_t index = 0; index < overlaps->blows.count; index++) {
            const Blow *blow = &overlaps->blows.items[index];
            if (blow->write->expression == use->place)
                effect.sets |= (uint64_t)1 << index;
            else if (blow->write->statement != statement &&
                     (blow->write->expression->variable != use->variable ||
                      blow->victim == use->variable) &&
                     variables_overlap(blow->victim, use->variable))
                effect.passes &= ~((uint64_t)1 << index);
        }
    }
    return effect;
}

/* ---- Finding victims and blows ---- */

static bool is_threatened(Checker *checker, const SiteList *writes, const Variable *variable) {
    array_each (write, writes)
        if (destroys(checker, write, variable))
            return true;
    return false;
}

static void find_victims(Overlaps *overlaps) {
    Checker *checker = overlaps->checker;
    uint8_t *seen = arena_new_many(checker->arena, uint8_t, checker->program->variables.count);
    SiteList writes = {0}; /* one of each manner for each variable */
    array_each (site, &checker->variables) {
        const Variable *variable = site->expression->variable;
        uint8_t manner = (uint8_t)manner_of(site);
        if (site->access != ACCESS_WRITE || !is_part(variable) || seen[variable->index] & manner)
            continue;
        seen[variable->index] |= manner;
        if (writes.count < MOST_WRITERS)
            array_push(checker->arena, &writes, *site);
    }
    array_each (write, &writes) {
        const Variable *variable = write->expression->variable;
        if (seen[variable->index] && overlaps->victims.count < MOST_FACTS - 1 &&
            is_threatened(checker, &writes, variable))
            array_push(checker->arena, &overlaps->victims, variable);
        seen[variable->index] = 0;
    }
}

static bool works_from(Checker *checker, const Statement *statement, const Variable *variable) {
    array_each (use, &graph_node(checker->flow->graph, statement)->uses)
        if (use->access == ACCESS_READ && variables_overlap(use->variable, variable))
            return true;
    return false;
}

static void find_blows(Overlaps *overlaps) {
    Checker *checker = overlaps->checker;
    const Track *foreign = track_new(checker->flow, foreign_effect, overlaps, UINT64_MAX);
    array_each (site, &checker->variables) {
        const Variable *written = site->expression->variable;
        if (site->access != ACCESS_WRITE || !is_part(written) ||
            !flow_may_run(checker->flow, site->statement))
            continue;
        uint64_t exposed =
            overlaps->victims_of[written->index] & ~track_at(foreign, site->statement);
        for (size_t index = 0; exposed >> index; index++) {
            const Variable *victim = overlaps->victims.items[index];
            if (exposed >> index & 1 && overlaps->blows.count < MOST_FACTS &&
                destroys(checker, site, victim) &&
                !(is_bare_byte(victim) && works_from(checker, site->statement, victim)) &&
                flow_live_after(checker->flow, site->statement, victim))
                array_push(checker->arena, &overlaps->blows, (Blow){site, victim});
        }
    }
}

static void report(Checker *checker, const Blow *blow, const Site *read) {
    const Variable *written = blow->write->expression->variable;
    const char *writer =
        manner_of(blow->write) == MANNER_HIDDEN ? statement_title(blow->write->statement) : "this";
    const char *sharing = written == blow->victim
                              ? ""
                              : arena_format(checker->arena, ", which shares its storage with '%s'",
                                             blow->victim->name);
    Diagnostic *finding = checker_report(
        checker, "variable-overlap", site_span(blow->write),
        "%s writes '%s'%s while that value is still needed; move %s to a free variable", writer,
        written->name, sharing, *sharing ? "one of them" : "it");
    checker_relate(checker, finding, site_span(read), "the spoilt value is read here");
    checker_relate(checker, finding, blow->victim->span, "one is declared here");
    checker_relate(checker, finding, written->span, "the other is declared here");
}

static void check_overlaps(Checker *checker) {
    Overlaps overlaps = {.checker = checker};
    find_victims(&overlaps);
    if (!overlaps.victims.count)
        return;
    overlaps.victims_of =
        arena_new_many(checker->arena, uint64_t, checker->program->variables.count);
    array_each (variable, &checker->program->variables)
        overlaps.victims_of[(*variable)->index] = victims_overlapping(&overlaps, *variable);
    find_blows(&overlaps);
    if (!overlaps.blows.count)
        return;
    const Track *struck = track_new(checker->flow, blow_effect, &overlaps, 0);
    uint64_t reported = 0;
    array_each (site, &checker->variables) {
        uint64_t blows = site->access == ACCESS_READ ? track_at(struck, site->statement) : 0;
        for (size_t index = 0; blows && index < overlaps.blows.count; index++) {
            if (!((blows & ~reported) >> index & 1) ||
                overlaps.blows.items[index].victim != site->expression->variable)
                continue;
            reported |= (uint64_t)1 << index;
            report(checker, &overlaps.blows.items[index], site);
        }
    }
}

const Check variable_overlap_check = {check_overlaps, .needs_whole_program = true};
