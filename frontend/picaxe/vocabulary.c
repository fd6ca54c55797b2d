/*
 * Looks names up in the tables of variables and constants. A name is tried as it stands, and then
 * with # in the place of the one or two numbers that end it: b13 finds "b#", n2400_4 finds "n#_#".
 * The row's kind says what those numbers may be.
 */
#include "frontend/picaxe/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MEGAHERTZ = 1000000, LONGEST_NUMBER = 6, PORT_WIDTH = 8, LONGEST_ALIAS_CHAIN = 4 };

void picaxe_offer_rows(Rules *rules, const char *table, Suggestion *suggestion) {
    StringList names = rules_row_names(rules, rules_dialect(rules, "picaxe"), table);
    array_each (name, &names)
        if (!strchr(*name, '#'))
            suggestion_offer(suggestion, *name);
}

const Device *picaxe_part(Arena *arena, Rules *rules, const char *name, Suggestion *suggestion) {
    /* "18M2+" and "28X2-3V" name kinds of silicon; "8M2" has lost a zero. */
    name += *name == '-';
    char *part = arena_lower(arena, arena_slice(arena, name, strcspn(name, "+-")));
    const char *zero = part[0] == '8' ? "0" : "";
    const Device *device = rules_device(rules, arena_format(arena, "picaxe-%s%s", zero, part));
    if (device)
        return device;
    suggestion->wanted = part;
    DeviceList devices = rules_devices(rules, rules_dialect(rules, "picaxe"));
    array_each (other, &devices)
        if (strchr((*other)->name, '-'))
            suggestion_offer(suggestion, strchr((*other)->name, '-') + 1);
    return NULL;
}

/* A name with `count` final numbers replaced by #; NULL if it does not end so. */
static const char *pattern_of(Arena *arena, const char *name, int count, int64_t numbers[2]) {
    size_t length = strlen(name);
    numbers[0] = numbers[1] = -1;
    for (int index = count - 1; index >= 0; index--) {
        size_t end = length;
        while (length && isdigit((unsigned char)name[length - 1]))
            length--;
        if (length == end || end - length > LONGEST_NUMBER ||
            (name[length] == '0' && end - length > 1))
            return NULL;
        numbers[index] = strtol(name + length, NULL, 10);
        if (index > 0 && (!length || name[--length] != '_'))
            return NULL;
    }
    return count ? arena_format(arena, "%.*s%s", (int)length, name, count == 1 ? "#" : "#_#")
                 : name;
}

static int position_in(const NumberList *list, int64_t number) {
    array_each (item, list)
        if (*item == number)
            return (int)(item - list->items);
    return -1;
}

uint32_t picaxe_constant_clock(const Device *device, const PicaxeBuiltin *constant) {
    int64_t suffix = constant->numbers[constant->kind == BUILTIN_I2C_SPEED ? 0 : 1];
    return suffix > 0 ? (uint32_t)(suffix * MEGAHERTZ) : device->clock_hz;
}

static bool allows_suffix(const PicaxeBuiltin *constant) {
    return constant->numbers[1] < 0 ||
           position_in(&constant->row->megahertz, constant->numbers[1]) >= 0;
}

/* A mode number: the position of the rate that it has at 4 MHz, plus 4 if the line idles low. */
static bool resolve_baud(const Device *device, PicaxeBuiltin *constant) {
    int64_t scaled = constant->numbers[0] * 4 * MEGAHERTZ;
    int64_t clock_hz = allows_suffix(constant) ? picaxe_constant_clock(device, constant) : 0;
    int mode = clock_hz && scaled % clock_hz == 0
                   ? position_in(&constant->row->rates, scaled / clock_hz)
                   : -1;
    constant->value += mode;
    return mode >= 0;
}

/* The divider of the hardware port. */
static bool resolve_uart_baud(const Device *device, PicaxeBuiltin *constant) {
    int64_t rate = constant->numbers[0];
    if (!allows_suffix(constant) || position_in(&constant->row->rates, rate) < 0)
        return false;
    constant->value = (picaxe_constant_clock(device, constant) + 2 * rate) / (4 * rate) - 1;
    return true;
}

