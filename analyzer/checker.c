#include "analyzer/checker.h"

#include "analyzer/flow/analyses.h"

#include <assert.h>

static void add_site(void *context, Expression **slot, Access access) {
    Checker *checker = context;
    SiteList *sites = (*slot)->kind == EXPRESSION_OPERATION  ? &checker->operations
                      : (*slot)->kind == EXPRESSION_ELEMENT  ? &checker->elements
                      : (*slot)->kind == EXPRESSION_VARIABLE ? &checker->variables
                                                             : NULL;
    if (sites)
        array_push(checker->arena, sites, (Site){array_last(&checker->statements), *slot, access});
}

static void add_statement(void *context, Statement *statement) {
    Checker *checker = context;
    array_push(checker->arena, &checker->statements, statement);
    array_push(checker->arena, &checker->of_kind[statement->kind], statement);
    statement_walk_expressions(statement, add_site, checker);
}

Checker *checker_new(Analysis *analysis, Rules *rules, Diagnostics *diagnostics) {
    Program *program = analysis->program;
    Checker *checker = arena_new(program->arena, Checker);
    *checker = (Checker){.arena = program->arena,
                         .program = program,
                         .device = program->device,
                         .rules = rules,
                         .flow = analysis->flow,
                         .analysis = analysis,
                         .diagnostics = diagnostics};
    block_walk(&program->body, add_statement, checker);
    return checker;
}

Diagnostic *checker_report(Checker *checker, const char *rule, Span span, const char *format, ...) {
    assert(rules_rule(checker->rules, rule) && "describe the rule in rules/checks");
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *finding = diagnostics_add_list(checker->diagnostics, rule, span, format, arguments);
    va_end(arguments);
    return finding;
}

void checker_relate(Checker *checker, Diagnostic *finding, Span span, const char *message) {
    if (span.source)
        diagnostic_relate(checker->arena, finding, span, "%s", message);
}

static bool reads_variable(const Expression *expression) {
    return expression && (expression->variable || reads_variable(expression->left) ||
                          reads_variable(expression->right));
}

Range checker_range(Checker *checker, const Expression *expression) {
    if (checker->program->has_gaps && reads_variable(expression))
        return range_of_type(expression->type);
    return flow_range(checker->flow, expression);
}

Range checker_counts(Checker *checker, const Statement *loop) {
    int64_t start, limit, step = 1;
    if (!expression_is_constant(loop->value, &start) ||
        !expression_is_constant(loop->limit, &limit) ||
        (loop->step && !expression_is_constant(loop->step, &step)) || step != 1 ||
        loop->counts_down)
        return RANGE_EMPTY;
    Range counts = range_of(start, limit);
    counts.is_loose = graph_node(checker->flow->graph, loop)->may_be_left;
    return counts;
}

Range checker_counted_range(Checker *checker, const Statement *statement,
                            const Expression *expression) {
    const Statement *loop = flow_counted_loop(checker->flow, statement);
    return loop && expression_equals(expression, loop->target) ? checker_counts(checker, loop)
                                                               : RANGE_EMPTY;
}

bool range_surely_leaves(Range range, int64_t low, int64_t high) {
    if (range_is_empty(range))
        return false;
    return range.is_loose ? range.high < low || range.low > high
                          : range.low < low || range.high > high;
}

const char *checker_range_text(Checker *checker, Range range) {
    return range_is_single(range)
               ? arena_format(checker->arena, "%" PRId64, range.low)
               : arena_format(checker->arena, "%" PRId64 " to %" PRId64, range.low, range.high);
}

void checker_relate_clock(Checker *checker, Diagnostic *finding, int64_t hertz) {
    array_each (setting, &checker->of_kind[STATEMENT_SET_CLOCK]) {
        if ((*setting)->value->number == hertz) {
            checker_relate(checker, finding, (*setting)->span, "that clock is set here");
            return;
        }
    }
}

Span site_span(const Site *site) {
    return site->expression->span.source ? site->expression->span : site->statement->span;
}

const char *statement_title(const Statement *statement) {
    return statement->command ? statement->command->name : "this statement";
}
