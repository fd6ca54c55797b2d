/*
 * Variables get their places, by first fit among those that liveness leaves free.
 *
 * The user's variables each get a register of their own while there are enough, so that a reader
 * may change the program safely. Failing that they share, the most used first, and the rest spill
 * to memory. Where the target names its variables, only temporaries share.
 */
#include "translate/passes/values/values.h"

#include "translate/passes/values/steps.h"

#include <ctype.h>

enum { NOWHERE = -1 };

/* Uses of variables that one attempt may compare. Only a program too big for any chip needs more.
 */
enum { MOST_WORK = 2000000 };

typedef struct {
    Variable *variable;
    size_t order, uses;
    bool needs_register; /* it is an index or a counter, or carries what has spilled */
    int slot;
    Variable *home;    /* the variable or the memory that takes its place */
    VariableList foes; /* that it cannot share with, whatever liveness says */
    Constant *address;
} Tenant;
typedef ARRAY(Tenant *) TenantList;

typedef struct {
    Translation *translation;
    Program *program;
    Type unit; /* of one slot */
    int slot_count;
    bool has_letters;
    size_t first_carrier; /* variables from this index on carry those that have spilled */
    TenantList tenants;
    Map by_variable;
    TenantList *slots;
    size_t work;
} Allocation;

static Tenant *tenant_of(const Allocation *allocation, const Expression *expression) {
    return expression && expression->kind == EXPRESSION_VARIABLE
               ? map_get_pointer(&allocation->by_variable, expression->variable)
               : NULL;
}

static void notice_use(void *context, Expression **slot, Access access) {
    (void)access;
    Allocation *allocation = context;
    Arena *arena = allocation->program->arena;
    Variable *variable = (*slot)->variable;
    Tenant *index =
        (*slot)->kind == EXPRESSION_ELEMENT ? tenant_of(allocation, (*slot)->left) : NULL;
    if (index && allocation->has_letters)
        index->needs_register = true;
    if ((*slot)->kind != EXPRESSION_VARIABLE || variable->length || variable->owner)
        return;
    Tenant *tenant = tenant_of(allocation, *slot);
    if (!tenant) {
        tenant = arena_new(arena, Tenant);
        tenant->variable = variable;
        tenant->order = allocation->tenants.count;
        tenant->needs_register = variable->index >= allocation->first_carrier;
        array_push(arena, &allocation->tenants, tenant);
        map_put_pointer(arena, &allocation->by_variable, variable, tenant);
    }
    tenant->uses++;
}

static void notice_statement(void *context, Statement *statement) {
    Allocation *allocation = context;
    statement_walk_expressions(statement, notice_use, allocation);
    Tenant *target = tenant_of(allocation, statement->target);
    Tenant *counted[] = {target, tenant_of(allocation, statement->value),
                         tenant_of(allocation, statement->limit),
                         tenant_of(allocation, statement->step)};
    for (size_t index = 0; statement->kind == STATEMENT_FOR && index < COUNT_OF(counted); index++)
        if (counted[index])
            counted[index]->needs_register = true;
    /* A word is fetched a byte at a time, so its address must outlast the first. */
    const Expression *value = statement->kind == STATEMENT_ASSIGN ? statement->value : NULL;
    Tenant *address =
        value && value->kind == EXPRESSION_ELEMENT && value->type.bits > allocation->unit.bits
            ? tenant_of(allocation, value->left)
            : NULL;
    if (target && address) {
        array_push(allocation->program->arena, &target->foes, address->variable);
        array_push(allocation->program->arena, &address->foes, target->variable);
    }
}

static void gather(Allocation *allocation) {
    allocation->tenants = (TenantList){0};
    allocation->by_variable = (Map){0};
    block_walk(&allocation->program->body, notice_statement, allocation);
    translation_forget_flow(allocation->translation);
}

static bool can_share(Allocation *allocation, const Tenant *tenant, const TenantList *others,
                      bool is_private) {
    array_each (other, others) {
        const Variable *rival = (*other)->variable;
        if (is_private && !(tenant->variable->is_temporary && rival->is_temporary))
            return false;
        array_each (foe, &tenant->foes)
            if (*foe == rival)
                return false;
        allocation->work += tenant->uses + (*other)->uses;
        if (allocation->work > MOST_WORK ||
            flow_interfere(translation_flow(allocation->translation), tenant->variable, rival))
            return false;
    }
    return true;
}

