/* Syntax errors in Tiny BASIC, at most one for each line. */
#include "frontend/tinybasic/reader.h"
#include "program/suggest.h"

#include <ctype.h>
#include <string.h>

Diagnostic *line_fault(TinyReader *reader, const char *rule, Span span, const char *format, ...) {
    if (reader->is_faulty)
        return arena_new(reader->arena, Diagnostic);
    reader->is_faulty = true;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *finding = diagnostics_add_list(reader->diagnostics, rule, span, format, arguments);
    va_end(arguments);
    return finding;
}

/* Advice if the text starts with a keyword or operator of other BASICs; otherwise NULL. */
static const char *advice_for(const TinyReader *reader, const char *text) {
    size_t length = 0;
    while (isalpha((unsigned char)text[length]))
        length++;
    length = length ? length : strspn(text, "!=%");
    const char *word = arena_upper(reader->arena, arena_slice(reader->arena, text, length));
    const TinyForeign *foreign = rules_record(reader->rules, reader->device->dialect, "foreign",
                                              word, shape_of_TinyForeign(), NULL);
    return foreign ? arena_format(reader->arena, "; %s", foreign->advice) : NULL;
}

/* A hint at the likely mistake in the text at `offset`, or "". */
static const char *hint_for(const TinyReader *reader, uint32_t offset) {
    unsigned char first = (unsigned char)reader->text[offset];
    unsigned char before = offset > 0 ? (unsigned char)reader->text[offset - 1] : ' ';
    const char *advice = advice_for(reader, reader->text + offset);
    if (advice)
        return advice;
    if (first == '(' || first == ')')
        return "; Tiny BASIC has no brackets, so work the part out in a LET of its own";
    if (first == '-' || first == '+')
        return "; a sign may stand only at the start of an expression";
    if (first == ':')
        return "; statements are separated by ';'";
    if (first == '@' || (isdigit(first) && isdigit(before)))
        return "; an index is one letter or two digits";
    if (isalpha(first) &&
        !storage_keyword_at(reader->text + offset, reader->source->length - offset) &&
        (islower(first) || isupper(before)))
        return "; a variable is one capital letter";
    return "";
}

Diagnostic *line_expected(TinyReader *reader, TSNode after, const char *wanted) {
    Span last = syntax_span(reader->source, after);
    uint32_t start = last.end + (uint32_t)strspn(reader->text + last.end, " \t");
    uint32_t end = start + (uint32_t)strcspn(reader->text + start, " \t\n");
    if (start == end)
        return line_fault(reader, "syntax-error", last, "expected %s before the end of the line",
                          wanted);
    Span found = span_of(reader->source, start, end);
    return line_fault(reader, "syntax-error", found, "expected %s, found '%s'%s", wanted,
                      span_text(reader->arena, found), hint_for(reader, start));
}

static bool is_bare_assignment(const char *text) {
    size_t name = *text == '@' ? 1 + strspn(text + 1, "0123456789") : 0;
    name += name <= 1 && isupper((unsigned char)text[name]);
    return name > 0 && text[name + strspn(text + name, " ")] == '=';
}

void line_unknown_statement(TinyReader *reader) {
    Span span = syntax_span(reader->source, reader->unread);
    const char *text = tiny_text(reader, reader->unread);
    if (is_bare_assignment(text)) {
        Diagnostic *finding = line_fault(reader, "syntax-error", span, "an assignment needs LET");
        diagnostic_fix(reader->arena, finding, "Insert LET",
                       span_of(reader->source, span.start, span.start), "LET ");
        return;
    }
    size_t length = strcspn(text, " \t");
    const char *word = arena_slice(reader->arena, text, length);
    Suggestion suggestion = {.wanted = arena_upper(reader->arena, word)};
    CommandList commands = rules_commands(reader->rules, reader->device->dialect);
    array_each (command, &commands)
        if (length > 2 && !string_equals((*command)->name, suggestion.wanted))
            suggestion_offer(&suggestion, (*command)->name);
    span.end = span.start + (uint32_t)length;
    const char *advice = advice_for(reader, text);
    if (!advice &&
        (*text == '"' || (isupper((unsigned char)*text) && !isalpha((unsigned char)text[1]))))
        advice = "; ';' starts a new statement, and ',' separates the items of a PRINT";
    line_fault(reader, "syntax-error", span, "expected a statement, found '%s'%s", word,
               advice ? advice : suggestion_hint(reader->arena, &suggestion));
}

void line_ignored_text(TinyReader *reader, Span span) {
    span.end = reader->line->text.end;
    line_fault(reader, "syntax-error", span, "the firmware ignores '%s' without a word%s",
               span_text(reader->arena, span), hint_for(reader, span.start))
        ->severity = SEVERITY_WARNING;
}
