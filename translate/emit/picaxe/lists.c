/* Lists of strings and numbers, as commands take them in brackets. */
#include "translate/emit/picaxe/writer.h"

#include <ctype.h>
#include <string.h>

/* A backslash would start an escape, and nothing can stand for a quotation mark. */
static bool is_quotable(char byte) {
    return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
}

static const char *byte_text(Arena *arena, unsigned char byte) {
    if (byte == '\r' || byte == '\n')
        return byte == '\r' ? "cr" : "lf";
    return arena_format(arena, "%u", byte);
}

void picaxe_quote(const Text *bytes, bool is_for_terminal, StringList *pieces) {
    Arena *arena = bytes->arena;
    for (size_t index = 0; index < bytes->length;) {
        const char *rest = bytes->bytes + index;
        size_t length = 0;
        while (length < PICAXE_LIST_WIDTH && is_quotable(rest[length]))
            length++;
        if (*rest == '\n' && is_for_terminal && (!index || rest[-1] != '\r'))
            array_push(arena, pieces, "cr");
        array_push(arena, pieces,
                   length ? arena_format(arena, "\"%.*s\"", (int)length, rest)
                          : byte_text(arena, (unsigned char)*rest));
        index += length ? length : 1;
    }
}

const char *picaxe_table_text(Arena *arena, const NumberList *entries, size_t start, size_t end) {
    StringList numbers = {0};
    StringList strings = {0};
    Text bytes = text_start(arena);
    size_t letter_count = 0;
    bool is_text = true;
    for (size_t index = start; index < end; index++) {
        int64_t entry = index < entries->count ? entries->items[index] : 0;
        array_push(arena, &numbers, arena_format(arena, "%lld", (long long)entry));
        text_add_byte(&bytes, (char)entry);
        is_text = is_text && entry >= ' ' && entry <= '~';
        letter_count += is_text && islower((int)entry);
    }
    is_text = is_text && letter_count * 2 > end - start;
    if (is_text)
        picaxe_quote(&bytes, false, &strings);
    return picaxe_take_list(arena, is_text ? &strings : &numbers, &(size_t){0}, SIZE_MAX);
}

const char *picaxe_take_list(Arena *arena, const StringList *pieces, size_t *next, size_t width) {
    Text list = text_start(arena);
    while (*next < pieces->count &&
           (!list.length || list.length + strlen(pieces->items[*next]) <= width))
        text_format(&list, "%s%s", list.length ? ", " : "", pieces->items[(*next)++]);
    return list.bytes;
}
