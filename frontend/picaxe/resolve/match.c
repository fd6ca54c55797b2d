/*
 * Matches a statement's tokens against one form of its command. Optional groups are tried in order,
 * and dropped if they fail. Matching reports nothing: a name without a meaning matches as unknown,
 * and a failure leaves behind how far it got and what would have let it go on.
 */
#include "frontend/picaxe/resolve/resolver.h"

#include <string.h>

static bool fail(Match *match, const char *expected) {
    if (match->at > match->furthest) {
        match->furthest = match->at;
        match->expected.count = 0;
    }
    if (match->at == match->furthest)
        array_push(match->resolver->arena, &match->expected, expected);
    return false;
}

static bool take(Match *match, const char *text) {
    bool is_there = token_is(match->at, text);
    match->at += is_there;
    return is_there;
}

/* Takes the current token as an operand. */
static bool add(Match *match, const Element *place, const char *role, PicaxeOperand operand) {
    Arena *arena = match->resolver->arena;
    operand.role = role;
    operand.span = match->at->span;
    operand.bracket = match->bracket;
    if (match->at->word)
        operand.text = match->at->word->text;
    array_push(arena, &match->operands, operand);
    array_push(arena, &match->sources, match->at++);
    array_push(arena, &match->places, place);
    return true;
}

static bool take_keyword(Match *match, const Element *place, const char *keyword) {
    return token_is(match->at, keyword) &&
           add(match, place, "keyword", (PicaxeOperand){.kind = PICAXE_KEYWORD});
}

static bool read_name(Match *match, unsigned takes, PicaxeOperand *operand) {
    const Meaning *meaning = meaning_of(match->resolver, match->at->word);
    if (meaning->symbol && (meaning->symbol->meaning.kind != PICAXE_LABEL || !meaning->builtin)) {
        *operand = meaning->symbol->meaning;
        operand->symbol = meaning->symbol;
    } else if (meaning->builtin) {
        operand->kind = meaning->builtin->is_variable ? PICAXE_VARIABLE : PICAXE_CONSTANT;
        operand->builtin = meaning->builtin;
        operand->value = meaning->builtin->value;
    } else if (takes & TAKES_SWITCH && (token_is(match->at, "on") || token_is(match->at, "off"))) {
        operand->value = token_is(match->at, "on");
    } else {
        operand->kind = PICAXE_UNKNOWN;
        return !meaning->is_reserved || match->at->word->may_be_builtin;
    }
    return true;
}

static bool read_literal(Match *match, unsigned takes, PicaxeOperand *operand) {
    Arena *arena = match->resolver->arena;
    if (match->at->kind == TOKEN_NUMBER) {
        operand->text = arena_slice(arena, match->at->text, match->at->length);
        return picaxe_parse_number(operand->text, &operand->value, &operand->radix);
    }
    Text bytes = text_start(arena);
    if (!token_string(match->at, &bytes))
        return fail(match, "a closing quote");
    operand->text = bytes.bytes;
    operand->length = bytes.length;
    operand->value = (unsigned char)bytes.bytes[0];
    operand->radix = RADIX_CHARACTER;
    if (takes & TAKES_STRING)
        operand->kind = PICAXE_STRING;
    return takes & TAKES_STRING || bytes.length <= 1;
}

static bool is_word_variable(const PicaxeOperand *operand) {
    return operand->kind == PICAXE_VARIABLE && operand->builtin->row->bits == 16;
}

/* A constant that has a name is let through where a variable belongs, for a better message. */
static bool is_allowed(const PicaxeOperand *operand, unsigned takes) {
    if (operand->kind == PICAXE_UNKNOWN)
        return true;
    if (takes & NEEDS_WORD)
        return is_word_variable(operand);
    if (operand->kind == PICAXE_VARIABLE)
        return takes & (READS_VARIABLE | WRITES_VARIABLE);
    return operand->kind != PICAXE_LABEL &&
           (takes & TAKES_CONSTANT || operand->symbol || operand->builtin);
}

static bool match_value(Match *match, const Element *place, const char *role, unsigned takes,
                        const char *description) {
    bool is_decimal = takes & TAKES_HASH && take(match, "#");
    bool is_negative = takes & TAKES_MINUS && take(match, "-");
    bool is_word = takes & TAKES_WORD && take(match, "word");
    if (is_decimal)
        takes &= ~(unsigned)TAKES_STRING;
    if (is_word) {
        takes |= NEEDS_WORD;
        description = "a word variable";
    }
    PicaxeOperand operand = {.kind = PICAXE_CONSTANT};
    TokenKind kind = match->at->kind;
    bool is_value = kind == TOKEN_NAME ? read_name(match, takes, &operand)
                                       : (kind == TOKEN_NUMBER || kind == TOKEN_STRING) &&
                                             read_literal(match, takes, &operand);
    if (!is_value || !is_allowed(&operand, takes))
        return fail(match, description);
    operand.is_decimal = is_decimal;
    operand.is_negative = is_negative;
    operand.is_word = is_word;
    operand.is_read = takes & READS_VARIABLE;
    operand.is_written = takes & WRITES_VARIABLE;
    operand.pin_role = place->slot->pin_role;
    return add(match, place, role, operand);
}

typedef enum { NO_OPERATOR, UNARY, BINARY, COMPARISON } OperatorClass;

/* A word that this part leaves free is no operator; a mark is one on every part. */
static OperatorClass operator_class(Match *match) {
    const Word *word = match->at->word;
    if (!word || !word->rows.operation)
        return NO_OPERATOR;
    const Meaning *meaning = meaning_of(match->resolver, word);
    if (meaning->symbol)
        return NO_OPERATOR;
    if (word->rows.operation->unary)
        return UNARY;
    return word->rows.operation->compares ? COMPARISON : BINARY;
}

