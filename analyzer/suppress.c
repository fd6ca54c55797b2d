#include "analyzer/suppress.h"

#include "analyzer/policy.h"
#include "program/map.h"

#include <string.h>

typedef struct {
    const char *rule;
    Span span; /* of the rule's name */
    bool is_used;
} Suppression;

typedef struct {
    Arena *arena;
    ARRAY(Suppression *) list;
    Map by_place; /* see `key` */
} Suppressions;

enum { WHOLE_FILE = 0 };

static const char *key(Arena *arena, const Source *source, uint32_t line, const char *rule) {
    return arena_format(arena, "%s %u %s", rule, line, source->path);
}

/* Whether nothing but a line number stands before the comment. */
static bool stands_alone(Span comment) {
    Span line = source_line(comment.source, span_line(comment));
    return line.start + strspn(comment.source->text + line.start, " \t0123456789") >= comment.start;
}

/* The next line that is neither blank nor another such comment. */
static uint32_t line_after(Span comment, const Map *comment_lines, Arena *arena) {
    const Source *source = comment.source;
    uint32_t line = span_line(comment) + 1;
    for (; line < source_line_count(source); line++) {
        Span span = source_line(source, line);
        bool is_blank = span.start + strspn(source->text + span.start, " \t") >= span.end;
        if (!is_blank && !map_get(comment_lines, key(arena, source, line, "")))
            break;
    }
    return line;
}

/* Names are separated by commas; whatever follows the last one is the reason. */
static void add_rules(Suppressions *all, Span comment, const char *text, size_t at, uint32_t line) {
    for (bool more = true; more;) {
        at += strspn(text + at, " \t");
        size_t length = strspn(text + at, "abcdefghijklmnopqrstuvwxyz0123456789-_");
        Suppression *suppression = arena_new(all->arena, Suppression);
        suppression->rule = arena_slice(all->arena, text + at, length);
        suppression->span = comment;
        suppression->span.start += (uint32_t)at;
        suppression->span.end = suppression->span.start + (uint32_t)length;
        const char *place = key(all->arena, comment.source, line, suppression->rule);
        if (!map_get(&all->by_place, place)) {
            array_push(all->arena, &all->list, suppression);
            map_put(all->arena, &all->by_place, place, suppression);
        }
        at += length + strspn(text + at + length, " \t");
        more = text[at++] == ',';
    }
}

/* What follows "basport:" in the comment, in lower case, as an offset into `*text`; or 0. */
static size_t directive_in(Arena *arena, Span comment, const char **text) {
    static const char mark[] = "basport:";
    if (!memchr(comment.source->text + comment.start, ':', comment.end - comment.start))
        return 0;
    *text = arena_lower(arena, span_text(arena, comment));
    const char *found = strstr(*text, mark);
    if (!found)
        return 0;
    found += strlen(mark);
    return (size_t)(found - *text) + strspn(found, " \t");
}

static Suppressions collect(const Program *program) {
    Arena *arena = program->arena;
    Suppressions all = {.arena = arena};
    Map comment_lines = {0};
    const char *text = NULL;
    array_each (comment, &program->comments)
        if (directive_in(arena, *comment, &text) && stands_alone(*comment))
            map_put(arena, &comment_lines, key(arena, comment->source, span_line(*comment), ""),
                    comment);
    array_each (comment, &program->comments) {
        size_t at = directive_in(arena, *comment, &text);
        if (at && string_starts_with(text + at, "ignore-file"))
            add_rules(&all, *comment, text, at + strlen("ignore-file"), WHOLE_FILE);
        else if (at && string_starts_with(text + at, "ignore"))
            add_rules(&all, *comment, text, at + strlen("ignore"),
                      stands_alone(*comment) ? line_after(*comment, &comment_lines, arena)
                                             : span_line(*comment));
    }
    return all;
}

/* A finding in a macro or an included file can be silenced there or at any use on the way. */
static bool is_covered(const Suppressions *all, const Program *program, const Diagnostic *finding) {
    Span start = finding->span.source ? finding->span : span_of(program->source, 0, 0);
    bool covered = false;
    for (const Span *place = &start; place; place = place->origin) {
        uint32_t lines[] = {span_line(*place), WHOLE_FILE};
        for (size_t index = 0; index < COUNT_OF(lines); index++) {
            Suppression *suppression = map_get(
                &all->by_place, key(all->arena, place->source, lines[index], finding->rule));
            if (suppression)
                covered = suppression->is_used = true;
        }
    }
    return covered;
}

static void note_unused(const Suppression *suppression, Rules *rules, Diagnostics *diagnostics) {
    const char *rule = suppression->rule;
    const char *hint = "";
    if (!*rule)
        diagnostics_add(diagnostics, "unused-suppression", suppression->span,
                        "this comment names no rule, so it silences nothing");
    else if (rules_rule(rules, rule))
        diagnostics_add(diagnostics, "unused-suppression", suppression->span,
                        "there is no %s finding to ignore here; remove the comment", rule);
    else if (policy_knows(diagnostics->arena, rules, rule, &hint))
        diagnostics_add(diagnostics, "unused-suppression", suppression->span,
                        "'%s' is a family; name one of its rules", rule);
    else
        diagnostics_add(diagnostics, "unused-suppression", suppression->span,
                        "there is no rule '%s'%s", rule, hint);
}

void suppress_findings(const Program *program, Rules *rules, Diagnostics *diagnostics) {
    Suppressions all = collect(program);
    if (all.list.count == 0)
        return;
    size_t kept = 0;
    array_each (finding, &diagnostics->list)
        if (!is_covered(&all, program, *finding))
            diagnostics->list.items[kept++] = *finding;
    diagnostics->list.count = kept;
    array_each (suppression, &all.list)
        if (!(*suppression)->is_used && (*suppression)->span.source == program->source)
            note_unused(*suppression, rules, diagnostics);
}