static bool try_slot(Allocation *allocation, Tenant *tenant, int slot, bool is_private) {
    int width = tenant->variable->type.bits / allocation->unit.bits;
    if (slot % width || slot + width > allocation->slot_count)
        return false;
    for (int part = 0; part < width; part++)
        if (!can_share(allocation, tenant, &allocation->slots[slot + part], is_private))
            return false;
    for (int part = 0; part < width; part++)
        array_push(allocation->program->arena, &allocation->slots[slot + part], tenant);
    tenant->slot = slot;
    return true;
}

static void try_initial(Allocation *allocation, Tenant *tenant, bool is_private) {
    int initial = toupper((unsigned char)tenant->variable->name[0]) - 'A';
    if (tenant->slot == NOWHERE && initial >= 0)
        try_slot(allocation, tenant, initial, is_private);
}

/* Says whether every tenant found a slot. */
static bool assign_slots(Allocation *allocation, bool is_private) {
    allocation->work = 0;
    allocation->slots =
        arena_new_many(allocation->program->arena, TenantList, (size_t)allocation->slot_count);
    array_each (tenant, &allocation->tenants)
        (*tenant)->slot = NOWHERE;
    for (int round = 0; allocation->has_letters && is_private && round < 2; round++)
        array_each (tenant, &allocation->tenants)
            if (round == 1 || (*tenant)->variable->name[1] == '\0')
                try_initial(allocation, *tenant, true);
    bool is_complete = true;
    array_each (tenant, &allocation->tenants) {
        for (int slot = 0; (*tenant)->slot == NOWHERE && slot < allocation->slot_count; slot++)
            try_slot(allocation, *tenant, slot, is_private);
        is_complete = is_complete && (*tenant)->slot != NOWHERE;
    }
    return is_complete;
}

static int compare_by_order(const void *first, const void *second) {
    const Tenant *one = *(Tenant *const *)first;
    const Tenant *other = *(Tenant *const *)second;
    if (one->variable->is_temporary != other->variable->is_temporary)
        return one->variable->is_temporary ? 1 : -1;
    return one->order < other->order ? -1 : 1;
}

static int compare_by_need(const void *first, const void *second) {
    const Tenant *one = *(Tenant *const *)first;
    const Tenant *other = *(Tenant *const *)second;
    if (one->needs_register != other->needs_register)
        return one->needs_register ? -1 : 1;
    if (one->uses != other->uses)
        return one->uses > other->uses ? -1 : 1;
    return one->order < other->order ? -1 : 1;
}

static bool find_slots(Allocation *allocation) {
    gather(allocation);
    array_sort(&allocation->tenants, compare_by_order);
    if (assign_slots(allocation, true))
        return true;
    array_sort(&allocation->tenants, compare_by_need);
    return assign_slots(allocation, false);
}

static void move_home(void *context, Expression **slot, Access access) {
    (void)access;
    Allocation *allocation = context;
    const Tenant *tenant = tenant_of(allocation, *slot);
    if (!tenant || !tenant->home)
        return;
    if (!tenant->address) {
        (*slot)->variable = tenant->home;
        return;
    }
    Expression *address = expression_number(allocation->program, tenant->address->value);
    address->constant = tenant->address;
    *slot = expression_element(allocation->program, tenant->home, address);
}

