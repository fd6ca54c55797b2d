/*
 * The source's screen as the codes of an ANSI terminal. A program that draws at the cursor or reads
 * the screen back also needs to know what a terminal would not tell it, so then everything is
 * printed through a helper that follows the cursor and keeps a copy of the cells.
 */
#include "translate/passes/hardware/steps.h"

#include <string.h>

#define CLEAR_CODE "\033[2J\033[H"

enum { TAB_WIDTH = 8, FIRST_GRAPHIC = 128, FIRST_UNPRINTABLE = 160 };

typedef struct {
    int64_t columns, size;
    Variable *cursor;    /* NULL unless it is followed */
    Variable *cells;     /* NULL unless they are read. Each is less a space, so that 0 is blank */
    Variable *stand_ins; /* for the graphic characters; NULL unless one may be shown */
    bool is_explained;
} Terminal;

static bool replaces_screen(const Translation *translation) {
    return translation->source_device->limits.screen_columns &&
           !target_has_statement(translation, STATEMENT_SCREEN_PUT);
}

static bool is_print(const Statement *statement) {
    return statement->kind == STATEMENT_SEND && statement_uses_channel(statement, CHANNEL_CONSOLE);
}

static bool wants(const Translation *translation, const Statement *statement) {
    return replaces_screen(translation) &&
           (statement->kind == STATEMENT_SCREEN_CURSOR || statement->kind == STATEMENT_SCREEN_PUT ||
            is_print(statement));
}

static bool wants_input(const Translation *translation, const Input *input) {
    return input->kind == INPUT_SCREEN && replaces_screen(translation);
}

static void notice_reading(void *context, Expression **slot, Access access) {
    (void)access;
    Adapter *adapter = context;
    Terminal *terminal = adapter->state;
    if ((*slot)->kind == EXPRESSION_INPUT && (*slot)->input->kind == INPUT_SCREEN) {
        terminal->cells = adapter_variable(adapter, "screen", TYPE_BYTE);
        terminal->cells->length = (uint32_t)terminal->size;
    }
}

static bool may_be_graphic(const Adapter *adapter, const Expression *character) {
    Range codes = range_wrap(adapter_range(adapter, character), TYPE_BYTE);
    return codes.high >= FIRST_GRAPHIC && codes.low < FIRST_UNPRINTABLE;
}

static bool may_show_graphics(const Adapter *adapter, const Statement *statement) {
    if (is_print(statement))
        array_each (item, &statement->transfer->items)
            if (item->kind == ITEM_BYTE && may_be_graphic(adapter, item->value))
                return true;
    return statement->kind == STATEMENT_SCREEN_PUT && may_be_graphic(adapter, statement->value);
}

static Variable *list_stand_ins(Adapter *adapter) {
    const char *text = adapter->translation->source_device->facts.screen_stand_ins;
    if (!text || strlen(text) != FIRST_UNPRINTABLE - FIRST_GRAPHIC)
        return NULL;
    Variable *table = adapter_variable(adapter, "stand_ins", TYPE_BYTE);
    table->memory = MEMORY_CONSTANT;
    for (; text[table->length]; table->length++)
        array_push(adapter->arena, &table->initial, (unsigned char)text[table->length]);
    return table;
}

static void prepare(Adapter *adapter) {
    const Device *source = adapter->translation->source_device;
    Terminal *terminal = adapter->state = arena_new(adapter->arena, Terminal);
    terminal->columns = source->limits.screen_columns;
    terminal->size = terminal->columns * source->limits.screen_rows;
    array_each (statement, &adapter->all) {
        statement_walk_expressions(*statement, notice_reading, adapter);
        if (terminal->cells || ((*statement)->kind == STATEMENT_SCREEN_PUT && !(*statement)->limit))
            terminal->cursor = adapter_variable(adapter, "cursor", TYPE_WORD);
        if (!terminal->stand_ins && may_show_graphics(adapter, *statement))
            terminal->stand_ins = list_stand_ins(adapter);
    }
}

static void remark_on_terminal(Adapter *adapter) {
    Terminal *terminal = adapter->state;
    if (!terminal->is_explained)
        adapter_remark(
            adapter, "the screen is an ANSI terminal, to be set to %lld columns and %lld rows%s",
            (long long)terminal->columns, (long long)(terminal->size / terminal->columns),
            terminal->stand_ins ? "; graphics are drawn with ASCII signs" : "");
    terminal->is_explained = true;
}

