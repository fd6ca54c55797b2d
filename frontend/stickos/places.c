/* Reading and writing through a name. Every variable is an array: a bare name is element 0. */
#include "frontend/stickos/reader.h"

static const char OUT_OF_RANGE[] = "index out of range";

int stickos_bytes_each(const Binding *binding) {
    return (binding->variable ? binding->variable->type : TYPE_INT32).bits / 8;
}

Binding *stickos_binding(Reader *reader, Node *name) {
    Binding *binding = stickos_use(reader, name);
    if (binding)
        return binding;
    binding = arena_new(reader->arena, Binding);
    binding->variable = stickos_temporary(reader, name->text, TYPE_INT32, 0);
    binding->is_unknown = true;
    if (stickos_is_skipped(reader))
        return binding;
    if (stickos_system_variable(reader, name->text))
        diagnostics_add(reader->diagnostics, "read-only-write", name->span,
                        "the system variable '%s' can only be read; to pass its value, write %s+0",
                        name->text, name->text);
    else
        stickos_report_undefined(reader, name);
    reader->program->has_gaps = true;
    return binding;
}

static Expression *index_is(Reader *reader, Operator comparison, const Place *place,
                            Expression *right) {
    return expression_test(reader->program, comparison,
                           expression_copy(reader->program, place->index), right);
}

static PinBinding *pin_at(const Binding *binding, int64_t index) {
    array_each (pin, &binding->pins) {
        if ((*pin)->index == index)
            return *pin;
    }
    return NULL;
}

static bool has_plain_elements(const Binding *binding) {
    return binding->kind != BOUND_PINS && binding->variable->length > 0 && !binding->count;
}

/* The model checks the bounds of a plain array; this checks the rest. */
static void check_index(Reader *reader, Place *place) {
    const Binding *binding = place->binding;
    int64_t index = 0;
    bool is_known = !place->index || expression_is_constant(place->index, &index);
    if (has_plain_elements(binding) || binding->is_unknown || reader->instance->is_unused)
        return;
    if (is_known && !binding->count) {
        if (binding->kind == BOUND_PINS ? pin_at(binding, index) != NULL : index == 0)
            return;
        diagnostics_add(reader->diagnostics, "array-bounds", place->span,
                        "'%s' has no element %lld", binding->name ? binding->name->name : "this",
                        (long long)index);
        stickos_add(reader, STATEMENT_FAULT)->text = OUT_OF_RANGE;
        return;
    }
    if (!place->index)
        return;
    if (expression_reads_input(place->index))
        place->index = stickos_keep(reader, "index", place->index);
    Expression *is_outside = NULL;
    array_each (pin, &binding->pins) {
        Expression *differs =
            index_is(reader, OPERATOR_NOT_EQUAL, place, stickos_number(reader, (*pin)->index));
        is_outside =
            is_outside ? expression_test(reader->program, OPERATOR_LOGICAL_AND, is_outside, differs)
                       : differs;
    }
    if (binding->count)
        is_outside = index_is(reader, OPERATOR_GREATER_OR_EQUAL, place,
                              stickos_value_of(reader, binding->count));
    else if (!is_outside)
        is_outside = expression_copy(reader->program, place->index);
    stickos_add_guard(reader, is_outside, OUT_OF_RANGE);
}

Place stickos_place(Reader *reader, Node *node) {
    bool is_element = node_is(node, "element");
    Place place = {stickos_binding(reader, is_element ? node->first : node), .span = node->span};
    if (is_element)
        place.index = stickos_expression(reader, node->first->next);
    if (!stickos_count_expansion(reader,
                                 place.binding->pins.count > 1 ? place.binding->pins.count : 0))
        place.index = NULL;
    check_index(reader, &place);
    return place;
}

PlaceList stickos_places(Reader *reader, Node *node) {
    PlaceList places = {0};
    Place place = stickos_place(reader, node);
    const Variable *array = place.binding->variable;
    bool is_whole = !node_is(node, "element");
    if (is_whole && has_plain_elements(place.binding) &&
        stickos_count_expansion(reader, variable_bits(array) / TYPE_BYTE.bits)) {
        for (uint32_t index = 0; index < array->length; index++)
            array_push(reader->arena, &places,
                       (Place){place.binding, stickos_number(reader, index), place.span});
    } else if (!is_whole || !place.binding->count) {
        array_push(reader->arena, &places, place);
    }
    return places;
}

