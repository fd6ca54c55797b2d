/* storage-overlap: two words are stored one address apart, and one of them is read back. */
#include "analyzer/checker.h"

enum { BYTE_VALUES = 256 };

/* The first statements that write and read a word at one address. */
typedef struct {
    const Statement *write, *read;
} Word;

static bool scales_by_a_byte(const Expression *value, Operator operation) {
    int64_t factor;
    return value->kind == EXPRESSION_OPERATION && value->operation == operation &&
           expression_is_constant(value->right, &factor) && factor == BYTE_VALUES;
}

/* Whether one source statement moves both bytes of a word, and this is the high one. */
static bool is_high_byte(const Site *site) {
    const Statement *statement = site->statement;
    const Expression *value = statement->value;
    if (statement->kind != STATEMENT_ASSIGN)
        return false;
    if (site->access == ACCESS_WRITE)
        return statement->is_continuation && scales_by_a_byte(value, OPERATOR_DIVIDE);
    return value->kind == EXPRESSION_OPERATION &&
           scales_by_a_byte(value->left, OPERATOR_MULTIPLY) &&
           value->left->left == site->expression;
}

/* By the address of the high byte; NULL if the memory holds no words. */
static Word *find_words(Checker *checker, const Variable *memory) {
    Word *words = NULL;
    array_each (site, &checker->elements) {
        int64_t address;
        if (site->expression->variable != memory || !is_high_byte(site) ||
            !expression_is_constant(site->expression->left, &address) || address < 0 ||
            address >= memory->length || !flow_may_run(checker->flow, site->statement))
            continue;
        words = words ? words : arena_new_many(checker->arena, Word, memory->length);
        const Statement **first =
            site->access == ACCESS_WRITE ? &words[address].write : &words[address].read;
        *first = *first ? *first : site->statement;
    }
    return words;
}

static void check_memory(Checker *checker, const Variable *memory) {
    const Word *words = find_words(checker, memory);
    for (uint32_t shared = 1; words && shared + 1 < memory->length; shared++) {
        const Word *lower = &words[shared], *upper = &words[shared + 1];
        if (!lower->write || !upper->write || (!lower->read && !upper->read))
            continue;
        bool is_lower_later = lower->write->span.start > upper->write->span.start;
        Diagnostic *finding = checker_report(
            checker, "storage-overlap", (is_lower_later ? lower : upper)->write->span,
            "the words at %s addresses %u and %u share byte %u, so one spoils the other; space "
            "words two apart",
            memory->name, shared - 1, shared, shared);
        checker_relate(checker, finding, (is_lower_later ? upper : lower)->write->span,
                       "the other is stored here");
    }
}

static void check_overlaps(Checker *checker) {
    array_each (variable, &checker->program->variables)
        if ((*variable)->wraps_index && (*variable)->memory != MEMORY_VARIABLE)
            check_memory(checker, *variable);
}

const Check storage_overlap_check = {.run = check_overlaps};
