/*
 * Drops the findings that only follow from an earlier error. Logo has no line structure to recover
 * by, so one mistake also causes errors in the words after it, the brackets around it and the uses
 * of what it declared. At least one error always remains.
 */
#include "frontend/piclogo/reader.h"

#include <string.h>

static const char separators[] = " \t\n[]()";

/* A procedure, or what lies between two. */
typedef struct {
    bool is_procedure, is_unbalanced;
    const Diagnostic *cause; /* the likeliest reason for its being unbalanced */
} Section;

typedef struct {
    Diagnostic *finding;
    const LogoUnit *unit;
    Section *section;
    const char *line; /* in lower case */
} Candidate;

typedef struct {
    LogoReader *reader;
    ARRAY(Candidate) candidates; /* in the order of each file */
    Map faulty_procedures;
    Map mentioned;            /* by word: the error on a line that may have declared it */
    const Diagnostic *first;  /* on such a line */
    bool has_unreadable_line; /* that line is too garbled to tell which names it had */
    Map dropped;
} FindingFilter;

static bool has_rule(const Diagnostic *finding, const char *rule) {
    return string_equals(finding->rule, rule);
}

static bool is_about_reading(const Diagnostic *finding) {
    return string_is_one_of(
        finding->rule, "unbalanced-block syntax-error argument-count unused-value missing-value "
                       "undefined-name reserved-word duplicate-name left-to-right");
}

static bool is_error(const Diagnostic *finding) {
    return finding->severity != SEVERITY_WARNING;
}

static bool has_hint(const Diagnostic *finding) {
    return strchr(finding->message, ';') != NULL;
}

static bool starts_line(const Candidate *candidate) {
    Span span = candidate->finding->span;
    uint32_t start = source_line(span.source, span_line(span)).start;
    return span.start == start + strspn(candidate->unit->text + start, " \t");
}

static const char *line_key(LogoReader *reader, const LogoUnit *unit, uint32_t number) {
    Span line = source_line(unit->source, number);
    const char *text = string_trim(reader->arena, unit->text + line.start, line.end - line.start);
    return arena_lower(reader->arena, text);
}

/* The word of a finding, with its colon if it is an input; a setter or pointer gives its global. */
static const char *name_of(LogoReader *reader, const Candidate *candidate) {
    Span span = candidate->finding->span;
    span.start -= span.start > 0 && candidate->unit->text[span.start - 1] == ':';
    const char *key = arena_lower(reader->arena, span_text(reader->arena, span));
    return key + (string_starts_with(key, "set") ? strlen("set") : *key == '*');
}

static void mention(FindingFilter *filter, const char *line, const Diagnostic *error) {
    Arena *arena = filter->reader->arena;
    for (line += strspn(line, separators); *line && *line != ';';
         line += strspn(line, separators)) {
        const char *word = arena_slice(arena, line, strcspn(line, separators));
        if (!map_get(&filter->mentioned, word))
            map_put(arena, &filter->mentioned, word, error);
        line += strlen(word);
    }
}

static void note_error(FindingFilter *filter, const Candidate *candidate, bool is_first_of_line) {
    const Diagnostic *finding = candidate->finding;
    Section *section = candidate->section;
    bool is_unknown = has_rule(finding, "undefined-name");
    bool is_garbled = is_unknown && starts_line(candidate);
    section->is_unbalanced |= has_rule(finding, "unbalanced-block");
    if (section->cause ? is_garbled && has_rule(section->cause, "unbalanced-block")
                       : is_garbled || !is_unknown)
        section->cause = finding;
    bool is_header =
        has_rule(finding, "syntax-error") &&
        (string_equals(candidate->line, "to") || string_starts_with(candidate->line, "to "));
    if (!is_first_of_line || (section->is_procedure && !is_header))
        return;
    mention(filter, candidate->line, finding);
    if (!filter->first)
        filter->has_unreadable_line =
            is_garbled ? !has_hint(finding)
                       : has_rule(finding, "unbalanced-block") || has_rule(finding, "syntax-error");
    filter->first = filter->first ? filter->first : finding;
}

static int compare_candidates(const void *first, const void *second) {
    Span one = ((const Candidate *)first)->finding->span;
    Span other = ((const Candidate *)second)->finding->span;
    return one.start != other.start ? (one.start > other.start) - (one.start < other.start)
                                    : (one.end > other.end) - (one.end < other.end);
}