static Expression *storage_of(Reader *reader, Place place) {
    Variable *variable = place.binding->variable;
    Expression *index =
        place.index ? expression_copy(reader->program, place.index) : stickos_number(reader, 0);
    Expression *storage = variable->length ? expression_element(reader->program, variable, index)
                                           : stickos_value_of(reader, variable);
    storage->span = place.span;
    return storage;
}

static bool is_computed(Place place) {
    int64_t index = 0;
    return place.index && !expression_is_constant(place.index, &index);
}

/* An index that names no pin has been reported already, so the first pin is used. */
static PinBinding *fixed_pin(Place place) {
    int64_t index = 0;
    expression_is_constant(place.index, &index);
    PinBinding *pin = pin_at(place.binding, index);
    return pin ? pin : place.binding->pins.items[0];
}

/* Appends `if index == ...` for one pin of an array, and makes its body the current block. */
static void open_pin_case(Reader *reader, Block *outer, Place place, const PinBinding *pin) {
    reader->block = outer;
    Statement *branch = stickos_add(reader, STATEMENT_IF);
    branch->condition =
        index_is(reader, OPERATOR_EQUAL, &place, stickos_number(reader, pin->index));
    branch->is_implied = true;
    reader->block = &branch->body;
}

static Expression *load_pin(Reader *reader, Place place) {
    if (!is_computed(place))
        return stickos_read_pin(reader, fixed_pin(place), place.span);
    Variable *level = stickos_temporary(reader, "level", TYPE_INT32, 0);
    Block *outer = reader->block;
    array_each (pin, &place.binding->pins) {
        open_pin_case(reader, outer, place, *pin);
        Expression *value = stickos_read_pin(reader, *pin, place.span);
        stickos_assign(reader, level, value);
    }
    reader->block = outer;
    return stickos_value_of(reader, level);
}

static void store_pin(Reader *reader, Place place, Expression *value) {
    if (!is_computed(place)) {
        stickos_write_pin(reader, fixed_pin(place), value, place.span);
        return;
    }
    Block *outer = reader->block;
    array_each (pin, &place.binding->pins) {
        open_pin_case(reader, outer, place, *pin);
        stickos_write_pin(reader, *pin, expression_copy(reader->program, value), place.span);
    }
    reader->block = outer;
}

Expression *stickos_load(Reader *reader, Place place) {
    const Variable *variable = place.binding->variable;
    if (place.binding->kind == BOUND_PINS)
        return load_pin(reader, place);
    if (place.binding->kind == BOUND_REGISTER)
        return expression_input(reader->program, variable->type,
                                (Input){INPUT_SENSOR, .name = variable->name});
    return storage_of(reader, place);
}

/* Its arguments are the address or node, the width in bytes, the index and the value. */
static void add_native_write(Reader *reader, Place place, const char *what, Expression *value) {
    Statement *native = stickos_add(reader, STATEMENT_NATIVE);
    Expression *arguments[] = {
        expression_copy(reader->program, place.binding->address),
        stickos_number(reader, stickos_bytes_each(place.binding)),
        place.index ? expression_copy(reader->program, place.index) : stickos_number(reader, 0),
        value,
    };
    native->text = what;
    for (size_t index = 0; index < COUNT_OF(arguments); index++)
        array_push(reader->arena, &native->arguments, arguments[index]);
}

void stickos_store(Reader *reader, Place place, Expression *value) {
    BindingKind kind = place.binding->kind;
    if (kind == BOUND_PINS)
        store_pin(reader, place, value);
    else if (kind == BOUND_REGISTER)
        add_native_write(reader, place, "write to a register", value);
    else
        stickos_add_assignment(reader, storage_of(reader, place), value);
    if (kind == BOUND_REMOTE)
        add_native_write(
            reader, place,
            arena_format(reader->arena, "radio update of %s", place.binding->variable->name),
            storage_of(reader, place));
}