/* ---- Codes ---- */

static ItemList *add_print(Adapter *adapter) {
    Transfer *transfer = arena_new(adapter->arena, Transfer);
    adapter_add(adapter, STATEMENT_SEND)->transfer = transfer;
    return &transfer->items;
}

static void add_text(Adapter *adapter, ItemList *items, const char *text) {
    items_add(adapter->program, items,
              (Item){.kind = ITEM_TEXT, .text = text, .length = strlen(text)});
}

static void add_value(Adapter *adapter, ItemList *items, ItemKind kind, Expression *value) {
    items_add(adapter->program, items, (Item){.kind = kind, .value = value});
}

/* A terminal would take the codes of the graphic characters for commands. */
static Expression *glyph_of(Adapter *adapter, Variable *character) {
    Variable *stand_ins = ((const Terminal *)adapter->state)->stand_ins;
    if (!stand_ins)
        return value_of(adapter, character);
    Variable *glyph = adapter_variable(adapter, "glyph", TYPE_BYTE);
    adapter_assign(adapter, glyph, value_of(adapter, character));
    adapter_open_if(
        adapter,
        adapter_combine(adapter, apply_to(adapter, glyph, OPERATOR_GREATER_OR_EQUAL, FIRST_GRAPHIC),
                        OPERATOR_LOGICAL_AND,
                        apply_to(adapter, glyph, OPERATOR_LESS, FIRST_UNPRINTABLE)));
    adapter_assign(adapter, glyph,
                   expression_element(adapter->program, stand_ins,
                                      apply_to(adapter, glyph, OPERATOR_SUBTRACT, FIRST_GRAPHIC)));
    adapter_close(adapter);
    remark_on_terminal(adapter);
    return value_of(adapter, glyph);
}

static void add_position(Adapter *adapter, ItemList *items, Variable *cell) {
    int64_t columns = ((const Terminal *)adapter->state)->columns;
    add_text(adapter, items, "\033[");
    add_value(adapter, items, ITEM_DECIMAL,
              apply(adapter, apply_to(adapter, cell, OPERATOR_DIVIDE, columns), OPERATOR_ADD, 1));
    add_text(adapter, items, ";");
    add_value(
        adapter, items, ITEM_DECIMAL,
        apply(adapter, apply_to(adapter, cell, OPERATOR_REMAINDER, columns), OPERATOR_ADD, 1));
    add_text(adapter, items, "H");
}

static Expression *cell_at(Adapter *adapter, Expression *cell) {
    return expression_element(adapter->program, ((Terminal *)adapter->state)->cells, cell);
}

static void keep_cell(Adapter *adapter, Variable *cell, Variable *character) {
    if (((Terminal *)adapter->state)->cells)
        adapter_store(adapter, cell_at(adapter, value_of(adapter, cell)),
                      apply_to(adapter, character, OPERATOR_SUBTRACT, ' '));
}

static void move_cursor(Adapter *adapter, Expression *cell) {
    const Terminal *terminal = adapter->state;
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "move_cursor", "", "Moves the cursor to a cell")) {
        Variable *where = adapter_parameter(adapter, helper, "cell", TYPE_WORD);
        add_position(adapter, add_print(adapter), where);
        if (terminal->cursor)
            adapter_assign(adapter, terminal->cursor, value_of(adapter, where));
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, cell, NULL);
}

static void draw(Adapter *adapter, Expression *character, Expression *cell) {
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "draw", "",
                            "Puts a character in a cell, and leaves the cursor alone")) {
        Variable *what = adapter_parameter(adapter, helper, "character", TYPE_BYTE);
        Variable *where = adapter_parameter(adapter, helper, "cell", TYPE_WORD);
        Expression *glyph = glyph_of(adapter, what);
        ItemList *items = add_print(adapter);
        add_text(adapter, items, "\0337");
        add_position(adapter, items, where);
        add_value(adapter, items, ITEM_BYTE, glyph);
        add_text(adapter, items, "\0338");
        keep_cell(adapter, where, what);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, character, cell);
}

/* ---- Following the cursor ---- */

