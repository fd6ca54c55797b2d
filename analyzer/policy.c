#include "analyzer/policy.h"

#include "program/suggest.h"

static bool lists(const StringList *names, const char *name, const char *family) {
    return string_list_has(names, name) || string_list_has(names, family);
}

static Severity settle(const Policy *policy, Rules *rules, const Diagnostic *diagnostic) {
    const Rule *rule = rules_rule(rules, diagnostic->rule);
    const char *family = rule && rule->family ? rule->family : "";
    if (lists(&policy->ignored, diagnostic->rule, family) ||
        (policy->selected.count && !lists(&policy->selected, diagnostic->rule, family)))
        return SEVERITY_OFF;
    const char *chosen = map_get(&policy->severities, diagnostic->rule);
    if (chosen || (chosen = map_get(&policy->severities, family)))
        return severity_from_name(chosen);
    if (diagnostic->severity != SEVERITY_DEFAULT && !(rule && rule->severity == SEVERITY_OFF))
        return diagnostic->severity;
    return rule ? rule->severity : SEVERITY_ERROR;
}

void policy_apply(const Policy *policy, Rules *rules, Diagnostics *diagnostics) {
    size_t kept = 0;
    array_each (diagnostic, &diagnostics->list) {
        (*diagnostic)->severity = settle(policy, rules, *diagnostic);
        if ((*diagnostic)->severity != SEVERITY_OFF)
            diagnostics->list.items[kept++] = *diagnostic;
    }
    diagnostics->list.count = kept;
    diagnostics_sort(diagnostics);
}

bool policy_knows(Arena *arena, Rules *rules, const char *name, const char **hint) {
    if (rules_rule(rules, name))
        return true;
    Suggestion suggestion = {.wanted = name};
    RuleList all = rules_rules(rules);
    array_each (rule, &all) {
        if (string_equals((*rule)->family, name))
            return true;
        suggestion_offer(&suggestion, (*rule)->name);
        suggestion_offer(&suggestion, (*rule)->family);
    }
    *hint = suggestion_hint(arena, &suggestion);
    return false;
}
