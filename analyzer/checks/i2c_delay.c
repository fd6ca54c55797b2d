/* i2c-write-delay: an i2c EEPROM is used again before it has stored what it was sent. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"
#include "analyzer/flow/timing.h"
#include "analyzer/flow/track.h"

/* The addresses and the write time that serial EEPROMs have in common. */
enum { FIRST_EEPROM = 0x50, LAST_EEPROM = 0x57, LOCATION_BYTES = 2, WRITE_US = 5000 };
enum { MOST_STEPS = 64, OTHER_CHIP = 1 };

typedef struct {
    Checker *checker;
    const Track *chips;   /* whether a chip other than an EEPROM may be the one set up */
    const FlowNode *home; /* of the write */
    int steps;
} Search;

static bool is_i2c(const Statement *statement) {
    return statement->transfer && statement->transfer->channel == CHANNEL_I2C;
}

static bool is_eeprom_address(Checker *checker, const Expression *address) {
    Range range = checker_range(checker, address);
    return !range_is_empty(range) && range_contains(range_of(FIRST_EEPROM, LAST_EEPROM), range);
}

static TrackEffect chip_effect(void *checker, const Statement *statement) {
    if (!is_i2c(statement) || !statement->transfer->address)
        return EFFECT_NONE;
    return (TrackEffect){is_eeprom_address(checker, statement->transfer->address) ? 0 : OTHER_CHIP,
                         0};
}

static bool talks_to_eeprom(const Search *search, const Statement *statement) {
    if (!is_i2c(statement) || statement->kind == STATEMENT_SET_UP)
        return false;
    return statement->transfer->address
               ? is_eeprom_address(search->checker, statement->transfer->address)
               : !track_at(search->chips, statement);
}

/* Where one transaction spans several statements, only the start of the next can be too soon. */
static bool addresses_eeprom(const Search *search, const Statement *statement) {
    if (!statement_has_trait(statement, "spans-statements"))
        return talks_to_eeprom(search, statement);
    return statement->kind == STATEMENT_SET_UP && statement->transfer->address &&
           is_eeprom_address(search->checker, statement->transfer->address);
}

/* The calls that the search has entered, innermost first. */
typedef struct Entered {
    const FlowNode *call;
    const struct Entered *outer;
} Entered;

static const Statement *early_use_after(Search *search, const FlowNode *node,
                                        const Entered *entered, double elapsed);

static const Statement *early_use_from(Search *search, const FlowNode *node, const Entered *entered,
                                       double elapsed) {
    if (!node || ++search->steps > MOST_STEPS)
        return NULL;
    if (addresses_eeprom(search, node->statement))
        return node->statement;
    if (node->kind != NODE_RESUME)
        elapsed += flow_duration(search->checker->flow, node->statement).most;
    return elapsed < WRITE_US ? early_use_after(search, node, entered, elapsed) : NULL;
}

/* The first use of the EEPROM that surely comes too soon on its path; NULL if there is none. */
static const Statement *early_use_after(Search *search, const FlowNode *node,
                                        const Entered *entered, double elapsed) {
    if (node->kind == NODE_CALL)
        return early_use_from(search, node->callee, &(Entered){node, entered}, elapsed);
    if (node->is_return && entered)
        return early_use_from(search, entered->call->partner, entered->outer, elapsed);
    const Statement *use = NULL;
    array_each (edge, &node->edges)
        if (!use && edge->may_be_taken)
            use = early_use_from(search, edge->to, entered, elapsed);
    if (node->is_return && node->procedure)
        array_each (call, &node->procedure->calls)
            if (!use && ((*call)->callee == search->home || node->procedure->calls.count == 1))
                use = early_use_from(search, (*call)->partner, NULL, elapsed);
    return use;
}

/* A send without data picks the location of a read, and one that opens with text is a command. */
static bool stores_data(const Search *search, const Statement *send) {
    const ItemList *items = &send->transfer->items;
    return talks_to_eeprom(search, send) &&
           (send->transfer->location
                ? items->count > 0
                : items->count > LOCATION_BYTES && items->items[0].kind != ITEM_TEXT);
}

/* A busy chip reads as all ones, so a program may read until it gets something else. */
static bool is_polling(Checker *checker, const Statement *use) {
    const FlowNode *node = graph_node(checker->flow->graph, use);
    if (use->kind != STATEMENT_RECEIVE || !flow_node_repeats(checker->flow, node))
        return false;
    const Statement *next = node->edges.items[0].to->statement;
    const Expression *test = next->until ? next->until : next->condition;
    while (test && test->left && test->left->left)
        test = test->left;
    int64_t number;
    return test && expression_is_constant(test->right, &number) && number == UINT8_MAX;
}

static void check_writes(Checker *checker) {
    Search search = {.checker = checker};
    array_each (send, &checker->of_kind[STATEMENT_SEND]) {
        if (!is_i2c(*send) || !flow_may_run(checker->flow, *send))
            continue;
        if (!search.chips)
            search.chips = track_new(checker->flow, chip_effect, checker, OTHER_CHIP);
        search.steps = 0;
        const FlowNode *node = graph_node(checker->flow->graph, *send);
        search.home = node->home;
        const Statement *use =
            stores_data(&search, *send) ? early_use_after(&search, node, NULL, 0) : NULL;
        if (!use || is_polling(checker, use))
            continue;
        Diagnostic *finding =
            checker_report(checker, "i2c-write-delay", (*send)->span,
                           "the EEPROM takes %s to store this and answers nothing meanwhile, but "
                           "is used again sooner; pause after the write",
                           units_time_text(checker->arena, WRITE_US));
        checker_relate(checker, finding, use->span, "used again here");
    }
}

const Check i2c_delay_check = {check_writes, .needs_whole_program = true};
