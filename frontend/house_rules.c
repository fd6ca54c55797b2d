/*
 * Tree-sitter finds the matches but leaves predicates such as #eq? to its caller, so they are
 * compiled here beside the query. They ignore letter case, as most of the dialects do.
 */
#include "frontend/house_rules.h"

#include "frontend/frontend.h"
#include "frontend/syntax.h"
#include "program/limits.h"

#include <string.h>

/* Bounds the matches in progress, which some queries multiply with the length of a list. */
enum { MOST_OPEN_MATCHES = 256 };

typedef struct {
    uint32_t pattern, capture;
    bool is_negated;
    HostRegex *expression; /* for #match? */
    StringList texts;      /* otherwise the capture equals one of these, or one of `others` */
    NumberList others;
} Predicate;

typedef struct {
    Arena *arena;
    TSQuery *query;
    ARRAY(Predicate) predicates;
    const char *fault;
} HouseQuery;

static void release_query(void *query) {
    ts_query_delete(query);
}

static const char *step_text(const HouseQuery *house, TSQueryPredicateStep step) {
    uint32_t length;
    const char *text = ts_query_string_value_for_id(house->query, step.value_id, &length);
    return arena_slice(house->arena, text, length);
}

static void compile_expression(HouseQuery *house, Predicate *predicate) {
    if (predicate->texts.count != 1 || predicate->others.count > 0) {
        house->fault = "#match? takes a capture and one regular expression";
        return;
    }
    const char *pattern = predicate->texts.items[0];
    predicate->expression = host_regex_new(pattern, true);
    arena_defer(house->arena, host_regex_free, predicate->expression);
    if (!predicate->expression)
        house->fault = arena_format(house->arena, "'%s' is not a regular expression", pattern);
}

static void add_predicate(HouseQuery *house, uint32_t pattern, const TSQueryPredicateStep *steps,
                          size_t count) {
    const char *name = step_text(house, steps[0]);
    Predicate predicate = {.pattern = pattern, .is_negated = string_starts_with(name, "not-")};
    const char *test = name + (predicate.is_negated ? strlen("not-") : 0);
    bool is_match = string_equals(test, "match?");
    if (!is_match && !string_equals(test, "eq?") && !string_equals(test, "any-of?")) {
        house->fault = arena_format(
            house->arena, "unknown predicate #%s; use #eq?, #any-of?, #match? or #not-...", name);
        return;
    }
    if (count < 3 || steps[1].type != TSQueryPredicateStepTypeCapture) {
        house->fault = arena_format(house->arena, "#%s takes a capture and then a value", name);
        return;
    }
    predicate.capture = steps[1].value_id;
    for (size_t index = 2; index < count; index++) {
        if (steps[index].type == TSQueryPredicateStepTypeCapture)
            array_push(house->arena, &predicate.others, steps[index].value_id);
        else
            array_push(house->arena, &predicate.texts, step_text(house, steps[index]));
    }
    if (is_match)
        compile_expression(house, &predicate);
    array_push(house->arena, &house->predicates, predicate);
}

static void add_predicates(HouseQuery *house, uint32_t pattern) {
    uint32_t count;
    const TSQueryPredicateStep *steps =
        ts_query_predicates_for_pattern(house->query, pattern, &count);
    for (uint32_t first = 0, index = 0; index < count; index++) {
        if (steps[index].type == TSQueryPredicateStepTypeDone) {
            add_predicate(house, pattern, steps + first, index - first);
            first = index + 1;
        }
    }
}

static const char *query_fault(Arena *arena, const char *rest, TSQueryError error) {
    static const char *const unknown[] = {
        [TSQueryErrorNodeType] = "node type",
        [TSQueryErrorField] = "field",
        [TSQueryErrorCapture] = "capture",
    };
    if (error < COUNT_OF(unknown) && unknown[error])
        return arena_format(arena, "unknown %s '%.*s'", unknown[error],
                            (int)strcspn(rest, " \n\":()[]"), rest);
    int length = (int)strcspn(rest, "\n");
    if (length == 0)
        return "the query ends too soon";
    const char *cause = error == TSQueryErrorStructure ? "no tree has this shape" : "bad syntax";
    return arena_format(arena, "%s at '%.*s'", cause, length, rest);
}

/* Tree-sitter reads a query recursively. */
static bool nests_too_deeply(const char *query) {
    size_t openings = 0;
    for (; *query; query++)
        openings += *query == '(' || *query == '[' || *query == ':';
    return openings > LIMIT_EXPRESSION_DEPTH;
}

