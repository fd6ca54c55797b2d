#include "tests/faults/plant.h"

#include "program/build.h"
#include "program/dump.h"
#include "program/walk.h"
#include "simulator/stimulus.h"

/* A place for a fault: an expression, a text, a pin, or a position in a block. */
typedef struct {
    Statement *statement;
    Expression **slot;
    Item *text;
    PinUse *pin;
    Block *block;
    size_t start, middle, end; /* the first statement ends at `middle`, a second one at `end` */
} Site;

typedef struct {
    Program *program;
    uint64_t *random;
    Statement *statement; /* the one being searched */
    ARRAY(Site) sites[FAULT_KIND_COUNT];
} Planter;

static const Operator slips[][2] = {
    {OPERATOR_ADD, OPERATOR_SUBTRACT},
    {OPERATOR_MULTIPLY, OPERATOR_ADD},
    {OPERATOR_MULTIPLY_HIGH, OPERATOR_MULTIPLY},
    {OPERATOR_DIVIDE, OPERATOR_REMAINDER},
    {OPERATOR_AND, OPERATOR_OR},
    {OPERATOR_XOR, OPERATOR_OR},
    {OPERATOR_SHIFT_LEFT, OPERATOR_SHIFT_RIGHT},
    {OPERATOR_SMALLER, OPERATOR_LARGER},
    {OPERATOR_EQUAL, OPERATOR_NOT_EQUAL},
    {OPERATOR_LESS, OPERATOR_LESS_OR_EQUAL},
    {OPERATOR_GREATER, OPERATOR_GREATER_OR_EQUAL},
    {OPERATOR_LOGICAL_AND, OPERATOR_LOGICAL_OR},
    {OPERATOR_NEGATE, OPERATOR_COMPLEMENT},
};

size_t random_below(uint64_t *random, size_t limit) {
    return (size_t)(random_next(random) % limit);
}

/* OPERATOR_COUNT if it has none. */
static Operator slip_of(Operator operation) {
    for (size_t index = 0; index < COUNT_OF(slips); index++)
        for (size_t side = 0; side < 2; side++)
            if (slips[index][side] == operation)
                return slips[index][1 - side];
    return OPERATOR_COUNT;
}

/* ---- Finding places ---- */

static void add_site(Planter *planter, FaultKind kind, Site site) {
    site.statement = planter->statement;
    array_push(planter->program->arena, &planter->sites[kind], site);
}

static bool only_computes(const Statement *statement) {
    StatementKind kind = statement->kind;
    return kind == STATEMENT_ASSIGN || kind == STATEMENT_IF || kind == STATEMENT_LOOP ||
           kind == STATEMENT_FOR || kind == STATEMENT_RETURN || kind == STATEMENT_GOTO_TABLE ||
           kind == STATEMENT_CALL_TABLE || kind == STATEMENT_ARM;
}

static void search_expression(void *context, Expression **slot, Access access) {
    Planter *planter = context;
    Expression *expression = *slot;
    (void)access;
    if (expression->kind == EXPRESSION_OPERATION &&
        slip_of(expression->operation) != OPERATOR_COUNT)
        add_site(planter, FAULT_OPERATOR, (Site){.slot = slot});
    if (expression->kind == EXPRESSION_NUMBER && only_computes(planter->statement))
        add_site(planter, FAULT_CONSTANT, (Site){.slot = slot});
    if (expression->kind == EXPRESSION_INPUT && expression->input->pin.fixed)
        add_site(planter, FAULT_PIN, (Site){.pin = &expression->input->pin});
}

static void search_argument(void *context, Expression **slot, Access access) {
    Planter *planter = context;
    Statement *statement = planter->statement;
    bool is_array = (*slot)->kind == EXPRESSION_VARIABLE && (*slot)->variable->length;
    /* The model allows only certain numbers in these places. */
    bool is_fixed = statement->kind == STATEMENT_SET_CLOCK || slot == &statement->step;
    if (access == ACCESS_READ && !is_array && !is_fixed)
        add_site(planter, slot == &statement->time.count ? FAULT_DELAY : FAULT_ARGUMENT,
                 (Site){.slot = slot});
}

static void search_statement(Planter *planter, Statement *statement) {
    statement_walk_expressions(statement, search_expression, planter);
    if (!only_computes(statement))
        statement_each_expression(statement, search_argument, planter);
    if (statement->pin.fixed)
        add_site(planter, FAULT_PIN, (Site){.pin = &statement->pin});
    if (statement->transfer)
        array_each (item, &statement->transfer->items)
            if (item->kind == ITEM_TEXT && item->length)
                add_site(planter, FAULT_ARGUMENT, (Site){.text = item});
}

static bool can_move(const Statement *statement) {
    StatementKind kind = statement->kind;
    return kind != STATEMENT_NOTHING && kind != STATEMENT_LABEL && kind != STATEMENT_DECLARE &&
           kind != STATEMENT_ROUTINE && !statement_is_loop(statement) && !statement->is_implied &&
           !statement->body.count && !statement->otherwise.count;
}

/* Past all that the source statement at `start` became; `start` if there is none that can move. */
static size_t movable_end(const Block *block, size_t start) {
    if (start == block->count || block->items[start]->is_continuation)
        return start;
    size_t end = start;
    do {
        if (!can_move(block->items[end++]))
            return start;
    } while (end < block->count && block->items[end]->is_continuation);
    return end;
}

