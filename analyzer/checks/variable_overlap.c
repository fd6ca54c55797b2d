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

enum { MOST_FACTS = 64, SHARED_LETTERS = 3 };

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

/* Whether both have names of the user's that do not belong together. */
static bool are_strangers(Arena *arena, const Variable *first, const Variable *second) {
    if (!first->span.source || !second->span.source || first->type.bits == second->type.bits)
        return false;
    const Variable *narrow = first->type.bits < second->type.bits ? first : second;
    return !share_letters(arena_lower(arena, first->name), arena_lower(arena, second->name)) &&
           !names_a_half(arena_lower(arena, narrow->name));
}

static bool is_hidden(const Site *write) {
    Span span = write->expression->span;
    return write->statement->kind == STATEMENT_NATIVE && span.start == write->statement->span.start;
}

static bool is_part(const Variable *variable) {
    return variable->base && !variable->length && variable->type.bits > 1;
}

static bool destroys(Checker *checker, const Site *write, const Variable *victim) {
    const Variable *written = write->expression->variable;
    if (written == victim || !variables_overlap(written, victim))
        return false;
    if (is_hidden(write))
        return victim->span.source != NULL;
    if (write->statement->kind == STATEMENT_FOR && written->type.bits < victim->type.bits)
        return true;
    return are_strangers(checker->arena, written, victim);
}

/* ---- The tracks ---- */

static uint64_t victims_overlapping(const Overlaps *overlaps, const Variable *variable) {
    uint64_t bits = 0;
    for (size_t index = 0; variable->base && index < overlaps->victims.count; index++)
        bits |= (uint64_t)variables_overlap(variable, overlaps->victims.items[index]) << index;
    return bits;
}

/* Fact n: victim n may hold something other than a value stored under its own name. */
static Effect foreign_effect(void *context, const Statement *statement) {
    const Overlaps *overlaps = context;
    Effect effect = EFFECT_NONE;
    array_each (use, &graph_node(overlaps->checker->flow->graph, statement)->uses) {
        uint64_t touched =
            use->access == ACCESS_WRITE ? overlaps->victims_of[use->variable->index] : 0;
        for (size_t index = 0; touched >> index && index < MOST_FACTS - 1; index++) {
            uint64_t bit = touched & (uint64_t)1 << index;
            if (bit && overlaps->victims.items[index] == use->variable)
                effect = (Effect){effect.sets & ~bit, effect.passes & ~bit};
            else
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
                     blow->write->expression->variable != use->variable &&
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
    enum { PLAIN = 1, COUNTING = 2, HIDDEN = 4 };
    uint8_t *seen = arena_new_many(checker->arena, uint8_t, checker->program->variables.count);
    SiteList writes = {0}; /* one of each manner for each variable */
    array_each (site, &checker->variables) {
        const Variable *variable = site->expression->variable;
        uint8_t manner = is_hidden(site)                          ? HIDDEN
                         : site->statement->kind == STATEMENT_FOR ? COUNTING
                                                                  : PLAIN;
        if (site->access != ACCESS_WRITE || !is_part(variable) || seen[variable->index] & manner)
            continue;
        seen[variable->index] |= manner;
        if (writes.count < (size_t)MOST_FACTS * 8)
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
                flow_live_after(checker->flow, site->statement, victim))
                array_push(checker->arena, &overlaps->blows, (Blow){site, victim});
        }
    }
}

static void report(Checker *checker, const Blow *blow, const Site *read) {
    const Variable *written = blow->write->expression->variable;
    Diagnostic *finding = checker_report(
        checker, "variable-overlap", site_span(blow->write),
        "%s writes '%s', which shares its storage with '%s' while that value is still needed; move "
        "one of them to a free variable",
        is_hidden(blow->write) ? statement_title(blow->write->statement) : "this", written->name,
        blow->victim->name);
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