static void gather(FindingFilter *filter, LogoUnit *unit) {
    LogoReader *reader = filter->reader;
    ARRAY(Candidate) found = {0};
    array_each (finding, &reader->diagnostics->list)
        if ((*finding)->span.source == unit->source && is_about_reading(*finding))
            array_push(reader->arena, &found, (Candidate){.finding = *finding, .unit = unit});
    array_sort(&found, compare_candidates);
    const NodeList *procedures = &unit->procedures;
    Section *sections = arena_new_many(reader->arena, Section, 2 * procedures->count + 1);
    size_t passed = 0;
    uint32_t faulty_line = 0;
    reader->unit = unit;
    array_each (candidate, &found) {
        Span span = candidate->finding->span;
        while (passed < procedures->count &&
               ts_node_end_byte(procedures->items[passed]) <= span.start)
            passed++;
        bool is_inside = passed < procedures->count &&
                         ts_node_start_byte(procedures->items[passed]) <= span.start;
        candidate->section = &sections[2 * passed + is_inside];
        candidate->section->is_procedure = is_inside;
        bool is_new_line = span_line(span) != faulty_line;
        if (is_error(candidate->finding)) {
            faulty_line = span_line(span);
            candidate->line = is_new_line ? line_key(reader, unit, faulty_line) : "";
            note_error(filter, candidate, is_new_line);
        }
        if (is_inside && is_error(candidate->finding) &&
            !has_rule(candidate->finding, "missing-value")) {
            TSNode name = syntax_field(syntax_field(procedures->items[passed], "header"), "name");
            map_put(reader->arena, &filter->faulty_procedures, word_key(reader, name),
                    candidate->section);
        }
        array_push(reader->arena, &filter->candidates, *candidate);
    }
}

/* An unclosed bracket hides the declarations after it. */
static void mention_declarations(FindingFilter *filter, const LogoUnit *unit) {
    for (uint32_t number = 1; number <= source_line_count(unit->source); number++) {
        const char *line = line_key(filter->reader, unit, number);
        if (string_starts_with(line, "global") || string_starts_with(line, "constant"))
            mention(filter, line, filter->first);
    }
}

static bool is_explained(const FindingFilter *filter, const Candidate *candidate) {
    const Diagnostic *finding = candidate->finding;
    const Section *section = candidate->section;
    const char *name = name_of(filter->reader, candidate);
    bool is_unknown = has_rule(finding, "undefined-name");
    if (section->is_unbalanced && (!is_unknown || finding == section->cause))
        return finding != section->cause;
    if (has_rule(finding, "missing-value")) {
        const Section *callee = map_get(&filter->faulty_procedures, name);
        return callee && callee != section && is_error(finding);
    }
    if (!is_unknown || !filter->first || finding == filter->first)
        return false;
    if (*name == ':' && !section->is_procedure)
        return section->is_unbalanced;
    if (!section->is_procedure && starts_line(candidate))
        return false;
    const Diagnostic *cause = map_get(&filter->mentioned, name);
    bool is_own_line = cause && cause->span.source == finding->span.source &&
                       span_line(cause->span) == span_line(finding->span);
    bool comes_later = finding->span.start > filter->first->span.start;
    return (cause && !is_own_line) ||
           (filter->has_unreadable_line && comes_later && !has_hint(finding));
}

/* Keeps the first error of a line and the first use of an unknown name. False if none is kept. */
static bool choose(FindingFilter *filter) {
    Arena *arena = filter->reader->arena;
    Map unknown = {0};
    Span last = {0};
    array_each (candidate, &filter->candidates) {
        const Diagnostic *finding = candidate->finding;
        bool is_dropped =
            is_explained(filter, candidate) ||
            (last.source == finding->span.source && span_line(last) == span_line(finding->span));
        const char *name = name_of(filter->reader, candidate);
        if (!is_dropped && has_rule(finding, "undefined-name") && *name != ':') {
            is_dropped = map_get(&unknown, name) != NULL;
            map_put(arena, &unknown, name, finding);
        }
        if (is_dropped)
            map_put_pointer(arena, &filter->dropped, finding, finding);
        else if (is_error(finding))
            last = finding->span;
    }
    return last.source != NULL;
}

void findings_drop_follow_ups(LogoReader *reader) {
    FindingFilter filter = {.reader = reader};
    array_each (unit, &reader->units)
        gather(&filter, *unit);
    array_each (unit, &reader->units)
        if (filter.first)
            mention_declarations(&filter, *unit);
    if (!choose(&filter))
        return;
    size_t kept = 0;
    array_each (finding, &reader->diagnostics->list)
        if (!map_get_pointer(&filter.dropped, *finding))
            reader->diagnostics->list.items[kept++] = *finding;
    reader->diagnostics->list.count = kept;
}