static void search_block(Planter *planter, Block *block) {
    for (size_t start = 0; start < block->count; start++) {
        Statement *statement = planter->statement = block->items[start];
        Site site = {.block = block, .start = start, .middle = movable_end(block, start)};
        site.end = movable_end(block, site.middle);
        if (site.middle > start)
            add_site(planter, FAULT_DROPPED, site);
        if (site.end > site.middle)
            add_site(planter, FAULT_SWAPPED, site);
        search_statement(planter, statement);
        search_block(planter, &statement->body);
        search_block(planter, &statement->otherwise);
    }
}

/* ---- Planting ---- */

/* The result is folded where it can be, as a front end would have read it. */
static Expression *combine(Program *program, Expression *left, Operator operation, int64_t right) {
    Expression *result =
        expression_binary(program, operation, TYPE_INT32, left, expression_number(program, right));
    int64_t value;
    return expression_is_constant(result, &value) ? expression_number(program, value) : result;
}

static const char *replace(Planter *planter, const Site *site, Expression *replacement) {
    Text text = text_start(planter->program->arena);
    dump_expression(&text, *site->slot);
    text_add(&text, " becomes ");
    dump_expression(&text, replacement);
    replacement->span = (*site->slot)->span;
    *site->slot = replacement;
    return text.bytes;
}

static const char *plant_operator(Planter *planter, const Site *site) {
    Expression *copy = expression_copy(planter->program, *site->slot);
    copy->operation = slip_of(copy->operation);
    return replace(planter, site, copy);
}

static const char *plant_constant(Planter *planter, const Site *site) {
    int64_t number = (*site->slot)->number, steps[] = {1, -1, number};
    int64_t step = number ? steps[random_below(planter->random, COUNT_OF(steps))] : 1;
    return replace(planter, site, combine(planter->program, *site->slot, OPERATOR_ADD, step));
}

/* The pin of some other use in the program; where that is the same, the device's next. */
static const char *plant_pin(Planter *planter, const Site *site) {
    const Device *device = planter->program->device;
    size_t use = random_below(planter->random, planter->sites[FAULT_PIN].count);
    const Pin *right = site->pin->fixed, *wrong = planter->sites[FAULT_PIN].items[use].pin->fixed;
    if (wrong == right)
        wrong = &device->pins.items[(right->index + 1) % device->pins.count];
    site->pin->fixed = wrong;
    return arena_format(planter->program->arena, "%s becomes %s", right->name, wrong->name);
}

static void add_range(Program *program, Block *output, const Block *block, size_t from, size_t to) {
    for (size_t index = from; index < to; index++)
        block_add(program, output, block->items[index]);
}

static const char *plant_dropped(Planter *planter, const Site *site) {
    Block output = {0};
    add_range(planter->program, &output, site->block, 0, site->start);
    add_range(planter->program, &output, site->block, site->middle, site->block->count);
    *site->block = output;
    return arena_format(planter->program->arena, "the %s is dropped",
                        statement_kind_name(site->statement->kind));
}

static const char *plant_swapped(Planter *planter, const Site *site) {
    const Statement *next = site->block->items[site->middle];
    Block output = {0};
    add_range(planter->program, &output, site->block, 0, site->start);
    add_range(planter->program, &output, site->block, site->middle, site->end);
    add_range(planter->program, &output, site->block, site->start, site->middle);
    add_range(planter->program, &output, site->block, site->end, site->block->count);
    *site->block = output;
    return arena_format(planter->program->arena, "the %s comes after the next %s",
                        statement_kind_name(site->statement->kind),
                        statement_kind_name(next->kind));
}

static const char *plant_delay(Planter *planter, const Site *site) {
    static const int64_t quarters[] = {8, 2, 5};
    Program *program = planter->program;
    Expression *scaled = combine(program, *site->slot, OPERATOR_MULTIPLY,
                                 quarters[random_below(planter->random, COUNT_OF(quarters))]);
    return replace(planter, site, combine(program, scaled, OPERATOR_DIVIDE, 4));
}

static const char *plant_argument(Planter *planter, const Site *site) {
    Arena *arena = planter->program->arena;
    if (site->slot) {
        /* A level counts as high unless it is zero, so one more would mostly be no fault. */
        bool is_level =
            site->slot == &site->statement->value && pin_use_is_set(&site->statement->pin);
        return replace(planter, site,
                       is_level ? combine(planter->program, *site->slot, OPERATOR_EQUAL, 0)
                                : combine(planter->program, *site->slot, OPERATOR_ADD, 1));
    }
    size_t length = site->text->length;
    char *text = arena_slice(arena, site->text->text, length);
    char *letter = &text[random_below(planter->random, length)];
    *letter = *letter == 'x' ? 'y' : 'x';
    site->text->text = text;
    return arena_format(arena, "a text becomes %s", bytes_quoted(arena, text, length));
}

static const struct {
    const char *name;
    const char *(*plant)(Planter *planter, const Site *site);
} kinds[] = {
    [FAULT_OPERATOR] = {"operator", plant_operator},
    [FAULT_CONSTANT] = {"constant", plant_constant},
    [FAULT_PIN] = {"pin", plant_pin},
    [FAULT_DROPPED] = {"dropped", plant_dropped},
    [FAULT_SWAPPED] = {"swapped", plant_swapped},
    [FAULT_DELAY] = {"delay", plant_delay},
    [FAULT_ARGUMENT] = {"argument", plant_argument},
};

const char *fault_kind_name(FaultKind kind) {
    return kinds[kind].name;
}

Fault fault_plant(Program *program, FaultKind kind, uint64_t *random) {
    Planter planter = {.program = program, .random = random};
    search_block(&planter, &program->body);
    if (!planter.sites[kind].count)
        return (Fault){0};
    const Site *site = &planter.sites[kind].items[random_below(random, planter.sites[kind].count)];
    return (Fault){site->statement->span, kinds[kind].plant(&planter, site)};
}