static bool resolve_constant(Arena *arena, const Device *device, PicaxeBuiltin *constant) {
    int64_t number = constant->numbers[0];
    constant->value = constant->row->value;
    if (constant->kind == BUILTIN_BAUD)
        return resolve_baud(device, constant);
    if (constant->kind == BUILTIN_UART_BAUD)
        return resolve_uart_baud(device, constant);
    if (constant->row->values.count) {
        const char *key = arena_format(arena, "%d", (int)number);
        constant->value = lists_number(&constant->row->values, key, -1);
        return constant->value >= 0;
    }
    constant->value += number > 0 ? number : 0;
    return constant->row->value >= 0 && number < PORT_WIDTH;
}

static bool resolve_variable(const Device *device, const PicaxeBuiltin *variable) {
    int64_t count = variable->row->last + 1;
    if (variable->kind == BUILTIN_BYTE)
        count = device->limits.variable_bytes;
    else if (variable->kind == BUILTIN_WORD)
        count = device->limits.variable_bytes / 2;
    else if (variable->kind == BUILTIN_BIT)
        count = device->limits.bit_variables;
    return variable->numbers[0] < count;
}

/* Fills in the first row that the name or a pattern of it has; on the part, if one is given. */
static bool find_row(Arena *arena, Rules *rules, const Device *device, PicaxeBuiltin *builtin) {
    for (int count = 0; count <= 2; count++) {
        const char *pattern = pattern_of(arena, builtin->name, count, builtin->numbers);
        if (!pattern)
            break;
        builtin->row = picaxe_builtin_row(rules, "variables", pattern, device);
        builtin->is_variable = builtin->row != NULL;
        if (!builtin->row)
            builtin->row = picaxe_builtin_row(rules, "constants", pattern, device);
        if (builtin->row && (!device || device_is_among(device, &builtin->row->parts)))
            return true;
    }
    return false;
}

bool picaxe_may_be_builtin(Arena *arena, Rules *rules, const char *name) {
    return find_row(arena, rules, NULL, &(PicaxeBuiltin){.name = name});
}

const PicaxeBuiltin *picaxe_builtin(Arena *arena, Rules *rules, const Device *device,
                                    const char *name) {
    PicaxeBuiltin builtin = {.name = name};
    for (int step = 0;; step++) {
        if (step == LONGEST_ALIAS_CHAIN || !find_row(arena, rules, device, &builtin))
            return NULL;
        const char *other = builtin.row->same_as;
        if (!other)
            break;
        int stem = (int)strcspn(other, "#");
        builtin.name = other[stem]
                           ? arena_format(arena, "%.*s%d", stem, other, (int)builtin.numbers[0])
                           : other;
    }
    builtin.kind = (PicaxeBuiltinKind)builtin.row->kind;
    if (!(builtin.is_variable ? resolve_variable(device, &builtin)
                              : resolve_constant(arena, device, &builtin)))
        return NULL;
    PicaxeBuiltin *copy = arena_new(arena, PicaxeBuiltin);
    *copy = builtin;
    return copy;
}

int64_t picaxe_operator_apply(const PicaxeOperator *row, int64_t left, int64_t right) {
    if (string_equals(row->operation, "multiply-middle"))
        return type_wrap(TYPE_WORD,
                         operator_apply(OPERATOR_MULTIPLY, TYPE_UINT32, left, right) >> 8);
    Operator operation = operator_from_name(row->operation);
    if (operation == OPERATOR_COUNT)
        return left;
    bool may_be_wide =
        operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT || operation == OPERATOR_DIVIDE;
    int64_t result = operator_apply(operation, may_be_wide ? TYPE_INT32 : TYPE_WORD, left,
                                    row->inverts_operand ? ~right : right);
    return row->inverts_result ? type_wrap(TYPE_WORD, ~result) : result;
}

const char *picaxe_number_text(Arena *arena, int64_t number, Radix radix) {
    if (radix == RADIX_HEX)
        return arena_format(arena, "$%02X", (unsigned)number);
    if (radix == RADIX_CHARACTER && number >= ' ' && number <= '~' && !strchr("\"\\", (int)number))
        return arena_format(arena, "\"%c\"", (int)number);
    if (radix != RADIX_BINARY)
        return arena_format(arena, "%lld", (long long)number);
    Text text = text_start(arena);
    text_add_byte(&text, '%');
    for (int bit = number > UINT8_MAX ? 15 : 7; bit >= 0; bit--)
        text_add_byte(&text, number >> bit & 1 ? '1' : '0');
    return text.bytes;
}
