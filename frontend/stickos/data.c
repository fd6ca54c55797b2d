/* `data` lines make one constant array, which `read` steps through. A library has its own. */
#include "frontend/stickos/reader.h"

typedef struct {
    Name *name;
    int64_t position;
} DataLabel;

static void collect_label(Reader *reader, DataList *data, const Node *title) {
    const DataLabel *first = map_get(&data->labels, title->text);
    if (first) {
        diagnostic_relate(reader->arena,
                          diagnostics_add(reader->diagnostics, "duplicate-name", title->span,
                                          "'%s' is already a label, so this one is never found",
                                          title->text),
                          first->name->definition, "the first is here");
        return;
    }
    DataLabel *label = arena_new(reader->arena, DataLabel);
    *label = (DataLabel){stickos_name_of(reader, title, NAME_LABEL), (int64_t)data->numbers.count};
    map_put(reader->arena, &data->labels, title->text, label);
}

void stickos_collect_data(Reader *reader, const LineList *lines, DataList *data) {
    array_each (line, lines) {
        const Node *node = (*line)->statement;
        if (node_is(node, "label"))
            collect_label(reader, data, node->first);
        for (const Node *number = node_is(node, "data") ? node->first : NULL; number;
             number = number->next)
            array_push(reader->arena, &data->numbers, node_number(number));
    }
}

static Type narrowest_type(const NumberList *numbers) {
    Type type = TYPE_BYTE;
    array_each (number, numbers) {
        if (type_wrap(type, *number) != *number)
            type = type_wrap(TYPE_WORD, *number) == *number ? TYPE_WORD : TYPE_INT32;
    }
    return type;
}

static DataList *current_data(Reader *reader) {
    DataList *data = &reader->data[reader->instance->sub->in_library];
    if (!data->values) {
        data->values =
            variable_new_temporary(reader->program, "values", narrowest_type(&data->numbers));
        data->values->length = data->numbers.count > 0 ? (uint32_t)data->numbers.count : 1;
        data->values->memory = MEMORY_CONSTANT;
        data->values->initial = data->numbers;
        data->position = variable_new_temporary(reader->program, "position", TYPE_WORD);
    }
    return data;
}

void stickos_lower_read(Reader *reader, Node *node) {
    Program *program = reader->program;
    const DataList *data = current_data(reader);
    for (Node *target = node->first; target; target = target->next) {
        Place place = stickos_place(reader, target);
        stickos_add_guard(reader,
                          expression_test(program, OPERATOR_GREATER_OR_EQUAL,
                                          stickos_value_of(reader, data->position),
                                          stickos_number(reader, (int64_t)data->numbers.count)),
                          "out of data");
        stickos_store(
            reader, place,
            expression_element(program, data->values, stickos_value_of(reader, data->position)));
        stickos_assign(
            reader, data->position,
            stickos_arithmetic(reader, OPERATOR_ADD, stickos_value_of(reader, data->position), 1));
    }
}

void stickos_lower_restore(Reader *reader, Node *node) {
    const DataList *data = current_data(reader);
    Node *title = node->first;
    const DataLabel *label = title ? map_get(&data->labels, title->text) : NULL;
    if (label)
        stickos_note_use(reader, label->name, title);
    else if (title && !reader->program->is_fragment)
        diagnostics_add(reader->diagnostics, "undefined-name", title->span,
                        "there is no `label %s`", title->text);
    stickos_assign(reader, data->position, stickos_number(reader, label ? label->position : 0));
}
