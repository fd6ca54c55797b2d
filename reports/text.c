#include "reports/text.h"

#include <string.h>

enum { WIDEST_EXCERPT = 160, LEAD_IN = 60 };

typedef struct {
    const char *accent, *bold, *faint, *plain;
} Colours;

static Colours colours_for(Severity severity, bool in_colour) {
    static const char *const accents[] = {[SEVERITY_NOTE] = "\033[1;36m",
                                          [SEVERITY_WARNING] = "\033[1;33m",
                                          [SEVERITY_ERROR] = "\033[1;31m"};
    if (!in_colour || !accents[severity])
        return (Colours){"", "", "", ""};
    return (Colours){accents[severity], "\033[1m", "\033[2m", "\033[0m"};
}

static void add_safe_character(Text *text, uint32_t character) {
    bool is_control =
        (character < ' ' && character != '\t') || (character >= 0x7F && character < 0xA0);
    text_add_character(text, is_control || character == NOT_UTF8 ? '?' : character);
}

void report_safely(Text *text, const char *string) {
    for (size_t offset = 0, length = strlen(string); offset < length;)
        add_safe_character(text, utf8_next(string, length, &offset));
}

static void add_place(Text *text, Span span) {
    if (!span.source)
        return;
    Position position = source_position(span.source, span.start);
    report_safely(text, span.source->path);
    text_format(text, ":%u:%u: ", position.line, position.column);
}

/* Of a very long line, shows the part around the span. */
static void add_excerpt(Text *text, Span span, Colours colours) {
    if (!span.source || span.start >= span.source->length)
        return;
    Position position = source_position(span.source, span.start);
    Span line = source_line(span.source, position.line);
    size_t skipped = position.column > WIDEST_EXCERPT - LEAD_IN ? position.column - LEAD_IN : 0;
    Text marks = text_start(text->arena);
    text_format(text, "%s%5u |%s ", colours.faint, position.line, colours.plain);
    size_t offset = line.start;
    for (size_t column = 0; offset < line.end && column < skipped + WIDEST_EXCERPT; column++) {
        size_t start = offset;
        uint32_t character = utf8_next(span.source->text, line.end, &offset);
        if (column < skipped)
            continue;
        add_safe_character(text, character);
        if (start < span.start)
            text_add(&marks, character == '\t' ? "\t" : " ");
        else if (start < span.end || start == span.start)
            text_add(&marks, start == span.start ? "^" : "~");
    }
    text_format(text, "\n%s      |%s %s%s%s%s\n", colours.faint, colours.plain, colours.accent,
                marks.bytes, span.start == line.end ? "^" : "", colours.plain);
}

static void add_related(Text *text, Span span, const char *message, bool in_colour) {
    text_add(text, "  ");
    add_place(text, span);
    report_safely(text, message);
    text_add(text, "\n");
    add_excerpt(text, span, colours_for(SEVERITY_NOTE, in_colour));
}

static void add_headline(Text *text, const Diagnostic *finding, Colours colours) {
    text_add(text, colours.bold);
    add_place(text, finding->span);
    text_format(text, "%s%s:%s ", colours.accent, severity_name(finding->severity), colours.plain);
    report_safely(text, finding->message);
    text_format(text, " %s[", colours.faint);
    report_safely(text, finding->rule);
    text_format(text, "]%s\n", colours.plain);
}

void report_finding_text(Text *text, const Diagnostic *finding, bool in_colour) {
    Colours colours = colours_for(finding->severity, in_colour);
    add_headline(text, finding, colours);
    add_excerpt(text, finding->span, colours);
    RelatedList places = diagnostic_places(text->arena, finding);
    array_each (place, &places)
        add_related(text, place->span, place->message, in_colour);
    if (finding->fix_title) {
        text_add(text, "  fix: ");
        report_safely(text, finding->fix_title);
        text_add(text, "\n");
    }
}

void report_finding_line(Text *text, const Diagnostic *finding) {
    add_headline(text, finding, colours_for(finding->severity, false));
}