static HouseQuery compile(Arena *arena, const Rule *rule) {
    HouseQuery house = {.arena = arena};
    if (nests_too_deeply(rule->query)) {
        house.fault = arena_format(arena, "the query passes the limit of %d brackets and fields",
                                   LIMIT_EXPRESSION_DEPTH);
        return house;
    }
    uint32_t offset;
    TSQueryError error;
    house.query = ts_query_new(frontend_named(rule->dialect)->language(), rule->query,
                               (uint32_t)strlen(rule->query), &offset, &error);
    if (!house.query) {
        house.fault = query_fault(arena, rule->query + offset, error);
        return house;
    }
    arena_defer(arena, release_query, house.query);
    if (ts_query_capture_count(house.query) == 0)
        house.fault = "the query needs a capture, such as @finding, to say what is reported";
    for (uint32_t pattern = 0; pattern < ts_query_pattern_count(house.query); pattern++)
        add_predicates(&house, pattern);
    return house;
}

bool house_rules_are_valid(Arena *arena, Rules *rules, const char **error) {
    RuleList list = rules_house_rules(rules);
    array_each (rule, &list) {
        const char *fault = compile(arena, *rule).fault;
        if (fault) {
            *error = arena_format(arena, "%s: checks/%s/query: %s", (*rule)->query_place,
                                  (*rule)->name, fault);
            return false;
        }
    }
    return true;
}

/* Nowhere if the match lacks that capture. */
static Span captured(const Source *source, const TSQueryMatch *match, int64_t capture) {
    for (uint16_t index = 0; index < match->capture_count; index++)
        if (match->captures[index].index == capture)
            return syntax_span(source, match->captures[index].node);
    return (Span){0};
}

static bool test_holds(Arena *arena, const Source *source, const TSQueryMatch *match,
                       const Predicate *predicate) {
    const char *text = span_text(arena, captured(source, match, predicate->capture));
    if (predicate->expression)
        return host_regex_matches(predicate->expression, text);
    array_each (wanted, &predicate->texts) {
        if (string_equals_any_case(text, *wanted))
            return true;
    }
    array_each (other, &predicate->others) {
        if (string_equals_any_case(text, span_text(arena, captured(source, match, *other))))
            return true;
    }
    return false;
}

static bool match_holds(const HouseQuery *house, const Source *source, const TSQueryMatch *match) {
    array_each (predicate, &house->predicates) {
        if (predicate->pattern == match->pattern_index &&
            test_holds(house->arena, source, match, predicate) == predicate->is_negated)
            return false;
    }
    return match->capture_count > 0;
}

/* The capture @finding, or else the first. */
static Span reported_span(const HouseQuery *house, const Source *source,
                          const TSQueryMatch *match) {
    for (uint16_t index = 0; index < match->capture_count; index++) {
        uint32_t length;
        const char *name =
            ts_query_capture_name_for_id(house->query, match->captures[index].index, &length);
        if (length == strlen("finding") && memcmp(name, "finding", length) == 0)
            return syntax_span(source, match->captures[index].node);
    }
    return syntax_span(source, match->captures[0].node);
}

static void report_matches(const HouseQuery *house, const Rule *rule, const Source *source,
                           TSNode root, Diagnostics *diagnostics) {
    TSQueryCursor *cursor = ts_query_cursor_new();
    ts_query_cursor_set_match_limit(cursor, MOST_OPEN_MATCHES);
    ts_query_cursor_exec(cursor, house->query, root);
    TSQueryMatch match;
    while (!diagnostics->refusal && ts_query_cursor_next_match(cursor, &match))
        if (match_holds(house, source, &match))
            diagnostics_add(diagnostics, rule->name, reported_span(house, source, &match), "%s",
                            rule->message);
    ts_query_cursor_delete(cursor);
}

void house_rules_check(Rules *rules, const Program *program, Diagnostics *diagnostics) {
    const Source *source = program->source;
    RuleList list = rules_house_rules(rules);
    TSNode root = {0};
    array_each (rule, &list) {
        if (!string_equals((*rule)->dialect, program->device->dialect->name))
            continue;
        if (!root.id)
            root = syntax_parse(program->arena, frontend_named((*rule)->dialect)->language(),
                                source->text, source->length);
        HouseQuery house = compile(program->arena, *rule);
        if (!house.fault)
            report_matches(&house, *rule, source, root, diagnostics);
    }
}
