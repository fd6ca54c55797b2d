/*
 * Items as `print` and `vprint` take them.
 *
 * The firmware puts a space after each item unless `raw` is in force, and `raw` shows a number as
 * bytes. So a space that is wanted is left to the comma, `raw` holds back one that is not, and a
 * number with no space after it ends its line. Only a byte variable prints as a single byte.
 */
#include "translate/emit/stickos/lister.h"

#include <string.h>

typedef enum {
    PIECE_LITERAL,
    PIECE_STRING,
    PIECE_DECIMAL,
    PIECE_HEX,
    PIECE_BYTE,
    PIECE_NEWLINE
} PieceKind;

typedef struct {
    PieceKind kind;
    const char *text;        /* of a literal, without its quotes */
    const Expression *value; /* of a byte that has no variable of its own */
    size_t longest;          /* the most characters that it can print */
} Piece;

typedef enum { FOR_CONSOLE, FOR_STRING, FOR_SERIAL } Purpose;

typedef struct {
    Lister *lister;
    Purpose purpose;
    size_t room;        /* for the items of one line */
    size_t most_output; /* of one line */
    ARRAY(Piece) pieces;
    size_t next, scratch_bytes, strings;
} ItemPacker;

enum {
    LONGEST_DECIMAL = sizeof "-2147483648" - 1,
    LONGEST_HEX = 8,
    BYTES_A_LINE = 3,
    FORMAT_ROOM = sizeof "raw " - 1
};

static void add_piece(ItemPacker *packer, Piece piece) {
    array_push(packer->lister->arena, &packer->pieces, piece);
}

static Piece *last_literal(ItemPacker *packer) {
    Piece *last = packer->pieces.count ? &array_last(&packer->pieces) : NULL;
    return last && last->kind == PIECE_LITERAL ? last : NULL;
}

static bool is_quotable(int64_t byte) {
    return byte >= ' ' && byte <= '~' && byte != '"';
}

/* A full literal is split after a space. `//` is split too: it starts a comment even in quotes. */
static void add_character(ItemPacker *packer, char character) {
    Arena *arena = packer->lister->arena;
    Piece *last = last_literal(packer);
    const char *carried = "";
    if (last && last->longest + FORMAT_ROOM + strlen("\"\"") >= packer->room) {
        const char *space = strrchr(last->text + last->longest / 2, ' ');
        carried = space ? space + 1 : "";
        last->longest -= strlen(carried);
        last->text = arena_slice(arena, last->text, last->longest);
        last = NULL;
    }
    if (!last)
        add_piece(packer, (Piece){PIECE_LITERAL, carried, .longest = strlen(carried)});
    if (character == '/' && string_ends_with(last_literal(packer)->text, "/"))
        add_piece(packer, (Piece){PIECE_LITERAL, .text = ""});
    last = last_literal(packer);
    last->text = arena_format(arena, "%s%c", last->text, character);
    last->longest++;
}

/* A variable that always holds a well-known control character; NULL for any other byte. */
static const Variable *named_byte(Lister *lister, int64_t byte) {
    static const char *const names[] = {
        ['\a'] = "bell", ['\b'] = "backspace", ['\t'] = "tab", ['\n'] = "lf",
        ['\r'] = "cr",   ['\033'] = "esc",     ['"'] = "quote"};
    const char *name = byte < (int64_t)COUNT_OF(names) ? names[byte] : NULL;
    Variable *variable = name ? map_get(&lister->named_bytes, name) : NULL;
    if (name && !variable) {
        variable = variable_new_temporary(lister->program, name, TYPE_BYTE);
        array_push(lister->arena, &variable->initial, byte);
        map_put(lister->arena, &lister->named_bytes, name, variable);
    }
    return variable;
}

static void add_byte(ItemPacker *packer, const Expression *value) {
    Lister *lister = packer->lister;
    const Variable *variable = value->kind == EXPRESSION_VARIABLE ? value->variable : NULL;
    if (packer->purpose == FOR_SERIAL) {
        add_piece(packer, (Piece){PIECE_BYTE, .value = value});
        return;
    }
    if (value->kind == EXPRESSION_NUMBER)
        variable = named_byte(lister, type_wrap(TYPE_BYTE, value->number));
    if (variable && variable->type.bits == TYPE_BYTE.bits && variable->memory != MEMORY_PERSISTENT)
        value = NULL;
    else
        variable =
            lister_scratch(lister, "char", packer->scratch_bytes++ % BYTES_A_LINE, TYPE_BYTE, 0);
    add_piece(packer, (Piece){PIECE_BYTE, lister_name(lister, variable), value, 1});
}

/* The console ends lines with CR LF itself, so a CR next to a line feed is dropped. */
static void add_text(ItemPacker *packer, const Item *text) {
    const char *bytes = text->text;
    bool is_console = packer->purpose == FOR_CONSOLE;
    for (size_t index = 0; index < text->length; index++) {
        unsigned char byte = (unsigned char)bytes[index];
        bool is_by_line_feed = bytes[index + 1] == '\n' || (index && bytes[index - 1] == '\n');
        if (is_quotable(byte))
            add_character(packer, (char)byte);
        else if (is_console && byte == '\n')
            add_piece(packer, (Piece){.kind = PIECE_NEWLINE});
        else if (!is_console || byte != '\r' || !is_by_line_feed)
            add_byte(packer, expression_number(packer->lister->program, byte));
    }
}

