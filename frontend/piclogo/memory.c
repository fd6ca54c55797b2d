/*
 * PIC Logo's pointers. Globals lie two bytes apart from address 0, in the order of their
 * declaration. Program memory holds the strings that are used as values, each ended by a zero.
 */
#include "frontend/piclogo/reader.h"

#include <string.h>

char *string_contents(LogoReader *reader, TSNode node) {
    char *text = word_text(reader, node) + 1;
    if (*text != '|')
        return text;
    char *bar = strchr(++text, '|');
    if (bar)
        *bar = '\0';
    else
        diagnostics_add(reader->diagnostics, "syntax-error", word_span(reader, node),
                        "this string has no closing '|'");
    return text;
}

static Variable *program_memory(LogoReader *reader) {
    if (!reader->strings) {
        reader->strings = variable_new_temporary(reader->program, "strings", TYPE_BYTE);
        reader->strings->memory = MEMORY_CONSTANT;
        reader->strings->length = 1;
    }
    return reader->strings;
}

Expression *string_address(LogoReader *reader, TSNode node) {
    Variable *memory = program_memory(reader);
    size_t address = memory->initial.count;
    const char *text = string_contents(reader, node);
    for (size_t index = 0, length = strlen(text); index <= length; index++)
        array_push(reader->arena, &memory->initial, (unsigned char)text[index]);
    memory->length = (uint32_t)memory->initial.count;
    return logo_number(reader, type_wrap(TYPE_INT16, (int64_t)address));
}

Expression *program_byte(LogoReader *reader, Expression *address) {
    return expression_element(reader->program, program_memory(reader), address);
}

static Expression *lower_read_prog_mem(LogoReader *reader, Call *call) {
    reader->assumption = "program memory holds only the program's strings, from address 0";
    return program_byte(reader, call->inputs[0]);
}

static Expression *fixed_global(LogoReader *reader, Call *call, int64_t address) {
    Span span = call->inputs[0]->span;
    if (address < 0 || address % 2 || address >= reader->device->facts.ram_bytes) {
        diagnostics_add(reader->diagnostics, "storage-range", span,
                        "no global lies %lld bytes after the first: they are two bytes apart, in "
                        "%lld bytes of RAM",
                        (long long)address, (long long)reader->device->facts.ram_bytes);
        call->has_failed = true;
        return NULL;
    }
    size_t index = (size_t)address / 2;
    if (index >= reader->declared_globals)
        diagnostics_add(reader->diagnostics, "array-bounds", span,
                        "this points past the last of the %zu declared global%s; declare more",
                        reader->declared_globals, plural(reader->declared_globals))
            ->severity = SEVERITY_WARNING;
    while (reader->globals.count <= index)
        array_push(reader->arena, &reader->globals, NULL);
    if (!reader->globals.items[index])
        reader->globals.items[index] = variable_new(
            reader->program, arena_format(reader->arena, "global%zu", index), TYPE_INT16);
    return logo_read(reader, reader->globals.items[index]);
}

/* Half of a pointer that is visibly even, such as `*first + (2 * :i)`; otherwise NULL. */
static Expression *halve(LogoReader *reader, Expression *pointer) {
    int64_t number = 0;
    if (expression_is_constant(pointer, &number))
        return number % 2 ? NULL : logo_number(reader, number / 2);
    if (pointer->kind != EXPRESSION_OPERATION)
        return NULL;
    if (pointer->operation == OPERATOR_MULTIPLY) {
        if (expression_is_constant(pointer->left, &number) && number == 2)
            return pointer->right;
        return expression_is_constant(pointer->right, &number) && number == 2 ? pointer->left
                                                                              : NULL;
    }
    Expression *left = pointer->operation == OPERATOR_ADD ? halve(reader, pointer->left) : NULL;
    Expression *right = left ? halve(reader, pointer->right) : NULL;
    if (right && expression_is_constant(left, &number) && number == 0)
        return right;
    return right ? logo_operate(reader, OPERATOR_ADD, left, right) : NULL;
}

static Expression *lower_global(LogoReader *reader, Call *call) {
    Expression *pointer = call->inputs[0];
    int64_t address = 0;
    if (expression_is_constant(pointer, &address))
        return fixed_global(reader, call, address);
    if (!reader->global_array)
        reader->global_array = variable_new(reader->program, "globals", TYPE_INT16);
    Expression *index = halve(reader, pointer);
    if (!index)
        index = logo_operate(reader, OPERATOR_SHIFT_RIGHT, pointer, logo_number(reader, 1));
    index->span = pointer->span;
    return expression_element(reader->program, reader->global_array, index);
}

static Expression *lower_setglobal(LogoReader *reader, Call *call) {
    Expression *place = lower_global(reader, call);
    Statement *assign = logo_add(reader, STATEMENT_ASSIGN);
    assign->target = place;
    assign->value = call->inputs[1];
    return NULL;
}

void memory_finish(LogoReader *reader) {
    if (!reader->global_array)
        return;
    reader->global_array->length = reader->globals.count ? (uint32_t)reader->globals.count : 1;
    for (size_t index = 0; index < reader->globals.count; index++) {
        Variable *global = reader->globals.items[index];
        if (global) {
            global->base = reader->global_array;
            global->bit_offset = (uint32_t)index * global->type.bits;
        }
    }
}

const Primitive logo_memory_primitives[] = {
    {"global", lower_global},
    {"setglobal", lower_setglobal},
    {"read-prog-mem", lower_read_prog_mem},
    {NULL, NULL},
};
