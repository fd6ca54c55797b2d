#include "program/builder.h"
#include "program/fold.h"
#include "tests/support/support.h"

static Builder start(Arena *arena) {
    Program *program = program_new(arena, NULL, NULL, 0);
    return (Builder){program, NULL, &program->body};
}

START_TEST(each_case_goes_into_the_else_of_the_one_before) {
    Arena *arena = arena_create();
    Builder out = start(arena), rest = out;
    Variable *count = variable_new(out.program, "count", TYPE_BYTE);
    for (int number = 1; number <= 2; number++)
        build_set(build_case(&rest, variable_compare(out.program, count, OPERATOR_EQUAL, number)),
                  count, 0);
    build_increment(rest, count, -1);

    ck_assert_uint_eq(out.output->count, 1);
    const Statement *second = out.output->items[0]->otherwise.items[0];
    ck_assert_int_eq(second->condition->right->number, 2);
    ck_assert_uint_eq(second->body.count, 1);
    ck_assert(expression_is_operation(second->otherwise.items[0]->value, OPERATOR_SUBTRACT));
    arena_destroy(arena);
}
END_TEST

static void add_halt(void *context, Statement *statement, Builder out) {
    (void)context;
    build_keep(out, statement);
    build_statement(out, STATEMENT_HALT);
}

START_TEST(a_rewritten_statement_is_the_origin_of_what_replaces_it) {
    Arena *arena = arena_create();
    Builder out = start(arena);
    Builder body = build_while(out, NULL);
    build_statement(body, STATEMENT_NOTHING)->span.start = 7;
    block_rebuild(out.program, out.output, add_halt, NULL);

    ck_assert_uint_eq(out.output->count, 2);
    ck_assert_uint_eq(out.output->items[1]->span.start, 0);
    ck_assert_uint_eq(body.output->items[1]->span.start, 7);
    ck_assert(body.output->items[1]->is_continuation);
    arena_destroy(arena);
}
END_TEST

static Expression *fold(Program *program, Expression *left, Operator operation, int64_t right) {
    return expression_fold(program, operation, TYPE_BYTE, left, expression_number(program, right));
}

START_TEST(folding_wraps_merges_and_drops_only_what_changes_nothing) {
    Arena *arena = arena_create();
    Program *program = start(arena).program;
    Expression *byte = expression_variable(program, variable_new(program, "byte", TYPE_BYTE));
    Expression *word = expression_variable(program, variable_new(program, "word", TYPE_WORD));

    ck_assert(expression_is_number(
        fold(program, expression_number(program, 200), OPERATOR_ADD, 100), 44));
    ck_assert_ptr_eq(fold(program, byte, OPERATOR_MULTIPLY, 1), byte);
    ck_assert_ptr_ne(fold(program, word, OPERATOR_MULTIPLY, 1), word);
    ck_assert_ptr_eq(fold(program, fold(program, byte, OPERATOR_ADD, 3), OPERATOR_SUBTRACT, 3),
                     byte);
    arena_destroy(arena);
}
END_TEST

Suite *builder_suite(void) {
    return test_suite("builder", each_case_goes_into_the_else_of_the_one_before,
                      a_rewritten_statement_is_the_origin_of_what_replaces_it,
                      folding_wraps_merges_and_drops_only_what_changes_nothing, NULL);
}
