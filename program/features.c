#include "program/features.h"

#include "program/walk.h"

#define FEATURE_WORD(constant, word) word,

const char *feature_name(Feature feature) {
    static const char *const names[] = {FEATURES(FEATURE_WORD)};
    return names[feature];
}

static Features variable_features(const Variable *variable) {
    return (variable->is_string ? FEATURE(STRINGS) : 0) |
           (variable->is_reference ? FEATURE(REFERENCES) : 0) |
           (variable->type.bits > TYPE_WORD.bits ? FEATURE(WIDE_INTEGERS) : 0);
}

static void add_expression_features(void *features, Expression **slot, Access access) {
    (void)access;
    if ((*slot)->variable)
        *(Features *)features |= variable_features((*slot)->variable);
}

/* A loop that only counts its passes, which a language without `for` may still have. */
static bool is_repeat(const Statement *loop) {
    return loop->for_style == FOR_TEST_FIRST && !loop->step && loop->target->variable->is_temporary;
}

static Features own_features(const Statement *statement, const Statement *innermost) {
    static const Features by_kind[STATEMENT_KIND_COUNT] = {
        [STATEMENT_GOTO] = FEATURE(GOTO),
        [STATEMENT_GOTO_TABLE] = FEATURE(JUMP_TABLES),
        [STATEMENT_CALL_TABLE] = FEATURE(JUMP_TABLES),
        [STATEMENT_LOOP] = FEATURE(BLOCKS),
        [STATEMENT_FOR] = FEATURE(BLOCKS),
        [STATEMENT_BREAK] = FEATURE(BREAK),
        [STATEMENT_CONTINUE] = FEATURE(CONTINUE),
        [STATEMENT_JOIN] = FEATURE(STRINGS),
    };
    Features features = by_kind[statement->kind];
    const Routine *routine =
        statement->kind == STATEMENT_ROUTINE ? statement->label->routine : NULL;
    if (statement->kind == STATEMENT_FOR && !is_repeat(statement))
        features |= statement->for_style == FOR_TEST_FIRST ? FEATURE(FOR_TEST_FIRST)
                                                           : FEATURE(FOR_TEST_LAST);
    if (statement->loop && statement->loop != innermost)
        features |= FEATURE(OUTER_BREAK);
    if (statement->kind == STATEMENT_RETURN && statement->value)
        features |= FEATURE(RESULTS);
    if (statement->handler)
        features |= (Features)1 << trigger_feature(statement->handler->trigger);
    if (routine)
        features |= (routine->parameters.count ? FEATURE(PARAMETERS) : 0) |
                    (routine->locals.count ? FEATURE(LOCALS) : 0);
    return features;
}

static Features block_features(const Block *block, const Statement *innermost) {
    Features features = 0;
    array_each (item, block) {
        Statement *statement = *item;
        statement_walk_expressions(statement, add_expression_features, &features);
        features |=
            own_features(statement, innermost) |
            block_features(&statement->body, statement_is_loop(statement) ? statement : innermost) |
            block_features(&statement->otherwise, innermost);
    }
    return features;
}

Feature trigger_feature(Trigger trigger) {
    static const Feature features[] = {
        [TRIGGER_LEVEL] = FEATURE_LEVEL_HANDLERS, [TRIGGER_EDGE] = FEATURE_EDGE_HANDLERS,
        [TRIGGER_TIMER] = FEATURE_TIMER_HANDLERS, [TRIGGER_RECEIVED] = FEATURE_SERIAL_HANDLERS,
        [TRIGGER_SENT] = FEATURE_SERIAL_HANDLERS,
    };
    return features[trigger];
}

Features program_features(const Program *program) {
    return block_features(&program->body, NULL) | (program->tasks.count ? FEATURE(TASKS) : 0);
}