static const char *spell_string(Lister *lister, const Item *item) {
    const char *name = lister_name(lister, item->string);
    if (!item->value)
        return arena_format(lister->arena, "%s$", name);
    size_t room = (lister->width / 2 - strlen(name)) / 2;
    const char *start = lister_value(lister, item->value, room);
    return arena_format(lister->arena, "%s$[%s:%s]", name, start,
                        lister_value(lister, item->count, room));
}

/* The firmware always shows "0x", so where that is not wanted it is cut off a string. */
static void add_hex(ItemPacker *packer, const Expression *value) {
    Lister *lister = packer->lister;
    Piece *last = last_literal(packer);
    const char *text = lister_value(lister, value, lister->width / 2);
    if (last && string_ends_with(last->text, "0x")) {
        last->longest -= strlen("0x");
        last->text = arena_slice(lister->arena, last->text, last->longest);
        packer->pieces.count -= last->longest == 0;
        add_piece(packer, (Piece){PIECE_HEX, text, .longest = strlen("0x") + LONGEST_HEX});
        return;
    }
    const char *digits = lister_name(lister, lister_scratch_string(lister, ++packer->strings));
    lister_row(lister, "vprint %s$ = hex %s", digits, text);
    add_piece(packer, (Piece){PIECE_STRING, arena_format(lister->arena, "%s$[2:8]", digits),
                              .longest = LONGEST_HEX});
}

static void add_item(ItemPacker *packer, const Item *item) {
    Lister *lister = packer->lister;
    if (item->kind == ITEM_TEXT)
        add_text(packer, item);
    else if (item->kind == ITEM_STRING)
        add_piece(packer, (Piece){PIECE_STRING, spell_string(lister, item),
                                  .longest = item->string->length});
    else if (item->kind == ITEM_HEX)
        add_hex(packer, item->value);
    else if (item->kind == ITEM_BYTE)
        add_byte(packer, item->value);
    else
        add_piece(packer, (Piece){PIECE_DECIMAL,
                                  lister_value(lister, item->value, packer->room - FORMAT_ROOM),
                                  .longest = item->value->type.bits > TYPE_WORD.bits
                                                 ? LONGEST_DECIMAL
                                                 : sizeof "-32768" - 1});
}

static bool is_literal_byte(void *context, const Expression *byte) {
    const ItemPacker *packer = context;
    return byte->kind == EXPRESSION_NUMBER && packer->purpose != FOR_SERIAL &&
           !lister_constant_name(packer->lister, byte);
}

static ItemPacker start(Lister *lister, Purpose purpose, const char *head, const ItemList *items) {
    ItemPacker packer = {lister, purpose, .room = lister->width - strlen(head)};
    packer.most_output =
        purpose == FOR_STRING ? SIZE_MAX : (size_t)lister->device->limits.print_length - 1;
    ItemList joined = items_join_text(lister->program, items, is_literal_byte, &packer);
    array_each (item, &joined)
        add_item(&packer, item);
    return packer;
}

/* ---- One line ---- */

static bool is_text(const Piece *piece) {
    return piece->kind == PIECE_LITERAL || piece->kind == PIECE_STRING;
}

static bool is_number(const Piece *piece) {
    return piece->kind == PIECE_DECIMAL || piece->kind == PIECE_HEX;
}

typedef struct {
    Text text;
    const char *format;
} Phrase;

bool lister_looks_like_format(const char *item) {
    return string_starts_with(item, "dec") || string_starts_with(item, "hex") ||
           string_starts_with(item, "raw");
}

static void phrase_add(Phrase *phrase, const char *format, const char *item) {
    text_add(&phrase->text, phrase->text.length ? ", " : "");
    if (lister_looks_like_format(item) || !string_equals(format, phrase->format))
        text_format(&phrase->text, "%s ", format);
    text_add(&phrase->text, item);
    phrase->format = format;
}

/* Adds a run of literals and strings as one item, and gives the piece after it. */
static const Piece *phrase_add_run(Phrase *phrase, const Piece *first, const Piece *end,
                                   bool follows_number) {
    Text run = text_start(phrase->text.arena);
    const Piece *piece = first;
    for (; piece < end && is_text(piece); piece++)
        text_format(&run, piece->kind == PIECE_LITERAL ? "%s\"%s\"" : "%s%s",
                    piece > first ? "+" : "", piece->text + (piece == first && follows_number));
    if (piece < end && string_equals(run.bytes, "\"\""))
        return piece;
    bool is_spaced = piece < end && is_number(piece) && string_ends_with(run.bytes, " \"") &&
                     !string_equals(phrase->format, "raw");
    if (is_spaced) {
        text_truncate(&run, run.length - strlen(" \""));
        text_add(&run, "\"");
    }
    phrase_add(phrase, piece < end && !is_spaced ? "raw" : phrase->format, run.bytes);
    return piece;
}