/* Finds memory for the tenants without a slot, and says whether there was enough. */
static bool spill(Allocation *allocation) {
    size_t homeless_bits = 0;
    array_each (entry, &allocation->tenants) {
        Tenant *tenant = *entry;
        Variable *variable = tenant->variable;
        if (tenant->slot != NOWHERE)
            continue;
        Placement placement = tenant->needs_register
                                  ? (Placement){0}
                                  : placement_reserve(allocation->translation, variable);
        if (!placement.memory) {
            homeless_bits += variable->type.bits;
        } else if (allocation->has_letters) {
            variable->base = placement.memory;
            variable->bit_offset = (uint32_t)placement.address * variable->type.bits;
        } else {
            tenant->home = placement.memory;
            tenant->address = constant_new(allocation->program, variable->name, placement.address);
        }
    }
    size_t missing = homeless_bits / allocation->unit.bits;
    if (missing)
        translation_remark(allocation->translation, (Span){0}, STATUS_INCOMPLETE,
                           "the variables do not fit %s: it is %zu %s%s short",
                           allocation->translation->options.target->title, missing,
                           allocation->has_letters ? "variable" : "byte", plural(missing));
    return !missing;
}

static void allocate_registers(Allocation *allocation) {
    while (!find_slots(allocation) && spill(allocation) && !allocation->has_letters) {
        program_walk_expressions(allocation->program, move_home, allocation);
        flatten_expressions(allocation->translation);
    }
    Variable *registers =
        variable_new_temporary(allocation->program, "@registers", allocation->unit);
    registers->length = (uint32_t)allocation->slot_count;
    array_each (tenant, &allocation->tenants) {
        Variable *variable = (*tenant)->variable;
        if (variable->base)
            continue;
        int slot = (*tenant)->slot == NOWHERE ? 0 : (*tenant)->slot;
        variable->base = registers;
        variable->bit_offset = (uint32_t)slot * allocation->unit.bits;
    }
}

/* Temporaries can be one variable if this is the same for them; NULL for any other variable. */
static const char *kind_of(Arena *arena, const Variable *variable) {
    if (!variable->is_temporary || variable->initial.count || variable->memory != MEMORY_VARIABLE)
        return NULL;
    return arena_format(arena, "%s %d %d", variable->name, variable->type.bits,
                        variable->type.is_signed);
}

/* Temporaries of one kind that ended up in one place are one variable. */
static void merge_neighbours(Allocation *allocation) {
    Map by_place = {0};
    Arena *arena = allocation->program->arena;
    array_each (entry, &allocation->tenants) {
        Tenant *tenant = *entry;
        const char *kind = tenant->slot == NOWHERE ? NULL : kind_of(arena, tenant->variable);
        const char *place = kind ? arena_format(arena, "%s %d", kind, tenant->slot) : NULL;
        tenant->address = NULL;
        tenant->home = place ? map_get(&by_place, place) : NULL;
        if (place && !tenant->home)
            map_put(arena, &by_place, place, tenant->variable);
    }
    program_walk_expressions(allocation->program, move_home, allocation);
}

static void share_temporaries(Allocation *allocation) {
    enum { SLOTS = 16 }; /* of each kind */
    gather(allocation);
    Arena *arena = allocation->program->arena;
    Map by_kind = {0};
    array_each (entry, &allocation->tenants) {
        Tenant *tenant = *entry;
        const char *kind = kind_of(arena, tenant->variable);
        tenant->slot = NOWHERE;
        if (!kind)
            continue;
        if (!map_get(&by_kind, kind))
            map_put(arena, &by_kind, kind, arena_new_many(arena, TenantList, SLOTS));
        TenantList *slots = map_get(&by_kind, kind);
        for (int slot = 0; slot < SLOTS && tenant->slot == NOWHERE; slot++) {
            if (!can_share(allocation, tenant, &slots[slot], true))
                continue;
            array_push(arena, &slots[slot], tenant);
            tenant->slot = slot;
        }
    }
}

void allocate_variables(Translation *translation) {
    const Device *target = translation->options.target;
    Allocation allocation = {.translation = translation, .program = translation->program};
    allocation.slot_count = (int)target_fact(translation, "registers");
    allocation.first_carrier = translation->program->variables.count;
    allocation.has_letters = allocation.slot_count > 0;
    allocation.unit = target->dialect->arithmetic;
    if (!allocation.has_letters && target_lacks(translation, "arrays")) {
        allocation.slot_count = (int)device_limit(target, "variable_bytes");
        allocation.unit = TYPE_BYTE;
    }
    if (allocation.slot_count)
        allocate_registers(&allocation);
    else
        share_temporaries(&allocation);
    merge_neighbours(&allocation);
}