static bool take_operator(Match *match, const Element *place, const char *role) {
    return add(match, place, role, (PicaxeOperand){.kind = PICAXE_OPERATOR});
}

static bool match_expression(Match *match, const Element *place) {
    if (operator_class(match) == UNARY || token_is(match->at, "-"))
        take_operator(match, place, "unary");
    do {
        if (!match_value(match, place, "term", TAKES_VALUE, "a variable or a constant"))
            return false;
    } while (operator_class(match) == BINARY && take_operator(match, place, "operator"));
    fail(match, "an operator");
    return true;
}

/* A variable, a constant, or two constants with an operator between them. */
static bool match_definition(Match *match, const Element *place) {
    if (!match_value(match, place, "term", TAKES_VALUE, place->slot->description))
        return false;
    if (array_last(&match->operands).kind == PICAXE_VARIABLE || operator_class(match) != BINARY)
        return true;
    return take_operator(match, place, "operator") &&
           match_value(match, place, "term", TAKES_CONSTANT, "a constant");
}

static bool match_comparison(Match *match, const Element *place) {
    if (operator_class(match) == COMPARISON)
        return take_operator(match, place, "comparison");
    return fail(match, "a comparison such as = or <");
}

static bool match_condition(Match *match, const Element *place) {
    do {
        if (!match_value(match, place, "left", READS_VARIABLE, "a variable"))
            return false;
        bool tests_bit = take_keyword(match, place, "bit");
        if ((!tests_bit && !match_comparison(match, place)) ||
            !match_value(match, place, "right", TAKES_VALUE | TAKES_SWITCH,
                         "a variable or a constant"))
            return false;
        if (tests_bit && !take_keyword(match, place, "set") && !take_keyword(match, place, "clear"))
            return fail(match, "'set' or 'clear'");
    } while ((token_is(match->at, "and") || token_is(match->at, "or")) &&
             take_operator(match, place, "join"));
    return true;
}

static bool match_label(Match *match, const Element *place) {
    if (match->at->kind != TOKEN_NAME)
        return fail(match, "a label");
    const Meaning *meaning = meaning_of(match->resolver, match->at->word);
    PicaxeSymbol *symbol = meaning->symbol;
    if (symbol && symbol->meaning.kind == PICAXE_LABEL)
        return add(match, place, place->text,
                   (PicaxeOperand){.kind = PICAXE_LABEL, .symbol = symbol});
    if (symbol || meaning->builtin || (place->kind == ELEMENT_BARE_LABEL && meaning->is_reserved))
        return fail(match, "a label");
    return add(match, place, place->text, (PicaxeOperand){.kind = PICAXE_UNKNOWN});
}

static bool match_mark(Match *match, const Element *place) {
    char mark = place->text[0];
    if (!take(match, place->text))
        return fail(match, place->text);
    if (strchr("([", mark))
        match->bracket = mark;
    else if (strchr(")]", mark))
        match->bracket = 0;
    return true;
}

static bool match_keyword(Match *match, const Element *place) {
    array_each (choice, &place->choices)
        if (take_keyword(match, place, *choice))
            return true;
    return fail(match, place->choices.items[0]);
}

static bool match_elements(Match *match, const ElementList *elements);

static void rewind_to(Match *match, const Token *at, size_t operand_count, char bracket) {
    match->at = at;
    match->bracket = bracket;
    match->operands.count = match->sources.count = match->places.count = operand_count;
}

static void match_group(Match *match, const Element *place) {
    const Token *start;
    do {
        start = match->at;
        size_t count = match->operands.count;
        char bracket = match->bracket;
        if (!match_elements(match, &place->group))
            rewind_to(match, start, count, bracket);
    } while (place->repeats && match->at != start);
}

static bool match_element(Match *match, const Element *place) {
    switch (place->kind) {
    case ELEMENT_MARK:
        return match_mark(match, place);
    case ELEMENT_KEYWORD:
        return match_keyword(match, place);
    case ELEMENT_GROUP:
        match_group(match, place);
        return true;
    case ELEMENT_LABEL:
    case ELEMENT_BARE_LABEL:
        return match_label(match, place);
    case ELEMENT_NEW_NAME:
        if (match->at->kind != TOKEN_NAME)
            return fail(match, "a name");
        return add(match, place, place->text, (PicaxeOperand){.kind = PICAXE_KEYWORD});
    case ELEMENT_DEFINITION:
        return match_definition(match, place);
    case ELEMENT_EXPRESSION:
        return match_expression(match, place);
    case ELEMENT_CONDITION:
        return match_condition(match, place);
    case ELEMENT_COMPARISON:
        return match_comparison(match, place);
    default:
        return match_value(match, place, place->text, place->slot->takes, place->slot->description);
    }
}

static bool match_elements(Match *match, const ElementList *elements) {
    array_each (place, elements) {
        bool is_list = place->repeats && place->kind != ELEMENT_GROUP;
        do {
            if (!match_element(match, place))
                return false;
        } while (is_list && (take(match, ",") || fail(match, ",")));
    }
    return true;
}

bool match_form(Match *match, const Form *form, const Token *start) {
    rewind_to(match, start, 0, 0);
    if (!match_elements(match, &form->elements))
        return false;
    if (match->at->kind == TOKEN_END)
        return true;
    /* After `then`, only a command opens a block: any other name would be a label. */
    if (match->at->kind == TOKEN_NAME && match->at > start && token_is(match->at - 1, "then"))
        return match->at->word->command || fail(match, "a command");
    return starts_statement(match->resolver, match->at) || fail(match, "the end of the statement");
}
