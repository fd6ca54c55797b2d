/* Remarks on what no translation can keep: the speed of the chip, and the depth of its stack. */
#include "translate/passes/control/control.h"
#include "translate/passes/control/edit.h"
#include "translate/passes/control/pieces.h"

/* A longer loop is not there for its timing. */
enum { LONGEST_TIMED_LOOP = 16 };

typedef struct {
    size_t statements, tests, counts, other_stores, pin_writes;
    bool reads_pin, does_more;
} Summary;

static void notice_pin(void *context, Expression **slot, Access access) {
    (void)access;
    const Input *input = (*slot)->input;
    Summary *summary = context;
    summary->reads_pin |= input && input->kind == INPUT_PIN_LEVEL;
    summary->does_more |= input && input->kind != INPUT_PIN_LEVEL && input->kind != INPUT_PIN_LATCH;
}

static bool is_count(const Statement *store) {
    const Expression *value = store->value;
    int64_t amount = 0;
    return value->kind == EXPRESSION_OPERATION &&
           (value->operation == OPERATOR_ADD || value->operation == OPERATOR_SUBTRACT) &&
           expression_equals(value->left, store->target) &&
           expression_is_constant(value->right, &amount) && amount == 1;
}

static void summarise(Summary *summary, const Block *block) {
    for (size_t index = 0; index < block->count && !summary->does_more; index++) {
        Statement *statement = block->items[index];
        statement_walk_expressions(statement, notice_pin, summary);
        summary->tests += statement->condition || statement->until || statement->limit;
        switch (statement->kind) {
        case STATEMENT_ASSIGN:
            ++*(is_count(statement) ? &summary->counts : &summary->other_stores);
            break;
        case STATEMENT_FOR:
            summary->counts++;
            break;
        case STATEMENT_PIN_WRITE:
        case STATEMENT_PIN_LATCH:
            summary->pin_writes++;
            break;
        case STATEMENT_PIN_TOGGLE:
            summary->pin_writes += 2;
            break;
        case STATEMENT_NOTHING:
        case STATEMENT_LABEL:
        case STATEMENT_GOTO:
        case STATEMENT_BREAK:
        case STATEMENT_IF:
        case STATEMENT_LOOP:
            break;
        default:
            summary->does_more = true;
        }
        summary->does_more |= ++summary->statements > LONGEST_TIMED_LOOP;
        summarise(summary, &statement->body);
        summarise(summary, &statement->otherwise);
    }
}

static void judge_loop(Translation *translation, const Block *loop, Span span) {
    Summary summary = {0};
    summarise(&summary, loop);
    const char *what = NULL;
    if (summary.does_more)
        return;
    if (summary.pin_writes > 1 && !summary.reads_pin)
        what = "switches pins with no delay between";
    else if (summary.counts && summary.reads_pin)
        what = "measures time by counting its passes";
    else if (summary.counts && summary.tests <= summary.counts && !summary.other_stores &&
             !summary.pin_writes)
        what = "only counts, so it may be there as a delay";
    if (what)
        translation_remark(translation, span, STATUS_ADAPTED,
                           "this loop %s; its timing depends on the speed of the chip", what);
}

static void mark_block(Translation *translation, const Block *block) {
    for (size_t index = 0; index < block->count; index++) {
        Statement *statement = block->items[index];
        if (statement->assumption)
            translation_remark(translation, statement->span, STATUS_ADAPTED, "assumes that %s",
                               statement->assumption);
        Block part = block_part(block, index, index + 1);
        if (statement_is_loop(statement))
            judge_loop(translation, &part, statement->span);
        for (size_t end = index + 1; statement->kind == STATEMENT_LABEL && end < block->count &&
                                     end - index < LONGEST_TIMED_LOOP;
             end++) {
            if (!statement_jumps_to(block->items[end], statement->label))
                continue;
            part = block_part(block, index, end + 1);
            judge_loop(translation, &part, block->items[end]->span);
            break;
        }
        mark_block(translation, &statement->body);
        mark_block(translation, &statement->otherwise);
    }
}

void mark_doubts(Translation *translation) {
    mark_block(translation, &translation->program->body);
}

/* Our own helpers are left out: they see to it that they are not entered twice. */
static Components find_recursion(const Pieces *pieces) {
    Digraph paths = pieces_with_calls(pieces);
    Digraph written = digraph_new(paths.arena, paths.count);
    for (size_t piece = 0; piece < paths.count; piece++) {
        const Statement *first = pieces->list.items[piece].items[0];
        if (first->kind == STATEMENT_ROUTINE && !first->span.source)
            continue;
        array_each (next, &paths.successors[piece])
            digraph_connect(&written, piece, *next);
    }
    return digraph_components(&written);
}

void mark_recursion(Translation *translation) {
    Program *program = translation->program;
    const Device *source = translation->source_device, *target = translation->options.target;
    int64_t before = device_limit(source, "gosub_depth"),
            after = device_limit(target, "gosub_depth");
    const Device *shallower = before && (!after || before < after) ? source : target;
    if ((!before && !after) || !block_has(&program->body, STATEMENT_CALL))
        return;
    Pieces pieces = pieces_cut(program, &program->body, NULL);
    Components cycles = find_recursion(&pieces);
    for (size_t piece = 0; piece < pieces.list.count; piece++) {
        Block all = block_flatten(program->arena, &pieces.list.items[piece]);
        array_each (item, &all) {
            const Statement *call = *item;
            size_t callee =
                call->kind == STATEMENT_CALL ? pieces_find(&pieces, call->label) : NO_NODE;
            if (callee != NO_NODE && cycles.of[callee] == cycles.of[piece] && call->span.source)
                translation_remark(translation, call->span, STATUS_ADAPTED,
                                   "this call is recursive: the programs agree while no more than "
                                   "%lld calls are open, which is all that the %s allows",
                                   (long long)device_limit(shallower, "gosub_depth"),
                                   shallower->title);
        }
    }
    program->body = pieces_join_all(&pieces);
    drop_idle_jumps(program);
}
