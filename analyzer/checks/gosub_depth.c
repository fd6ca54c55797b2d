/* gosub-depth: the deepest chain of calls passes the stack. */
#include "analyzer/checker.h"
#include "analyzer/flow/analyses.h"

enum { MOST_CALLS_SHOWN = 24 };

static const char *overflow_outcome(const Device *device) {
    if (device->facts.stack_overflow == OVERFLOW_FAULTS)
        return "the program stops";
    return device->facts.stack_overflow == OVERFLOW_IS_IGNORED
               ? "the call is skipped in silence"
               : "the oldest return address is lost";
}

static const Statement *first_recursive(Checker *checker, StatementKind kind) {
    array_each (call, &checker->of_kind[kind])
        if (flow_node_recurs(checker->flow, graph_node(checker->flow->graph, *call)))
            return *call;
    return NULL;
}

/*
 * A computed jump is taken to lead to more places than are meant, so no chain proves a fault. A
 * computed call often only seems to call its own caller, so a plain one is the likelier suspect.
 */
static void note_unsure_depth(Checker *checker, CallDepth depth, int64_t limit) {
    const Statement *suspect = depth.depth > limit ? array_last(&depth.chain) : NULL;
    suspect = suspect ? suspect : first_recursive(checker, STATEMENT_CALL);
    suspect = suspect ? suspect : first_recursive(checker, STATEMENT_CALL_TABLE);
    if (!suspect)
        return;
    checker_report(
        checker, "gosub-depth", suspect->span,
        "computed jumps hide how deep calls nest; the data must keep them within %" PRId64
        " levels",
        limit)
        ->severity = SEVERITY_NOTE;
}

static void check_depth(Checker *checker) {
    int64_t limit = checker->device->limits.gosub_depth;
    CallDepth depth = flow_call_depth(checker->flow);
    if (limit && checker->program->has_unsure_jumps)
        note_unsure_depth(checker, depth, limit);
    if (!limit || depth.depth <= limit || checker->program->has_unsure_jumps)
        return;
    const Block *chain = &depth.chain;
    size_t culprit = (size_t)limit + (chain->count - (size_t)depth.depth);
    Diagnostic *finding = checker_report(checker, "gosub-depth", chain->items[culprit]->span,
                                         "calls nest %" PRId64 " deep, but the %s holds %" PRId64
                                         ", so %s; take %" PRId64 " call%s out of this chain",
                                         depth.depth, checker->device->title, limit,
                                         overflow_outcome(checker->device), depth.depth - limit,
                                         plural((size_t)(depth.depth - limit)));
    for (size_t index = 0; index < chain->count && index < MOST_CALLS_SHOWN; index++) {
        const Statement *call = chain->items[index];
        const char *message = call->kind == STATEMENT_ARM ? "the handler armed here may come on top"
                              : index < culprit           ? "called from here"
                                                          : "and goes deeper here";
        if (index != culprit)
            checker_relate(checker, finding, call->span, message);
    }
}

const Check gosub_depth_check = {check_depth, .depends_on_part = true};
