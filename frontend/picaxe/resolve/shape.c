#include "frontend/picaxe/resolve/shape.h"

#include "program/limits.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const SlotKind slot_kinds[] = {
    {"value", ELEMENT_OPERAND, TAKES_VALUE, 0, "a variable or a constant"},
    {"constant", ELEMENT_OPERAND, TAKES_CONSTANT, 0, "a constant"},
    {"signed", ELEMENT_OPERAND, TAKES_VALUE | TAKES_MINUS, 0, "a variable or a constant"},
    {"source", ELEMENT_OPERAND, READS_VARIABLE, 0, "a variable"},
    {"word-source", ELEMENT_OPERAND, READS_VARIABLE | NEEDS_WORD, 0, "a word variable"},
    {"variable", ELEMENT_OPERAND, WRITES_VARIABLE, 0, "a variable"},
    {"state", ELEMENT_OPERAND, READS_VARIABLE | WRITES_VARIABLE, 0, "a variable"},
    {"field", ELEMENT_OPERAND, WRITES_VARIABLE | TAKES_HASH, 0, "a variable"},
    {"stored", ELEMENT_OPERAND, WRITES_VARIABLE | TAKES_WORD, 0, "a variable"},
    {"cell", ELEMENT_OPERAND, TAKES_VALUE | TAKES_WORD, 0, "a variable or a constant"},
    {"data", ELEMENT_OPERAND, TAKES_CONSTANT | TAKES_STRING, 0, "a constant or a string"},
    {"bytes", ELEMENT_OPERAND, TAKES_VALUE | TAKES_STRING, 0, "a value or a string"},
    {"text", ELEMENT_OPERAND, TAKES_VALUE | TAKES_STRING | TAKES_HASH, 0, "a value or a string"},
    {"output", ELEMENT_OPERAND, TAKES_VALUE, PICAXE_OUTPUT_PIN, "a pin"},
    {"input", ELEMENT_OPERAND, TAKES_VALUE, PICAXE_INPUT_PIN, "a pin"},
    {"pwm", ELEMENT_OPERAND, TAKES_VALUE, PICAXE_PWM_PIN, "a pin"},
    {"portc", ELEMENT_OPERAND, TAKES_VALUE, PICAXE_PORT_C_PIN, "a pin"},
    {"channel", ELEMENT_OPERAND, TAKES_VALUE, PICAXE_CHANNEL, "a pin"},
    {"fixed-output", ELEMENT_OPERAND, TAKES_CONSTANT, PICAXE_OUTPUT_PIN, "a constant pin"},
    {"fixed-pwm", ELEMENT_OPERAND, TAKES_CONSTANT, PICAXE_PWM_PIN, "a constant pin"},
    {"label", ELEMENT_LABEL, 0, 0, "a label"},
    {"bare-label", ELEMENT_BARE_LABEL, 0, 0, "a label"},
    {"name", ELEMENT_NEW_NAME, 0, 0, "a name"},
    {"definition", ELEMENT_DEFINITION, 0, 0, "a variable or a constant"},
    {"expression", ELEMENT_EXPRESSION, 0, 0, "a value"},
    {"condition", ELEMENT_CONDITION, 0, 0, "a condition"},
    {"comparison", ELEMENT_COMPARISON, 0, 0, "a comparison"},
};

static bool take(const char **shape, const char *mark) {
    bool is_there = string_starts_with(*shape, mark);
    *shape += is_there ? strlen(mark) : 0;
    return is_there;
}

static char *take_word(Arena *arena, const char **shape) {
    const char *start = *shape;
    while (isalnum((unsigned char)**shape) || **shape == '-')
        ++*shape;
    return arena_lower(arena, arena_slice(arena, start, (size_t)(*shape - start)));
}

static Element compile_operand(Arena *arena, const char **shape) {
    Element element = {.text = take_word(arena, shape), .slot = slot_kinds, .highest = UINT16_MAX};
    const char *kind = take(shape, ":") ? take_word(arena, shape) : "";
    for (size_t index = 0; index < COUNT_OF(slot_kinds); index++)
        if (string_equals(slot_kinds[index].name, kind))
            element.slot = &slot_kinds[index];
    element.kind = element.slot->element;
    if (take(shape, ":")) {
        char *rest = take_word(arena, shape);
        element.lowest = strtol(rest, &rest, 10);
        element.highest = strtol(rest + (*rest == '-'), NULL, 10);
    }
    return element;
}

static ElementList compile(Arena *arena, const char **shape, int depth) {
    ElementList elements = {0};
    while (*(*shape += strspn(*shape, " ")) && !take(shape, "}")) {
        Element element = {.kind = ELEMENT_MARK};
        if (depth < LIMIT_NESTING && take(shape, "{")) {
            element = (Element){.kind = ELEMENT_GROUP, .group = compile(arena, shape, depth + 1)};
        } else if (islower((unsigned char)**shape)) {
            element = compile_operand(arena, shape);
        } else if (isupper((unsigned char)**shape)) {
            element.kind = ELEMENT_KEYWORD;
            do
                array_push(arena, &element.choices, take_word(arena, shape));
            while (take(shape, "|"));
        } else {
            element.text = arena_slice(arena, (*shape)++, 1);
        }
        element.repeats = take(shape, "...");
        array_push(arena, &elements, element);
    }
    return elements;
}

FormList picaxe_forms(Arena *arena, const Command *command) {
    FormList forms = {0};
    const PicaxeSyntax *syntax = picaxe_syntax(command);
    array_each (row, &syntax->forms) {
        const char *shape = row->shape;
        array_push(arena, &forms,
                   (Form){&row->parts, row->action ? row->action : syntax->action,
                          compile(arena, &shape, 0)});
    }
    return forms;
}

static void add_elements(Text *text, const ElementList *elements) {
    array_each (element, elements) {
        const char *word = element->kind == ELEMENT_KEYWORD ? element->choices.items[0]
                           : element->kind == ELEMENT_GROUP ? "{"
                                                            : element->text;
        if (!strchr("([{", text->bytes[text->length - 1]) && !strchr(",)]", *word))
            text_add_byte(text, ' ');
        text_add(text, word);
        add_elements(text, &element->group);
        if (element->repeats)
            text_add(text, ", ...");
        if (element->kind == ELEMENT_GROUP)
            text_add_byte(text, '}');
    }
}

const char *picaxe_form_text(Arena *arena, const char *keyword, const Form *form) {
    Text text = text_start(arena);
    text_add(&text, keyword);
    add_elements(&text, &form->elements);
    return text.bytes;
}
