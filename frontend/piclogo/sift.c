/*
 * One slip costs one finding. Logo has no line structure to recover by, so a slip confuses the
 * words after it, the brackets around it and the users of what it declared. Once all is read, the
 * findings that an earlier slip explains are dropped. An error always remains.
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
} Suspect;

typedef struct {
    LogoReader *reader;
    ARRAY(Suspect) suspects; /* in the order of each file */
    Map faulty_procedures;
    Map mentioned;            /* by word: the error on a line that may have declared it */
    const Diagnostic *first;  /* on such a line */
    bool has_unreadable_line; /* that line is too garbled to tell which names it had */
    Map dropped;
} Sieve;

static bool has_rule(const Diagnostic *finding, const char *rule) {
    return string_equals(finding->rule, rule);
}

static bool is_about_reading(const Diagnostic *finding) {
    static const char *const rules[] = {"unbalanced-block", "syntax-error",   "argument-count",
                                        "unused-value",     "missing-value",  "undefined-name",
                                        "reserved-word",    "duplicate-name", "left-to-right"};
    for (size_t index = 0; index < COUNT_OF(rules); index++)
        if (has_rule(finding, rules[index]))
            return true;
    return false;
}

static bool is_error(const Diagnostic *finding) {
    return finding->severity != SEVERITY_WARNING;
}

static bool has_hint(const Diagnostic *finding) {
    return strchr(finding->message, ';') != NULL;
}

static bool starts_line(const Suspect *suspect) {
    Span span = suspect->finding->span;
    uint32_t start = source_line(span.source, span_line(span)).start;
    return span.start == start + strspn(suspect->unit->text + start, " \t");
}

static const char *line_key(LogoReader *reader, const LogoUnit *unit, uint32_t number) {
    Span line = source_line(unit->source, number);
    const char *text = string_trim(reader->arena, unit->text + line.start, line.end - line.start);
    return arena_lower(reader->arena, text);
}

/* The word of a finding, with its colon if it is an input; a setter or pointer gives its global. */
static const char *name_of(LogoReader *reader, const Suspect *suspect) {
    Span span = suspect->finding->span;
    span.start -= span.start > 0 && suspect->unit->text[span.start - 1] == ':';
    const char *key = arena_lower(reader->arena, span_text(reader->arena, span));
    return key + (string_starts_with(key, "set") ? strlen("set") : *key == '*');
}

static void mention(Sieve *sieve, const char *line, const Diagnostic *error) {
    Arena *arena = sieve->reader->arena;
    for (line += strspn(line, separators); *line && *line != ';';
         line += strspn(line, separators)) {
        const char *word = arena_slice(arena, line, strcspn(line, separators));
        if (!map_get(&sieve->mentioned, word))
            map_put(arena, &sieve->mentioned, word, error);
        line += strlen(word);
    }
}

static void note_error(Sieve *sieve, const Suspect *suspect, bool is_first_of_line) {
    const Diagnostic *finding = suspect->finding;
    Section *section = suspect->section;
    bool is_unknown = has_rule(finding, "undefined-name");
    bool is_garbled = is_unknown && starts_line(suspect);
    section->is_unbalanced |= has_rule(finding, "unbalanced-block");
    if (section->cause ? is_garbled && has_rule(section->cause, "unbalanced-block")
                       : is_garbled || !is_unknown)
        section->cause = finding;
    bool is_header =
        has_rule(finding, "syntax-error") &&
        (string_equals(suspect->line, "to") || string_starts_with(suspect->line, "to "));
    if (!is_first_of_line || (section->is_procedure && !is_header))
        return;
    mention(sieve, suspect->line, finding);
    if (!sieve->first)
        sieve->has_unreadable_line =
            is_garbled ? !has_hint(finding)
                       : has_rule(finding, "unbalanced-block") || has_rule(finding, "syntax-error");
    sieve->first = sieve->first ? sieve->first : finding;
}

static int compare_suspects(const void *first, const void *second) {
    Span one = ((const Suspect *)first)->finding->span;
    Span other = ((const Suspect *)second)->finding->span;
    return one.start != other.start ? (one.start > other.start) - (one.start < other.start)
                                    : (one.end > other.end) - (one.end < other.end);
}

