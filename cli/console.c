#include "cli/console.h"

#include "host/terminal.h"
#include "program/file.h"

#include <errno.h>
#include <string.h>

/* Turns bytes into text that a terminal shows and does not obey. */
typedef struct {
    Sink next;
    char held[4]; /* the start of a character */
    size_t held_count;
    uint32_t partner; /* what would complete the line end just shown, or NOT_UTF8 */
} Filter;

static Filter filter_to(Sink next) {
    return (Filter){.next = next, .partner = NOT_UTF8};
}

static bool is_control(uint32_t character) {
    bool sets_direction = character == 0x061C || character == 0x200E || character == 0x200F ||
                          (character >= 0x202A && character <= 0x202E) ||
                          (character >= 0x2066 && character <= 0x2069);
    return (character < ' ' && character != '\t') || (character >= 0x7F && character < 0xA0) ||
           sets_direction;
}

/* Shows the held bytes, which are one character or a broken one. */
static bool filter_release(Filter *filter) {
    size_t length = filter->held_count, offset = 0;
    if (length == 0)
        return true;
    uint32_t character = utf8_next(filter->held, length, &offset), partner = filter->partner;
    Sink next = filter->next;
    filter->held_count = 0;
    filter->partner = NOT_UTF8;
    if (character == NOT_UTF8)
        return next.add(next.context, "????", length);
    if (character == partner)
        return true;
    if (character == '\r' || character == '\n') {
        filter->partner = character == '\r' ? '\n' : '\r';
        return next.add(next.context, "\n", 1);
    }
    return is_control(character) ? next.add(next.context, "?", 1)
                                 : next.add(next.context, filter->held, length);
}

static size_t character_length(unsigned char lead) {
    return lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1;
}

static bool filter_add(void *context, const char *bytes, size_t length) {
    Filter *filter = context;
    for (size_t index = 0; index < length; index++) {
        bool continues = ((unsigned char)bytes[index] & 0xC0) == 0x80;
        if (!continues && !filter_release(filter))
            return false;
        filter->held[filter->held_count++] = bytes[index];
        if (filter->held_count == character_length((unsigned char)filter->held[0]) &&
            !filter_release(filter))
            return false;
    }
    return true;
}

/* The length of the colour code, such as "\033[1;31m", that starts here; or 0. */
static size_t colour_length(const char *bytes, size_t length) {
    if (length < 3 || bytes[0] != '\033' || bytes[1] != '[')
        return 0;
    size_t end = 2;
    while (end < length && (bytes[end] == ';' || (bytes[end] >= '0' && bytes[end] <= '9')))
        end++;
    return end < length && bytes[end] == 'm' ? end + 1 : 0;
}

static Text filtered(Arena *arena, const char *bytes, size_t length, bool keeps_colours) {
    Text text = text_start(arena);
    Filter filter = filter_to(text_sink(&text));
    for (size_t offset = 0; offset < length;) {
        size_t colour = keeps_colours ? colour_length(bytes + offset, length - offset) : 0;
        if (colour) {
            filter_release(&filter);
            text_add_bytes(&text, bytes + offset, colour);
            offset += colour;
        } else {
            filter_add(&filter, bytes + offset++, 1);
        }
    }
    filter_release(&filter);
    return text;
}

/* Keeps errno, which may hold the cause of a failed write. */
static bool is_terminal(FILE *stream) {
    int cause = errno;
    bool answer = host_is_terminal(stream);
    errno = cause;
    return answer;
}

/* Standard output remembers that a write failed, but not why. This errno completes its state. */
static int output_cause;

static void keep_cause(void) {
    if (!output_cause && ferror(stdout))
        output_cause = errno;
}

static bool write_raw(void *stream, const char *bytes, size_t length) {
    bool is_written = length == 0 || fwrite(bytes, 1, length, stream) == length;
    if (!is_written)
        keep_cause();
    return is_written;
}

const char *console_flush(void) {
    fflush(stdout);
    keep_cause();
    return ferror(stdout) ? strerror(output_cause) : NULL;
}

static bool write_whole(FILE *stream, const char *bytes, size_t length, bool keeps_colours) {
    if (!is_terminal(stream))
        return write_raw(stream, bytes, length);
    Arena *arena = arena_create();
    Text text = filtered(arena, bytes, length, keeps_colours);
    bool is_written = write_raw(stream, text.bytes, text.length);
    arena_destroy(arena);
    return is_written;
}

void console_write(FILE *stream, const char *bytes, size_t length) {
    write_whole(stream, bytes, length, false);
}

void console_print(FILE *stream, const char *format, ...) {
    Arena *arena = arena_create();
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_format_list(arena, format, arguments);
    va_end(arguments);
    console_write(stream, text, strlen(text));
    arena_destroy(arena);
}

void console_write_coloured(FILE *stream, Text text) {
    write_whole(stream, text.bytes, text.length, true);
}

Sink console_output(Arena *arena) {
    Sink raw = {stdout, write_raw};
    if (!is_terminal(stdout))
        return raw;
    Filter *filter = arena_new(arena, Filter);
    *filter = filter_to(raw);
    return (Sink){filter, filter_add};
}

static bool write_message(void *stream, const char *bytes, size_t length) {
    console_flush();
    return write_whole(stream, bytes, length, true);
}

Sink console_messages(void) {
    return (Sink){stderr, write_message};
}

void console_erase_line(FILE *stream) {
    fputs("\r\033[K", stream);
}

void console_guard_file(Arena *arena, const char *path, const char **bytes, size_t *length) {
    if (!host_is_own_terminal(path))
        return;
    Text text = filtered(arena, *bytes, *length, false);
    *bytes = text.bytes;
    *length = text.length;
}
