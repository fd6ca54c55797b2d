/*
 * variable-overlap, where variables are slices of a memory: a value is stored under a name, a write
 * to a fixed address lands in it, and the name is read again.
 */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/track.h"
#include "analyzer/names.h"

enum { MOST_POKES = 64 };

typedef struct {
    const Site *write;
    const Variable *victim;
    int64_t address;
} Poke;

typedef struct {
    Checker *checker;
    ARRAY(Poke) pokes;
    const Track *unset;
} Pokes;

/* An address that is named after the variable, or a value made from it, shows that it is meant. */
static bool is_meant(Checker *checker, const Site *write, const Variable *victim) {
    const Constant *name = write->expression->left->constant;
    const Expression *value = write->statement->value;
    return (name && names_are_related(checker->arena, name->name, victim->name)) ||
           (value && expression_mentions(value, victim));
}

static void add_pokes(Pokes *pokes, const Site *write, int64_t address) {
    Checker *checker = pokes->checker;
    const Variable *memory = write->expression->variable;
    CellExtent extent = elements_extent(memory, range_of(address, address));
    array_each (each, &checker->program->variables) {
        const Variable *victim = *each;
        if (victim->base == memory && victim->span.source && pokes->pokes.count < MOST_POKES &&
            extents_overlap(extent, variable_extent(victim)) && !is_meant(checker, write, victim))
            array_push(checker->arena, &pokes->pokes, (Poke){write, victim, address});
    }
}

/* Fact n: the victim of poke n may not have been written by name yet. */
static TrackEffect naming_effect(void *context, const Statement *statement) {
    const Pokes *pokes = context;
    TrackEffect effect = EFFECT_NONE;
    array_each (use, &graph_node(pokes->checker->flow->graph, statement)->uses)
        for (size_t index = 0; use->access == ACCESS_WRITE && index < pokes->pokes.count; index++)
            if (use->variable == pokes->pokes.items[index].victim)
                effect.passes &= ~((uint64_t)1 << index);
    return effect;
}

/* Fact n: poke n has hit a value, and its victim has not been written by any name since. */
static TrackEffect poking_effect(void *context, const Statement *statement) {
    const Pokes *pokes = context;
    TrackEffect effect = EFFECT_NONE;
    array_each (use, &graph_node(pokes->checker->flow->graph, statement)->uses) {
        for (size_t index = 0; use->access == ACCESS_WRITE && index < pokes->pokes.count; index++) {
            const Poke *poke = &pokes->pokes.items[index];
            uint64_t bit = (uint64_t)1 << index;
            if (use->place == poke->write->expression)
                effect.sets |= bit & ~track_at(pokes->unset, statement);
            else if (use->variable->base && variables_overlap(use->variable, poke->victim))
                effect.passes &= ~bit;
        }
    }
    return effect;
}

static void report_reads(Pokes *pokes, const Track *struck) {
    Checker *checker = pokes->checker;
    Map reported = {0};
    array_each (site, &checker->variables) {
        uint64_t hits = site->access == ACCESS_READ ? track_at(struck, site->statement) : 0;
        for (size_t index = 0; hits && index < pokes->pokes.count; index++) {
            const Poke *poke = &pokes->pokes.items[index];
            const Variable *victim = poke->victim;
            if (!(hits >> index & 1) || victim != site->expression->variable ||
                map_get_pointer(&reported, victim))
                continue;
            map_put_pointer(checker->arena, &reported, victim, (void *)poke);
            Diagnostic *finding = checker_report(
                checker, "variable-overlap", site_span(poke->write),
                "%s writes address %" PRId64 ", which holds '%s', while that value is still "
                "needed; use an address above the variables",
                statement_title(poke->write->statement), poke->address, victim->name);
            checker_relate(checker, finding, site_span(site), "the spoilt value is read here");
            checker_relate(checker, finding, victim->span, "it is declared here");
        }
    }
}

static void check_pokes(Checker *checker) {
    Pokes pokes = {.checker = checker};
    array_each (site, &checker->elements) {
        const Variable *memory = site->expression->variable;
        int64_t address;
        if (site->access == ACCESS_WRITE && memory->memory == MEMORY_RAM &&
            expression_is_constant(site->expression->left, &address) && address >= 0 &&
            address < memory->length && flow_may_run(checker->flow, site->statement))
            add_pokes(&pokes, site, address);
    }
    if (!pokes.pokes.count)
        return;
    pokes.unset = track_new(checker->flow, naming_effect, &pokes, UINT64_MAX);
    report_reads(&pokes, track_new(checker->flow, poking_effect, &pokes, 0));
}

const Check poked_variable_check = {check_pokes, .needs_whole_program = true,
                                    .depends_on_part = true};