static Expression *column_of(Adapter *adapter, const Terminal *terminal) {
    return apply_to(adapter, terminal->cursor, OPERATOR_REMAINDER, terminal->columns);
}

static Expression *row_start(Adapter *adapter, const Terminal *terminal) {
    return adapter_combine(adapter, value_of(adapter, terminal->cursor), OPERATOR_SUBTRACT,
                           column_of(adapter, terminal));
}

/* A step of one stays within its row, and one of a row within its column. */
static Expression *stepped_cursor(Adapter *adapter, const Terminal *terminal, int64_t step) {
    bool is_sideways = step == 1 || step == -1;
    int64_t lap = is_sideways ? terminal->columns : terminal->size;
    Expression *moved =
        apply(adapter, apply_to(adapter, terminal->cursor, OPERATOR_ADD, (step + lap) % lap),
              OPERATOR_REMAINDER, lap);
    return is_sideways ? adapter_combine(adapter, row_start(adapter, terminal), OPERATOR_ADD, moved)
                       : moved;
}

static void draw_and_step(Adapter *adapter, Expression *character, int64_t step) {
    const Terminal *terminal = adapter->state;
    const char *way = step < -1 ? "up" : step < 0 ? "left" : step == 1 ? "right" : "down";
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, arena_format(adapter->arena, "draw_%s", way), "",
                            "Puts a character under the cursor, and moves on")) {
        Variable *what = adapter_parameter(adapter, helper, "sign", TYPE_BYTE);
        draw(adapter, value_of(adapter, what), value_of(adapter, terminal->cursor));
        move_cursor(adapter, stepped_cursor(adapter, terminal, step));
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, character, NULL);
}

static void scroll(Adapter *adapter, const Terminal *terminal, const Label *helper) {
    int64_t last_row = terminal->size - terminal->columns;
    adapter_open_if(adapter,
                    apply_to(adapter, terminal->cursor, OPERATOR_GREATER_OR_EQUAL, terminal->size));
    adapter_assign(adapter, terminal->cursor, number(adapter, last_row));
    if (terminal->cells) {
        Variable *cell = adapter_local(adapter, helper, "cell", TYPE_WORD);
        adapter_assign(adapter, cell, number(adapter, 0));
        for (int is_last_row = 0; is_last_row <= 1; is_last_row++) {
            adapter_open_while(adapter, apply_to(adapter, cell, OPERATOR_LESS,
                                                 is_last_row ? terminal->size : last_row));
            adapter_store(adapter, cell_at(adapter, value_of(adapter, cell)),
                          is_last_row ? number(adapter, 0)
                                      : cell_at(adapter, apply_to(adapter, cell, OPERATOR_ADD,
                                                                  terminal->columns)));
            adapter_assign(adapter, cell, apply_to(adapter, cell, OPERATOR_ADD, 1));
            adapter_close(adapter);
        }
    }
    adapter_close(adapter);
}

/* Each case leaves the output in its `else`. */
static void follow_control(Adapter *adapter, Variable *character, char control, Expression *cell) {
    const Terminal *terminal = adapter->state;
    Statement *test =
        adapter_open_if(adapter, apply_to(adapter, character, OPERATOR_EQUAL, control));
    adapter_assign(adapter, terminal->cursor, cell);
    adapter_close(adapter);
    adapter_else(adapter, test);
}

static void follow_character(Adapter *adapter, const Terminal *terminal, Variable *character) {
    Expression *tab_stop =
        apply(adapter, apply(adapter, column_of(adapter, terminal), OPERATOR_DIVIDE, TAB_WIDTH),
              OPERATOR_ADD, 1);
    tab_stop = apply(adapter, apply(adapter, tab_stop, OPERATOR_MULTIPLY, TAB_WIDTH),
                     OPERATOR_SMALLER, terminal->columns);
    adapter_open(adapter, adapter->output);
    follow_control(adapter, character, '\n',
                   apply(adapter, row_start(adapter, terminal), OPERATOR_ADD, terminal->columns));
    follow_control(adapter, character, '\t',
                   adapter_combine(adapter, row_start(adapter, terminal), OPERATOR_ADD, tab_stop));
    adapter_open_if(adapter, apply_to(adapter, character, OPERATOR_NOT_EQUAL, '\b'));
    if (terminal->cells) {
        adapter_open_if(adapter,
                        adapter_combine(adapter, apply_to(adapter, character, OPERATOR_LESS, ' '),
                                        OPERATOR_LOGICAL_OR,
                                        apply_to(adapter, character, OPERATOR_GREATER_OR_EQUAL,
                                                 FIRST_UNPRINTABLE)));
        adapter_assign(adapter, character, number(adapter, '.'));
        adapter_close(adapter);
    }
    keep_cell(adapter, terminal->cursor, character);
    adapter_assign(adapter, terminal->cursor, apply_to(adapter, terminal->cursor, OPERATOR_ADD, 1));
    adapter_close(adapter);
    adapter_close(adapter);
}

