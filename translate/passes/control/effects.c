/*
 * Each top-level statement is a node of a graph, with edges for jumps, calls and running on. The
 * first question about a variable searches backward from the nodes that name it, and the set of
 * nodes found answers every later one.
 */
#include "translate/passes/control/effects.h"

#include "analyzer/flow/flow.h"
#include "program/digraph.h"
#include "translate/passes/control/edit.h"

typedef struct {
    const Variable *variable;
    const Expression *index;
    Access access;
    size_t node;
} Use;
typedef ARRAY(Use) UseList;

struct Effects {
    Program *program;
    Flow *flow;
    Digraph graph; /* its last node stands for all handlers */
    size_t label_count, *label_nodes;
    size_t node;    /* the one being read */
    Map uses;       /* by the variable that has the storage */
    Map reached[2]; /* by Effect, then by variable: the set of nodes */
};

typedef struct {
    UseVisitor *visit;
    void *context;
} Visit;

static void visit_items(const Visit *visit, const ItemList *items, Access access) {
    array_each (item, items)
        if (item->string)
            visit->visit(visit->context, item->string, NULL, access);
}

static void visit_expression(void *context, Expression **slot, Access access) {
    const Visit *visit = context;
    const Expression *expression = *slot;
    if (expression->variable)
        visit->visit(visit->context, expression->variable, expression->left, access);
    for (size_t side = 0; expression->texts && side < 2; side++)
        visit_items(visit, &expression->texts[side], ACCESS_READ);
}

void statement_each_use(Statement *statement, UseVisitor *visitor, void *context) {
    Visit visit = {visitor, context};
    statement_walk_expressions(statement, visit_expression, &visit);
    if (statement->variable)
        visitor(context, statement->variable, NULL, ACCESS_WRITE);
    if (statement->transfer)
        visit_items(&visit, &statement->transfer->items,
                    statement->kind == STATEMENT_RECEIVE ? ACCESS_WRITE : ACCESS_READ);
}

static void record_use(void *context, const Variable *variable, const Expression *index,
                       Access access) {
    Effects *effects = context;
    Arena *arena = effects->program->arena;
    UseList *uses = map_get_pointer(&effects->uses, variable_root(variable));
    if (!uses) {
        uses = arena_new(arena, UseList);
        map_put_pointer(arena, &effects->uses, variable_root(variable), uses);
    }
    array_push(arena, uses, (Use){variable, index, access, effects->node});
}

static void record_label(void *context, Statement *statement) {
    Effects *effects = context;
    if (statement->kind == STATEMENT_LABEL || statement->kind == STATEMENT_ROUTINE)
        effects->label_nodes[statement->label->index] = effects->node;
}

static void record_statement(void *context, Statement *statement) {
    Effects *effects = context;
    size_t from = statement->kind == STATEMENT_ARM ? effects->graph.count - 1 : effects->node;
    LabelList targets = statement_targets(effects->program->arena, statement);
    array_each (label, &targets)
        digraph_connect(&effects->graph, from, effects->label_nodes[(*label)->index]);
    statement_each_use(statement, record_use, effects);
}

static void walk_nodes(Effects *effects, StatementVisitor *visit) {
    const Block *body = &effects->program->body;
    for (effects->node = 0; effects->node < body->count; effects->node++)
        block_walk(&(Block){&body->items[effects->node], 1, 1}, visit, effects);
}

Effects *effects_new(Program *program, Flow *flow) {
    Effects *effects = arena_new(program->arena, Effects);
    *effects = (Effects){
        .program = program,
        .flow = flow,
        .graph = digraph_new(program->arena, program->body.count + 1),
        .label_count = program->labels.count,
        .label_nodes = arena_new_many(program->arena, size_t, program->labels.count),
    };
    walk_nodes(effects, record_label);
    walk_nodes(effects, record_statement);
    for (size_t node = 1; node < program->body.count; node++)
        if (statement_goes_on(program->body.items[node - 1]))
            digraph_connect(&effects->graph, node - 1, node);
    return effects;
}

