/*
 * The notation in which a command's row gives its arguments:
 *
 *     pin:output, baud, (item:text...)      {[timeout{, late:label}],} pin:input, OFF|ON
 *
 * A lower-case word is an operand: its role, then after colons its kind (by default "value") and a
 * range for constants. Capitals are keywords, with | between choices. Braces hold what is optional.
 * Three dots repeat an operand, with commas between, or a braced group. Other marks stand as is.
 */
#pragma once

#include "frontend/picaxe/resolved.h"

typedef enum {
    ELEMENT_MARK,
    ELEMENT_KEYWORD,
    ELEMENT_GROUP,
    ELEMENT_OPERAND, /* a variable or a constant, as its SlotKind allows */
    ELEMENT_LABEL,
    ELEMENT_BARE_LABEL, /* after `then`, where a command could stand too */
    ELEMENT_NEW_NAME,
    ELEMENT_DEFINITION,
    ELEMENT_EXPRESSION,
    ELEMENT_CONDITION,
    ELEMENT_COMPARISON,
} ElementKind;

enum {
    TAKES_CONSTANT = 1 << 0,
    TAKES_STRING = 1 << 1,
    READS_VARIABLE = 1 << 2,
    WRITES_VARIABLE = 1 << 3,
    NEEDS_WORD = 1 << 4,
    TAKES_HASH = 1 << 5,
    TAKES_WORD = 1 << 6,
    TAKES_MINUS = 1 << 7,
    TAKES_SWITCH = 1 << 8, /* on and off, for 1 and 0 */
    TAKES_VALUE = TAKES_CONSTANT | READS_VARIABLE,
};

/* What may stand in one place. */
typedef struct {
    const char *name;
    ElementKind element;
    unsigned takes;
    PicaxePinRole pin_role;
    const char *description; /* for "expected ..." */
} SlotKind;

typedef struct Element Element;
typedef ARRAY(Element) ElementList;

struct Element {
    ElementKind kind;
    const char *text; /* the mark, or the operand's role */
    StringList choices;
    const SlotKind *slot;
    int64_t lowest, highest;
    bool repeats;
    ElementList group;
};

/* One way to write a command. */
typedef struct {
    const StringList *parts;
    const char *action;
    ElementList elements;
} Form;
typedef ARRAY(Form) FormList;

FormList picaxe_forms(Arena *arena, const Command *command);

/* How a form is written, for a message: "serout pin, baud, (item, ...)". */
const char *picaxe_form_text(Arena *arena, const char *keyword, const Form *form);
