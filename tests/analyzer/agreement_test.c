/*
 * The analyses agree with the simulator. Each claim about a random program is written into it as a
 * test that stops the run with a fault, and the program is then run.
 */
#include "analyzer/flow/flow.h"
#include "program/builder.h"
#include "program/walk.h"
#include "simulator/simulator.h"
#include "tests/analyzer/expect.h"
#include "tests/analyzer/random_programs.h"

enum { PROGRAMS = 400, STEPS = 30000 };

typedef struct {
    Program *program;
    Flow *flow;
    Statement *statement;
    Block *output;
} Guarding;

static void add_fault(Guarding *guarding, Expression *condition, const char *claim) {
    Program *program = guarding->program;
    Statement *fault = statement_derive(program, STATEMENT_FAULT, guarding->statement);
    fault->text = arena_format(program->arena, "breach: line %u: %s",
                               span_line(guarding->statement->span), claim);
    Statement *guard = statement_if(program, guarding->statement, condition, fault);
    guard->is_continuation = fault->is_continuation = true;
    block_add(program, guarding->output, guard);
}

static void guard_range(Guarding *guarding, const Expression *expression, Range range) {
    Program *program = guarding->program;
    const char *claim =
        arena_format(program->arena, "'%s' lies from %lld to %lld",
                     expression->span.source ? span_text(program->arena, expression->span) : "?",
                     (long long)range.low, (long long)range.high);
    if (range_is_empty(range))
        range = (Range){1, 0, false};
    add_fault(guarding,
              expression_test(program, OPERATOR_LESS, expression_copy(program, expression),
                              expression_number(program, range.low)),
              claim);
    add_fault(guarding,
              expression_test(program, OPERATOR_GREATER, expression_copy(program, expression),
                              expression_number(program, range.high)),
              claim);
}

static void guard_expression(void *context, Expression **slot, Access access) {
    Guarding *guarding = context;
    const Expression *expression = *slot;
    if (access != ACCESS_READ || expression->kind == EXPRESSION_NUMBER ||
        expression_reads_input(expression))
        return;
    guard_range(guarding, expression, flow_range(guarding->flow, expression));
    if (expression_is_place(expression))
        guard_range(guarding, expression,
                    flow_variable_range(guarding->flow, expression->variable));
}

static void guard_statement(void *context, Statement *statement, Builder out) {
    Guarding *guarding = context;
    guarding->statement = statement;
    guarding->output = out.output;
    if (statement->kind == STATEMENT_ASSIGN || statement->kind == STATEMENT_IF) {
        if (!flow_may_run(guarding->flow, statement))
            add_fault(guarding, expression_number(guarding->program, 1), "this never runs");
        statement_walk_expressions(statement, guard_expression, guarding);
    }
    build_keep(out, statement);
}

static bool warns_of_overflow(const Diagnostics *diagnostics) {
    array_each (finding, &diagnostics->list)
        if (string_starts_with((*finding)->rule, "gosub-"))
            return true;
    return false;
}

typedef struct {
    int runs, overflows;
} Tally;

static void try_program(const Device *device, uint64_t seed, Tally *tally) {
    Arena *arena = arena_create();
    Policy everything = {0};
    const char *text = random_program(arena, device->dialect->name, seed);
    Inspection inspection = inspect(arena, source_from_text(arena, "random.bas", text),
                                    &(ReadOptions){test_rules(), .device = device}, &everything);
    Program *program = inspection.program;
    if (program && !program->has_gaps) {
        Guarding guarding = {program, inspection.analysis->flow, NULL, NULL};
        flow_prepare(guarding.flow, FLOW_RANGES);
        block_rebuild(program, &program->body, guard_statement, &guarding);
        Stimulus quiet = {0};
        RunOptions options = {.stimulus = &quiet, .time_limit = INT64_MAX / 2, .step_limit = STEPS};
        Run run = simulator_run(arena, code_compile(arena, program), &options);
        bool has_overflowed = run.has_overflowed && device->limits.gosub_depth;
        ck_assert_msg(!has_overflowed || warns_of_overflow(&inspection.diagnostics),
                      "seed %d overflows in silence:\n%.2500s", (int)seed, text);

        /* Once a stack has wrapped, returns lead anywhere. */
        bool is_astray = has_overflowed && string_equals(device->dialect->name, "picaxe");
        ck_assert_msg(is_astray || run.outcome != OUTCOME_FAULT || !strstr(run.cause, "breach"),
                      "seed %d: %s\n%.2500s", (int)seed, run.cause, text);
        tally->runs++;
        tally->overflows += has_overflowed;
    }
    arena_destroy(arena);
}

static Tally try_device(const char *name) {
    Tally tally = {0};
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++)
        try_program(rules_device(test_rules(), name), seed, &tally);
    ck_assert_int_gt(tally.runs, PROGRAMS * 3 / 4);
    return tally;
}

START_TEST(on_picaxe) {
    ck_assert_int_gt(try_device(X2).overflows, 5);
}
END_TEST

START_TEST(on_stickos) {
    ck_assert_int_gt(try_device("stickos-mcf52259").overflows, 5);
}
END_TEST

START_TEST(on_tiny_basic) {
    ck_assert_int_gt(try_device(TINY).overflows, 5);
}
END_TEST

START_TEST(on_logo) {
    try_device(LOGO);
}
END_TEST

Suite *agreement_suite(void) {
    return test_suite("agreement", on_picaxe, on_stickos, on_tiny_basic, on_logo, NULL);
}
