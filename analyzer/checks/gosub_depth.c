/* gosub-depth: the deepest chain of calls passes the stack. */
#include "analyzer/checker.h"

enum { MOST_CALLS_SHOWN = 24 };

static const char *overflow_outcome(const Device *device) {
    const char *overflow = value_string(device->facts, "stack_overflow");
    if (!overflow)
        return "the program stops";
    return string_equals(overflow, "ignored") ? "the call is skipped in silence"
                                              : "the oldest return address is lost";
}

static void check_depth(Checker *checker) {
    int64_t limit = device_limit(checker->device, "gosub_depth");
    CallDepth depth = flow_call_depth(checker->flow);
    if (!limit || depth.depth <= limit || checker->program->has_unsure_jumps)
        return;
    const Block *chain = &depth.chain;
    size_t culprit = (size_t)limit + (chain->count - (size_t)depth.depth);
    Diagnostic *finding = checker_report(
        checker, "gosub-depth", chain->items[culprit]->span,
        "calls nest %" PRId64 " deep, but the %s holds %" PRId64 ", so %s; flatten one level",
        depth.depth, checker->device->title, limit, overflow_outcome(checker->device));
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
