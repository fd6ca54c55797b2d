/* Written directly rather than through Jansson, since a trace may have millions of lines. */
#include "reports/trace.h"

#include <string.h>

/* A byte above 127 is the code point of the same number. */
static void add_string(Text *text, const char *key, const char *bytes, size_t length) {
    text_format(text, ", \"%s\": \"", key);
    for (size_t index = 0; index < length; index++) {
        unsigned char byte = (unsigned char)bytes[index];
        if (byte == '\n' || byte == '\r')
            text_add(text, byte == '\n' ? "\\n" : "\\r");
        else if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\')
            text_format(text, "\\u%04x", byte);
        else
            text_add_byte(text, (char)byte);
    }
    text_add_byte(text, '"');
}

static void add_name(Text *text, const char *key, const char *name) {
    add_string(text, key, name, strlen(name));
}

static void add_number(Text *text, const char *key, int64_t number, double unit) {
    text_format(text, ", \"%s\": %.15g", key, (double)number / unit);
}

static void add_particulars(Text *text, const Event *event) {
    const EventKeys *keys = event_keys(event->kind);
    if (event->pin)
        add_name(text, "pin", event->pin->name);
    if (event->name)
        add_name(text, "name", event->name);
    if (keys->value)
        add_number(text, keys->value, event->value, keys->value_unit);
    if (keys->detail)
        add_number(text, keys->detail, event->detail, keys->detail_unit);
    if (event->kind == EVENT_SERIAL)
        text_format(text, ", \"inverted\": %s", event->is_inverted ? "true" : "false");
    if (event->kind == EVENT_I2C)
        add_name(text, "direction", event->is_read ? "read" : "write");
}

/* What one statement prints in one go makes one line. Gives the index after it. */
static size_t add_console(Text *text, const Trace *trace, size_t index, Text *bytes) {
    const Event *first = &trace->items[index];
    text_truncate(bytes, 0);
    for (; index < trace->count; index++) {
        const Event *event = &trace->items[index];
        if (event->kind != EVENT_CONSOLE || event->statement != first->statement ||
            (event > first && event->is_first))
            break;
        text_add_byte(bytes, (char)event->value);
    }
    add_string(text, "text", bytes->bytes, bytes->length);
    return index;
}

void trace_write_lines(Text *text, const Trace *trace) {
    Text bytes = text_start(text->arena);
    for (size_t index = 0; index < trace->count;) {
        const Event *event = &trace->items[index];
        text_format(text, "{\"time_us\": %lld, \"event\": \"%s\"",
                    (long long)(event->time / MICROSECOND), event_kind_name(event->kind));
        if (event->kind == EVENT_CONSOLE)
            index = add_console(text, trace, index, &bytes);
        else
            add_particulars(text, &trace->items[index++]);
        if (event->statement && event->statement->span.source)
            add_number(text, "line", span_line(span_outermost(event->statement->span)), 1);
        text_add(text, "}\n");
    }
}
