/* unused-name. */
#include "analyzer/checker.h"

/* A label that the program runs into serves as a heading. */
static Map find_headings(Checker *checker) {
    Map headings = {0};
    array_each (label, &checker->of_kind[STATEMENT_LABEL])
        if (flow_is_reachable(checker->flow, *label))
            map_put(checker->arena, &headings, (*label)->label->name, *label);
    return headings;
}

static void check_names(Checker *checker) {
    Map headings = find_headings(checker);
    array_each (each, &checker->program->names) {
        const Name *name = *each;
        bool is_code = name->kind == NAME_LABEL || name->kind == NAME_ROUTINE;
        if (name->uses.count || name->kind == NAME_MACRO || name->definition.origin ||
            name->definition.source != checker->program->source ||
            (name->kind == NAME_LABEL && map_get(&headings, name->name)))
            continue;
        checker_report(checker, "unused-name", name->definition, "'%s' is never %s", name->name,
                       is_code ? "called or jumped to" : "used");
    }
}

const Check unused_names_check = {check_names, .needs_whole_program = true};
