#include "reports/manual.h"

#include "reports/json.h"

#include <ctype.h>
#include <string.h>

enum { TERMINAL_WIDTH = 80, PAGE_WIDTH = 100 };

static const char *or_empty(const char *string) {
    return string ? string : "";
}

static void add_wrapped(Text *text, const char *prose, size_t width) {
    size_t column = 0;
    while (*prose) {
        size_t length = strcspn(prose, " \n");
        bool may_break =
            isalpha((unsigned char)*prose) || *prose == '`'; /* "- " would open a list */
        if (column > 0 && column + 1 + length > width && may_break) {
            text_add(text, "\n");
            column = 0;
        }
        text_format(text, "%s%.*s", column > 0 ? " " : "", (int)length, prose);
        column += length + (column > 0);
        prose += length;
        if (*prose == '\n') {
            text_add(text, "\n");
            column = 0;
        }
        prose += *prose != '\0';
    }
    text_add(text, "\n");
}

static bool opens_family(const RuleList *rules, const Rule *const *rule) {
    return rule == rules->items || !string_equals(rule[-1]->family, (*rule)->family);
}

void manual_list(Text *text, const RuleList *rules) {
    int width = 0;
    array_each (rule, rules)
        if ((int)strlen((*rule)->name) > width)
            width = (int)strlen((*rule)->name);
    array_each (rule, rules) {
        if (opens_family(rules, rule))
            text_format(text, "%s%s\n", rule == rules->items ? "" : "\n", (*rule)->family);
        text_format(text, "  %-*s  %-7s  %s\n", width, (*rule)->name,
                    severity_name((*rule)->severity), or_empty((*rule)->summary));
    }
}

static void add_indented(Text *text, const char *lines) {
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        text_format(text, "%s%.*s\n", length > 0 ? "    " : "", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

/* Indented text reads as code on a terminal and in Markdown, and is no lesson to be checked. */
static void add_example(Text *text, const char *title, const Example *example) {
    if (!example->text)
        return;
    text_format(text, "\n%s, on `%s`:\n\n", title, example->device);
    add_indented(text, example->text);
}

static void add_body(Text *text, const Rule *rule, size_t width) {
    if (*rule->explanation) {
        text_add(text, "\n");
        add_wrapped(text, rule->explanation, width);
    }
    if (rule->query) {
        text_format(text, "\nThe query, for `%s`:\n\n", rule->dialect);
        add_indented(text, rule->query);
    }
    add_example(text, "Wrong", &rule->wrong);
    add_example(text, "Right", &rule->right);
}

void manual_explain(Text *text, const Rule *rule) {
    text_format(text, "%s (%s, %s)\n\n", rule->name, rule->family, severity_name(rule->severity));
    add_wrapped(text, or_empty(rule->summary), TERMINAL_WIDTH);
    add_body(text, rule, TERMINAL_WIDTH);
}

static void add_cell(Text *text, const char *content) {
    for (; *content; content++) {
        if (*content == '|')
            text_add(text, "\\");
        text_add_byte(text, *content);
    }
}

void manual_page(Text *text, const RuleList *rules) {
    text_add(text, "# Checks\n\n"
                   "`basport rules --format markdown` writes this page from `rules/checks/`.\n"
                   "`basport explain NAME` shows one entry.\n\n"
                   "| Severity | Meaning |\n|---|---|\n"
                   "| error | The device's tools refuse the program, or it cannot work there |\n"
                   "| warning | It is accepted, and very likely wrong |\n"
                   "| note | Worth knowing; never fails a run |\n\n"
                   "| Check | Family | Severity | Finds |\n|---|---|---|---|\n");
    array_each (rule, rules) {
        text_format(text, "| [`%s`](#%s) | %s | %s | ", (*rule)->name, (*rule)->name,
                    (*rule)->family, severity_name((*rule)->severity));
        add_cell(text, or_empty((*rule)->summary));
        text_add(text, " |\n");
    }
    array_each (rule, rules) {
        text_format(text, "\n## %s\n\n", (*rule)->name);
        add_wrapped(text, or_empty((*rule)->summary), PAGE_WIDTH);
        add_body(text, *rule, PAGE_WIDTH);
    }
}

static json_t *example_json(const Example *example) {
    return example->text ? json_pack("{ss ss}", "device", example->device, "program", example->text)
                         : json_null();
}

json_t *manual_json(const RuleList *rules) {
    json_t *list = json_array();
    array_each (slot, rules) {
        const Rule *rule = *slot;
        json_array_append_new(
            list, json_pack("{ss ss ss ss ss so so}", "name", rule->name, "family", rule->family,
                            "severity", severity_name(rule->severity), "summary",
                            or_empty(rule->summary), "explanation", rule->explanation, "wrong",
                            example_json(&rule->wrong), "right", example_json(&rule->right)));
    }
    return json_pack("{si so}", "schema", REPORT_SCHEMA_VERSION, "rules", list);
}
