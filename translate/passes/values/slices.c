/*
 * Overlapping variables become plain ones.
 *
 * Programs often use the same bytes under two names at different times. So every slice is first
 * given storage of its own, and liveness says which pairs cannot do without sharing: those where
 * one is written while the other may still be read. Such pairs form groups. A group lives in one
 * container, and its narrower members are read and written with shifts and masks.
 */
#include "translate/passes/values/steps.h"

typedef struct Member {
    Variable *variable;
    const Variable *root;
    uint32_t offset;
    struct Member *leader; /* of its group, by union and find */
    uint32_t start, end;   /* of a leader: the bits that its group covers */
    Variable *container;   /* of a leader */
} Member;

typedef struct {
    Program *program;
    ARRAY(Member *) members;
    Map by_variable;
} Slices;

static void notice(Slices *slices, Variable *variable) {
    Arena *arena = slices->program->arena;
    if (!variable || variable->length || map_get_pointer(&slices->by_variable, variable))
        return;
    Member *member = arena_new(arena, Member);
    uint32_t offset = variable->base ? variable->bit_offset : 0;
    *member = (Member){variable, variable_root(variable),      offset, member,
                       offset,   offset + variable->type.bits, NULL};
    array_push(arena, &slices->members, member);
    map_put_pointer(arena, &slices->by_variable, variable, member);
}

static void notice_expression(void *slices, Expression **slot, Access access) {
    (void)access;
    notice(slices, (*slot)->variable);
}

static int compare_members(const void *first, const void *second) {
    const Member *one = *(Member *const *)first;
    const Member *other = *(Member *const *)second;
    if (one->root != other->root)
        return one->root->index < other->root->index ? -1 : 1;
    if (one->offset != other->offset)
        return one->offset < other->offset ? -1 : 1;
    return one->variable->index < other->variable->index ? -1 : 1;
}

static Member *leader_of(Member *member) {
    while (member->leader != member)
        member = member->leader = member->leader->leader;
    return member;
}

static void set_initial(Program *program, Variable *variable, const Variable *root,
                        uint32_t offset) {
    if (variable == root)
        return;
    int64_t value = 0;
    for (uint32_t bit = 0; bit < variable->type.bits; bit++) {
        size_t element = (offset + bit) / root->type.bits;
        if (element < root->initial.count)
            value |= (root->initial.items[element] >> (offset + bit) % root->type.bits & 1) << bit;
    }
    if (value)
        array_push(program->arena, &variable->initial, type_wrap(variable->type, value));
}

static void detach(Slices *slices) {
    array_each (entry, &slices->members) {
        Variable *variable = (*entry)->variable;
        set_initial(slices->program, variable, (*entry)->root, (*entry)->offset);
        if (variable->base)
            variable->memory = MEMORY_VARIABLE;
        variable->base = NULL;
        variable->bit_offset = 0;
    }
}

/* Says whether any two members must share. */
static bool form_groups(Translation *translation, Slices *slices) {
    bool has_group = false;
    translation_forget_flow(translation);
    for (size_t index = 0; index < slices->members.count; index++) {
        Member *first = slices->members.items[index];
        for (size_t later = index + 1; later < slices->members.count; later++) {
            Member *second = slices->members.items[later];
            if (second->root != first->root ||
                second->offset >= first->offset + first->variable->type.bits)
                break;
            Member *one = leader_of(first);
            Member *other = leader_of(second);
            if (one == other ||
                !flow_interfere(translation_flow(translation), first->variable, second->variable))
                continue;
            other->leader = one;
            one->start = one->start < other->start ? one->start : other->start;
            one->end = one->end > other->end ? one->end : other->end;
            has_group = true;
        }
    }
    return has_group;
}

static bool is_named_by_user(const Variable *variable) {
    return variable->span.end > 0;
}

static void choose_containers(Slices *slices) {
    array_each (entry, &slices->members) {
        Member *leader = leader_of(*entry);
        Variable *variable = (*entry)->variable;
        if (variable->type.bits == leader->end - leader->start &&
            (!leader->container ||
             (is_named_by_user(variable) && !is_named_by_user(leader->container))))
            leader->container = variable;
    }
    array_each (entry, &slices->members) {
        Member *leader = leader_of(*entry);
        if (leader->container)
            continue;
        Type type = leader->end - leader->start > 16 ? TYPE_UINT32 : TYPE_WORD;
        leader->container = variable_new(slices->program, leader->variable->name, type);
        set_initial(slices->program, leader->container, leader->root, leader->start);
    }
}