static bool use_matches(const Effects *effects, const Use *use, Effect effect,
                        const Variable *variable) {
    if ((effect == EFFECT_WRITES && use->access == ACCESS_READ) ||
        !variables_overlap(use->variable, variable))
        return false;
    if (!use->index || !effects->flow || use->variable == variable)
        return true;
    Range range = flow_range(effects->flow, use->index);
    if (range_is_empty(range) || range.low < 0 || range.high >= use->variable->length)
        return true;
    int64_t bits = use->variable->type.bits, start = use->variable->bit_offset;
    return start + range.low * bits < variable->bit_offset + variable_bits(variable) &&
           variable->bit_offset < start + (range.high + 1) * bits;
}

/* The set is keyed by each node's list of edges. */
static const Map *nodes_with(Effects *effects, Effect effect, const Variable *variable) {
    Arena *arena = effects->program->arena;
    Map *nodes = map_get_pointer(&effects->reached[effect], variable);
    if (nodes)
        return nodes;
    nodes = arena_new(arena, Map);
    map_put_pointer(arena, &effects->reached[effect], variable, nodes);

    VertexList pending = {0};
    const UseList *uses = map_get_pointer(&effects->uses, variable_root(variable));
    for (size_t index = 0; uses && index < uses->count; index++)
        if (use_matches(effects, &uses->items[index], effect, variable))
            array_push(arena, &pending, uses->items[index].node);
    while (pending.count) {
        const VertexList *before = &effects->graph.predecessors[array_pop(&pending)];
        if (map_get_pointer(nodes, before))
            continue;
        map_put_pointer(arena, nodes, before, before);
        array_each (node, before)
            array_push(arena, &pending, *node);
    }
    return nodes;
}

static bool node_has(Effects *effects, size_t node, Effect effect, const Variable *variable) {
    return map_get_pointer(nodes_with(effects, effect, variable),
                           &effects->graph.predecessors[node]) != NULL;
}

static bool handlers_have(Effects *effects, Effect effect, const Variable *variable) {
    size_t handlers = effects->graph.count - 1;
    return effects->graph.successors[handlers].count &&
           node_has(effects, handlers, effect, variable);
}

bool effects_of_call(Effects *effects, const Label *label, Effect effect,
                     const Variable *variable) {
    return label->index >= effects->label_count ||
           node_has(effects, effects->label_nodes[label->index], effect, variable) ||
           handlers_have(effects, effect, variable);
}

typedef struct {
    Effects *effects;
    const Block *block;
    Effect effect;
    const Variable *variable;
    bool is_found;
} Question;

static void ask_use(void *context, const Variable *variable, const Expression *index,
                    Access access) {
    Question *question = context;
    question->is_found |= use_matches(question->effects, &(Use){variable, index, access, 0},
                                      question->effect, question->variable);
}

static void ask_statement(void *context, Statement *statement) {
    Question *question = context;
    statement_each_use(statement, ask_use, question);
    if (question->is_found || !statement_calls(statement))
        return;
    LabelList targets = statement_targets(question->effects->program->arena, statement);
    array_each (label, &targets)
        question->is_found |=
            effects_of_call(question->effects, *label, question->effect, question->variable);
}

bool effects_of_block(Effects *effects, const Block *block, Effect effect,
                      const Variable *variable) {
    Question question = {effects, block, effect, variable,
                         handlers_have(effects, effect, variable)};
    block_walk(block, ask_statement, &question);
    return question.is_found;
}

static void ask_operand(void *context, Expression **slot, Access access) {
    (void)access;
    Question *question = context;
    const Expression *operand = *slot;
    question->is_found |= operand->input || operand->texts ||
                          (operand->variable && effects_of_block(question->effects, question->block,
                                                                 EFFECT_WRITES, operand->variable));
}

bool effects_leave_alone(Effects *effects, const Block *block, const Expression *expression) {
    Question question = {.effects = effects, .block = block};
    Expression *root = (Expression *)expression;
    expression_walk(&root, ACCESS_READ, ask_operand, &question);
    return !question.is_found;
}