static void gather(Sieve *sieve, LogoUnit *unit) {
    LogoReader *reader = sieve->reader;
    ARRAY(Suspect) found = {0};
    array_each (finding, &reader->diagnostics->list)
        if ((*finding)->span.source == unit->source && is_about_reading(*finding))
            array_push(reader->arena, &found, (Suspect){.finding = *finding, .unit = unit});
    array_sort(&found, compare_suspects);
    const NodeList *procedures = &unit->procedures;
    Section *sections = arena_new_many(reader->arena, Section, 2 * procedures->count + 1);
    size_t passed = 0;
    uint32_t faulty_line = 0;
    reader->unit = unit;
    array_each (suspect, &found) {
        Span span = suspect->finding->span;
        while (passed < procedures->count &&
               ts_node_end_byte(procedures->items[passed]) <= span.start)
            passed++;
        bool is_inside = passed < procedures->count &&
                         ts_node_start_byte(procedures->items[passed]) <= span.start;
        suspect->section = &sections[2 * passed + is_inside];
        suspect->section->is_procedure = is_inside;
        bool is_new_line = span_line(span) != faulty_line;
        if (is_error(suspect->finding)) {
            faulty_line = span_line(span);
            suspect->line = is_new_line ? line_key(reader, unit, faulty_line) : "";
            note_error(sieve, suspect, is_new_line);
        }
        if (is_inside && is_error(suspect->finding) &&
            !has_rule(suspect->finding, "missing-value")) {
            TSNode name = syntax_field(syntax_field(procedures->items[passed], "header"), "name");
            map_put(reader->arena, &sieve->faulty_procedures, word_key(reader, name),
                    suspect->section);
        }
        array_push(reader->arena, &sieve->suspects, *suspect);
    }
}

/* An open bracket swallows the declarations after it. */
static void mention_declarations(Sieve *sieve, const LogoUnit *unit) {
    for (uint32_t number = 1; number <= source_line_count(unit->source); number++) {
        const char *line = line_key(sieve->reader, unit, number);
        if (string_starts_with(line, "global") || string_starts_with(line, "constant"))
            mention(sieve, line, sieve->first);
    }
}

static bool is_explained(const Sieve *sieve, const Suspect *suspect) {
    const Diagnostic *finding = suspect->finding;
    const Section *section = suspect->section;
    const char *name = name_of(sieve->reader, suspect);
    bool is_unknown = has_rule(finding, "undefined-name");
    if (section->is_unbalanced && (!is_unknown || finding == section->cause))
        return finding != section->cause;
    if (has_rule(finding, "missing-value")) {
        const Section *callee = map_get(&sieve->faulty_procedures, name);
        return callee && callee != section && is_error(finding);
    }
    if (!is_unknown || !sieve->first || finding == sieve->first)
        return false;
    if (*name == ':' && !section->is_procedure)
        return section->is_unbalanced;
    if (!section->is_procedure && starts_line(suspect))
        return false;
    const Diagnostic *teller = map_get(&sieve->mentioned, name);
    bool is_own_line = teller && teller->span.source == finding->span.source &&
                       span_line(teller->span) == span_line(finding->span);
    bool comes_later = finding->span.start > sieve->first->span.start;
    return (teller && !is_own_line) ||
           (sieve->has_unreadable_line && comes_later && !has_hint(finding));
}

/* Of what is left, a line keeps its first error, and an unknown name its first use. Gives whether
 * any error is kept. */
static bool choose(Sieve *sieve) {
    Arena *arena = sieve->reader->arena;
    Map unknown = {0};
    Span last = {0};
    array_each (suspect, &sieve->suspects) {
        const Diagnostic *finding = suspect->finding;
        bool is_dropped =
            is_explained(sieve, suspect) ||
            (last.source == finding->span.source && span_line(last) == span_line(finding->span));
        const char *name = name_of(sieve->reader, suspect);
        if (!is_dropped && has_rule(finding, "undefined-name") && *name != ':') {
            is_dropped = map_get(&unknown, name) != NULL;
            map_put(arena, &unknown, name, finding);
        }
        if (is_dropped)
            map_put_pointer(arena, &sieve->dropped, finding, finding);
        else if (is_error(finding))
            last = finding->span;
    }
    return last.source != NULL;
}

void findings_sift(LogoReader *reader) {
    Sieve sieve = {.reader = reader};
    array_each (unit, &reader->units)
        gather(&sieve, *unit);
    array_each (unit, &reader->units)
        if (sieve.first)
            mention_declarations(&sieve, *unit);
    if (!choose(&sieve))
        return;
    size_t kept = 0;
    array_each (finding, &reader->diagnostics->list)
        if (!map_get_pointer(&sieve.dropped, *finding))
            reader->diagnostics->list.items[kept++] = *finding;
    reader->diagnostics->list.count = kept;
}
