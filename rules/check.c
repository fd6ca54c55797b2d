/* The rows of checks: those built in, the user's changes to them, and house rules. */
#include "rules/store.h"
#include "rules/value.h"

#include <string.h>

/* Lines joined with spaces; an empty one starts a paragraph. */
static const char *prose(Arena *arena, const json_t *value) {
    StringList lines = value_strings(arena, value);
    Text text = text_start(arena);
    array_each (line, &lines) {
        if (**line && text.length > 0 && text.bytes[text.length - 1] != '\n')
            text_add(&text, " ");
        text_add(&text, **line ? *line : "\n\n");
    }
    return text.bytes;
}

static const char *listing(Arena *arena, const json_t *value) {
    StringList lines = value_strings(arena, value);
    Text text = text_start(arena);
    array_each (line, &lines) {
        text_format(&text, "%s\n", *line);
    }
    return value ? text.bytes : NULL;
}

static Example example(Arena *arena, const json_t *value) {
    return (Example){value_string(value, "device"),
                     listing(arena, json_object_get(value, "program"))};
}

static Rule *build(Arena *arena, const char *name, const char *family, const json_t *row) {
    const char *severity = value_string(row, "severity");
    const char *summary = value_string(row, "summary");
    Rule *rule = arena_new(arena, Rule);
    rule->name = arena_copy(arena, name);
    rule->family = family;
    rule->severity = severity ? severity_from_name(severity) : SEVERITY_WARNING;
    rule->message = value_string(row, "message");
    rule->summary = summary ? summary : rule->message;
    rule->explanation = prose(arena, json_object_get(row, "explanation"));
    rule->wrong = example(arena, json_object_get(row, "wrong"));
    rule->right = example(arena, json_object_get(row, "right"));
    rule->dialect = value_string(row, "dialect");
    rule->query = listing(arena, json_object_get(row, "query"));
    return rule;
}

static const Table *built_in_checks(Rules *rules) {
    return store_table(rules, "rules/checks/", "checks");
}

/* A family is named after its file. */
static const char *family_of(Arena *arena, const char *path) {
    const char *name = strrchr(path, '/') + 1;
    return arena_slice(arena, name, strcspn(name, "."));
}

const Rule *rules_rule(Rules *rules, const char *name) {
    Rule *rule = map_get(&rules->checks, name);
    if (rule)
        return rule;

    const TableRow *built_in = store_row(rules, built_in_checks(rules), name);
    const json_t *row = built_in ? built_in->cache.json : NULL;
    const char *query_place = NULL, *steps[] = {"checks", name, "query"};
    JsonPath query_path = {steps, COUNT_OF(steps), COUNT_OF(steps)};
    array_each (file, &rules->user_checks) {
        const json_t *change = json_object_get(json_object_get(file->json, "checks"), name);
        row = store_merge(rules, row, change);
        if (json_object_get(change, "query"))
            query_place = document_place(rules->arena, file, &query_path);
    }
    if (!row)
        return NULL;
    rule = build(rules->arena, name, built_in ? family_of(rules->arena, built_in->path) : "house",
                 row);
    rule->query_place = query_place;
    map_put(rules->arena, &rules->checks, rule->name, rule);
    return rule;
}

RuleList rules_house_rules(Rules *rules) {
    RuleList list = {0};
    Map seen = {0};
    array_each (file, &rules->user_checks) {
        const char *name;
        json_t *row;
        value_each_member(json_object_get(file->json, "checks"), name, row) {
            if (!json_object_get(row, "query") || map_get(&seen, name))
                continue;
            map_put(rules->arena, &seen, name, row);
            array_push(rules->arena, &list, rules_rule(rules, name));
        }
    }
    return list;
}

StringList store_check_names(Rules *rules) {
    return built_in_checks(rules)->names;
}

RuleList rules_rules(Rules *rules) {
    RuleList list = {0};
    array_each (name, &built_in_checks(rules)->names) {
        array_push(rules->arena, &list, rules_rule(rules, *name));
    }
    RuleList house = rules_house_rules(rules);
    array_each (rule, &house) {
        array_push(rules->arena, &list, *rule);
    }
    return list;
}
