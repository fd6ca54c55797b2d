/* Cuts lines into names, strings, spaces, comments and marks for the preprocessor. */
#include "frontend/picaxe/preprocess/preprocessor.h"

#include <ctype.h>
#include <string.h>

static bool is_name_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

/* Of an underscore that carries the line on to the next, with the line end; otherwise 0. */
static size_t continuation_length(const char *text) {
    size_t length = *text == '_' ? 1 + strspn(text + 1, " \t") : 0;
    return length && text[length] == '\n' && text[length + 1] ? length + 1 : 0;
}

static size_t name_length(const char *text) {
    size_t length = 1;
    while (is_name_byte(text[length]) || text[length] == '.')
        length++;
    return length;
}

/* A macro's name may start with digits, as 8mhz does. */
static bool starts_name(const char *text) {
    size_t digits = strspn(text, "0123456789");
    bool is_hex = digits == 1 && string_compare_any_case(text, "0x", 2) == 0;
    return !is_hex && (isalpha((unsigned char)text[digits]) || text[digits] == '_');
}

static size_t string_length(const char *text) {
    size_t length = 1;
    while (text[length] && text[length] != '"' && text[length] != '\n')
        length += text[length] == '\\' && text[length + 1] && text[length + 1] != '\n' ? 2 : 1;
    return length + (text[length] == '"');
}

static size_t measure(const char *text, bool follows_hash, PieceKind *kind) {
    size_t space = strspn(text, " \t\f");
    *kind = PIECE_SPACE;
    if (space || (space = continuation_length(text)))
        return space;
    *kind = PIECE_COMMENT;
    if (*text == ';' || *text == '\'' || *text == '`' ||
        (!follows_hash && string_compare_any_case(text, "rem", 3) == 0 && !is_name_byte(text[3])))
        return strcspn(text, "\n");
    *kind = *text == '"' ? PIECE_STRING : PIECE_OTHER;
    if (*text == '"')
        return string_length(text);
    if (starts_name(text))
        *kind = PIECE_NAME;
    return is_name_byte(*text) || *text == '$' || *text == '@' ? name_length(text) : 1;
}

size_t pieces_scan(Arena *arena, PieceList *pieces, const char *text, size_t offset, Span file) {
    while (text[offset] && text[offset] != '\n') {
        Piece piece = {.text = text + offset, .span = file};
        piece.length =
            (uint32_t)measure(piece.text, offset && text[offset - 1] == '#', &piece.kind);
        piece.span.start = (uint32_t)offset;
        offset += piece.length;
        piece.span.end = (uint32_t)offset;
        array_push(arena, pieces, piece);
    }
    return offset;
}

TextPieces pieces_of(const PieceList *list) {
    return (TextPieces){list->items, list->count ? list->items + list->count : list->items};
}

TextPieces pieces_trim(TextPieces pieces) {
    while (pieces.at != pieces.end &&
           (pieces.end[-1].kind == PIECE_SPACE || pieces.end[-1].kind == PIECE_COMMENT))
        pieces.end--;
    while (pieces.at != pieces.end && pieces.at->kind == PIECE_SPACE)
        pieces.at++;
    return pieces;
}

char *pieces_text(Arena *arena, TextPieces pieces) {
    Text text = text_start(arena);
    for (; pieces.at != pieces.end; pieces.at++)
        text_add_bytes(&text, pieces.at->text, pieces.at->length);
    return text.bytes;
}

bool pieces_start_with(TextPieces pieces, char mark) {
    return pieces.at != pieces.end && pieces.at->text[0] == mark;
}

const char *piece_key(Preprocessor *preprocessor, const Piece *piece) {
    Text *key = &preprocessor->key;
    text_truncate(key, 0);
    text_add_bytes(key, piece->text, piece->length);
    for (size_t index = 0; index < key->length; index++)
        key->bytes[index] = (char)tolower((unsigned char)key->bytes[index]);
    return key->bytes;
}