static const char *phrase_of(Arena *arena, const Piece *first, const Piece *end) {
    static const char *const formats[] = {
        [PIECE_DECIMAL] = "dec", [PIECE_HEX] = "hex", [PIECE_BYTE] = "raw"};
    Phrase phrase = {text_start(arena), "dec"};
    for (const Piece *piece = first; piece < end;) {
        if (is_text(piece)) {
            piece = phrase_add_run(&phrase, piece, end, piece > first && is_number(piece - 1));
        } else {
            phrase_add(&phrase, formats[piece->kind], piece->text);
            piece++;
        }
    }
    return phrase.text.length ? phrase.text.bytes : "\"\"";
}

static bool stands_alone(const ItemPacker *packer, const Piece *piece) {
    return piece->kind == PIECE_NEWLINE ||
           (piece->kind == PIECE_BYTE && packer->purpose == FOR_SERIAL);
}

static bool can_join(const ItemPacker *packer, const Piece *first, const Piece *piece) {
    size_t output = 0, scratch_bytes = 0;
    for (const Piece *each = first; each <= piece; each++) {
        output += each->longest;
        scratch_bytes += each->value != NULL;
    }
    bool has_space = piece->kind == PIECE_LITERAL && piece->text[0] == ' ';
    return (has_space || !is_number(piece - 1)) && output <= packer->most_output &&
           scratch_bytes <= BYTES_A_LINE &&
           strlen(phrase_of(packer->lister->arena, first, piece + 1)) <= packer->room;
}

static const Piece *peek(const ItemPacker *packer) {
    return packer->next < packer->pieces.count ? &packer->pieces.items[packer->next] : NULL;
}

/* The items of the next line. First assigns the bytes that need a scratch variable. */
static const char *take_phrase(ItemPacker *packer) {
    const Piece *first = peek(packer), *piece;
    size_t count = 0;
    for (; (piece = peek(packer)) && !stands_alone(packer, piece); packer->next++, count++) {
        if (count > 0 && !can_join(packer, first, piece))
            break;
        if (piece->value)
            lister_let(packer->lister, piece->text, piece->value);
    }
    return count ? phrase_of(packer->lister->arena, first, first + count) : "\"\"";
}

/* ---- Statements ---- */

void lister_write_print(Lister *lister, const ItemList *items) {
    ItemPacker packer = start(lister, FOR_CONSOLE, "print ;", items);
    while (peek(&packer)) {
        const char *phrase = take_phrase(&packer);
        bool ends_line = peek(&packer) && peek(&packer)->kind == PIECE_NEWLINE;
        packer.next += ends_line;
        lister_row(lister, "print %s%s", phrase, ends_line ? "" : ";");
    }
}

static bool is_all_text(const ItemPacker *packer) {
    array_each (piece, &packer->pieces)
        if (!is_text(piece))
            return false;
    return true;
}

const char *lister_spell_text(Lister *lister, const ItemList *items) {
    ItemPacker packer = start(lister, FOR_STRING, "", items);
    if (!is_all_text(&packer))
        return NULL;
    const Piece *first = peek(&packer);
    return first ? phrase_of(lister->arena, first, first + packer.pieces.count) : "\"\"";
}

/* A join of several lines is built in a scratch string, as later items may read the target. */
void lister_write_join(Lister *lister, const Variable *string, const ItemList *items) {
    const char *name = lister_name(lister, string);
    ItemPacker packer = start(lister, FOR_STRING, "vprint text10$ = raw text10$, dec ", items);
    packer.room = lister->width - strlen("vprint $ = ") - strlen(name);
    const char *phrase = take_phrase(&packer);
    if (!peek(&packer)) {
        lister_row(lister, "%s %s$ = %s", is_all_text(&packer) ? "let" : "vprint", name, phrase);
        return;
    }
    const char *buffer = lister_name(lister, lister_scratch_string(lister, 0));
    lister_row(lister, "vprint %s$ = %s", buffer, phrase);
    packer.room = lister->width - strlen("vprint $ = ") - strlen(buffer);
    while (peek(&packer)) {
        packer.pieces.items[--packer.next] =
            (Piece){PIECE_STRING, .text = arena_format(lister->arena, "%s$", buffer)};
        lister_row(lister, "vprint %s$ = %s", buffer, take_phrase(&packer));
    }
    lister_row(lister, "let %s$ = %s$", name, buffer);
}

void lister_write_serial(Lister *lister, PinVariables *variables, const ItemList *items) {
    ItemPacker packer = start(lister, FOR_SERIAL, "vprint text10$ = ", items);
    for (const Piece *piece; (piece = peek(&packer));) {
        if (piece->kind == PIECE_BYTE) {
            lister_let(lister, variables->name, piece->value);
            packer.next++;
            continue;
        }
        const char *buffer = lister_name(lister, lister_scratch_string(lister, 0));
        lister_row(lister, "vprint %s$ = %s", buffer, take_phrase(&packer));
        lister_row(lister, "gosub %s %s", lister_pin_sub(lister, variables), buffer);
    }
}