/* The member that a node names, if it lives in a container other than itself. */
static Member *find_guest(const Lowering *lowering, const Expression *expression) {
    const Slices *slices = lowering->state;
    if (expression->kind != EXPRESSION_VARIABLE)
        return NULL;
    Member *member = map_get_pointer(&slices->by_variable, expression->variable);
    return member && leader_of(member)->container != member->variable ? member : NULL;
}

static bool is_alias(Member *guest) {
    return type_equals(guest->variable->type, leader_of(guest)->container->type);
}

static Expression *container_of(const Lowering *lowering, Member *guest) {
    return expression_variable(lowering->program, leader_of(guest)->container);
}

static Expression *rewrite_read(Lowering *lowering, Expression *expression) {
    Member *guest = find_guest(lowering, expression);
    if (!guest) {
        lowering_descend(lowering, expression, rewrite_read);
        return expression;
    }
    Expression *container = container_of(lowering, guest);
    Expression *shift = lowering_number(lowering, guest->offset - leader_of(guest)->start);
    Expression *shifted = VALUE(lowering, container->type, "$0 >> $1", container, shift);
    Expression *value =
        lowering_operation(lowering, OPERATOR_CONVERT, guest->variable->type, shifted, NULL);
    value->span = expression->span;
    return value;
}

static void write_guest(Lowering *lowering, Member *guest, Expression *value) {
    Expression *container = container_of(lowering, guest);
    Type type = container->type;
    Type bits = {guest->variable->type.bits, false};
    uint32_t shift = guest->offset - leader_of(guest)->start;
    int64_t mask = type_maximum(bits) << shift;
    Expression *field = lowering_operation(lowering, OPERATOR_CONVERT, bits, value, NULL);
    const char *recipe = "$0 = ($0 & $1) + ($2 << $3);";
    if (target_has_operator(lowering->translation, OPERATOR_OR))
        recipe = expression_is_number(field, type_maximum(bits)) ? "$0 = $0 | $4;"
                                                                 : "$0 = $0 & $1 | $2 << $3;";
    EMIT(lowering, type, recipe, container, lowering_mask(lowering, type_wrap(type, ~mask)), field,
         lowering_number(lowering, shift), lowering_mask(lowering, type_wrap(type, mask)));
}

static Expression *rewrite_operand(Lowering *lowering, Expression *operand, Use use) {
    Member *guest = find_guest(lowering, operand);
    if (use.kind != USE_FILLED || !guest || is_alias(guest))
        return rewrite_read(lowering, operand);
    Expression *stand_in =
        lowering_stand_in(lowering, operand->type, rewrite_read(lowering, operand));
    Block *output = lowering->output;
    lowering->output = &lowering->after;
    write_guest(lowering, guest, stand_in);
    lowering->output = output;
    return stand_in;
}

static bool replace_assignment(Lowering *lowering, Statement *statement) {
    Member *guest =
        statement->kind == STATEMENT_ASSIGN ? find_guest(lowering, statement->target) : NULL;
    if (!guest || is_alias(guest))
        return false;
    write_guest(lowering, guest, rewrite_read(lowering, statement->value));
    return true;
}

static bool has_plain_counter(Lowering *lowering, const Statement *loop) {
    Member *guest = find_guest(lowering, loop->target);
    return !guest || is_alias(guest);
}

/* Clearing a memory clears the variables in it too. */
static void spell_out_clear(void *context, Statement *statement, Block *output) {
    Slices *slices = context;
    Program *program = slices->program;
    block_add(program, output, statement);
    if (statement->kind != STATEMENT_CLEAR)
        return;
    Variable *cleared = statement->variable;
    if (!cleared->length) {
        statement->kind = STATEMENT_ASSIGN;
        statement->variable = NULL;
        statement->target = expression_variable(program, cleared);
        statement->value = expression_number(program, 0);
        notice(slices, cleared);
        return;
    }
    array_each (entry, &slices->members)
        if ((*entry)->root == cleared)
            block_add(program, output,
                      statement_assign(program, statement,
                                       expression_variable(program, (*entry)->variable),
                                       expression_number(program, 0)));
}

void resolve_slices(Translation *translation) {
    static const Step step = {rewrite_operand, replace_assignment, .ignores_ranges = true};
    Slices slices = {.program = translation->program};
    program_walk_expressions(slices.program, notice_expression, &slices);
    block_rewrite(&slices.program->body, spell_out_clear, &slices);
    array_sort(&slices.members, compare_members);
    detach(&slices);
    if (!form_groups(translation, &slices))
        return;
    choose_containers(&slices);
    Lowering *lowering = lowering_new(translation, &step, &slices);
    lowering_open_loops(lowering, has_plain_counter);
    lowering_run(lowering);
}