static void show_byte(Adapter *adapter, Expression *byte) {
    const Terminal *terminal = adapter->state;
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, "show", "",
                            "Prints a character, and follows the cursor")) {
        Variable *character = adapter_parameter(adapter, helper, "character", TYPE_BYTE);
        adapter_open_if(adapter, apply_to(adapter, character, OPERATOR_EQUAL, '\f'));
        add_text(adapter, add_print(adapter), CLEAR_CODE);
        adapter_assign(adapter, terminal->cursor, number(adapter, 0));
        if (terminal->cells)
            adapter_add(adapter, STATEMENT_CLEAR)->variable = terminal->cells;
        adapter_add(adapter, STATEMENT_RETURN);
        adapter_close(adapter);
        Expression *glyph = glyph_of(adapter, character);
        add_value(adapter, add_print(adapter), ITEM_BYTE, glyph);
        follow_character(adapter, terminal, character);
        scroll(adapter, terminal, helper);
        adapter_close(adapter);
    }
    adapter_call(adapter, helper, byte, NULL);
}

/* ---- The statements ---- */

static void print(Adapter *adapter, Statement *statement) {
    if (((Terminal *)adapter->state)->cursor) {
        send_bytewise(adapter, &statement->transfer->items, show_byte);
        return;
    }
    array_each (item, &statement->transfer->items) {
        int64_t byte = 0;
        if (item->kind == ITEM_BYTE && expression_is_constant(item->value, &byte) && byte == '\f') {
            *item = (Item){.kind = ITEM_TEXT, .text = CLEAR_CODE, .length = strlen(CLEAR_CODE)};
            remark_on_terminal(adapter);
        } else if (item->kind == ITEM_BYTE && may_be_graphic(adapter, item->value)) {
            Variable *code = adapter_variable(adapter, "code", TYPE_BYTE);
            adapter_assign(adapter, code, item->value);
            item->value = glyph_of(adapter, code);
        }
    }
    adapter_keep(adapter, statement);
}

static void adapt(Adapter *adapter, Statement *statement) {
    const Terminal *terminal = adapter->state;
    int64_t step = 0;
    if (is_print(statement)) {
        print(adapter, statement);
        return;
    }
    remark_on_terminal(adapter);
    if (statement->kind == STATEMENT_SCREEN_CURSOR) {
        move_cursor(adapter, statement->value);
        return;
    }
    if (statement->limit)
        draw(adapter, statement->value, statement->limit);
    else if (expression_is_constant(statement->step, &step) && step)
        draw_and_step(adapter, statement->value, step);
    else
        draw(adapter, statement->value, value_of(adapter, terminal->cursor));
}

static bool echoes_typing(const Adapter *adapter) {
    array_each (statement, &adapter->all)
        if ((*statement)->kind == STATEMENT_RECEIVE && (*statement)->transfer->prompt)
            return true;
    return false;
}

static Expression *adapt_input(Adapter *adapter, Expression *reading) {
    const Terminal *terminal = adapter->state;
    adapter_remark(adapter, "reads a copy of the screen, which lacks what was typed");
    if (echoes_typing(adapter))
        translation_allow(adapter->translation, ADAPTATION_READING, UINT8_MAX);
    return apply(
        adapter,
        cell_at(adapter, reading->left ? reading->left : value_of(adapter, terminal->cursor)),
        OPERATOR_ADD, ' ');
}

const HardwareStep terminal_step = {wants, adapt, wants_input, adapt_input, .prepare = prepare};
