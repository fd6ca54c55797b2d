/*
 * The compiler keeps separate stacks for choices, do loops and for loops, so it accepts a loop that
 * starts inside an if block and ends outside it. Such a loop is marked, and becomes plain jumps.
 */
#include "frontend/picaxe/lower/blocks.h"

#include "program/limits.h"
#include "program/refusal.h"

typedef enum { BLOCK_IF, BLOCK_SELECT, BLOCK_DO, BLOCK_FOR, BLOCK_KIND_COUNT } BlockKind;

static const struct {
    const char *opener, *closer;
} words[] = {{"if", "endif"}, {"select", "endselect"}, {"do", "loop"}, {"for", "next"}};

typedef struct {
    BlockKind kind;
    const PicaxeStatement *opener;
    size_t branches;
    bool has_else;
} OpenBlock;

typedef struct {
    Arena *arena;
    const PicaxeProgram *program;
    Diagnostics *diagnostics;
    Pairing *pairings;
    ARRAY(OpenBlock) open;
    size_t branches;       /* of all open blocks; each nests within the one before */
    bool has_stray_branch; /* was reported, which covers the rest of its block */
    bool has_gap;          /* a line that could not be read may have opened or closed a block */
} Pairer;

static bool is_loop(const OpenBlock *block) {
    return block->kind == BLOCK_DO || block->kind == BLOCK_FOR;
}

static Pairing *pairing_of(const Pairer *pairer, const PicaxeStatement *statement) {
    return &pairer->pairings[statement - pairer->program->statements.items];
}

static OpenBlock *innermost(const Pairer *pairer, BlockKind kind, BlockKind other_kind) {
    for (size_t index = pairer->open.count; index-- > 0;)
        if (pairer->open.items[index].kind == kind || pairer->open.items[index].kind == other_kind)
            return &pairer->open.items[index];
    return NULL;
}

static void report(Pairer *pairer, const PicaxeStatement *statement, const char *lack) {
    if (!statement->is_broken && !pairer->has_gap)
        diagnostics_add(pairer->diagnostics, "unbalanced-block", statement->span, "this '%s' %s",
                        statement->action, lack);
}

static void report_unclosed(Pairer *pairer, const OpenBlock *block) {
    report(pairer, block->opener,
           arena_format(pairer->arena, "is never closed; end it with '%s'",
                        words[block->kind].closer));
}

static void remove_block(Pairer *pairer, OpenBlock *block) {
    pairer->branches -= block->branches;
    for (pairer->open.count--; block < pairer->open.items + pairer->open.count; block++)
        block[0] = block[1];
}

/* Ties a statement to an open block, and settles the blocks that were opened since. */
static void join(Pairer *pairer, OpenBlock *block, const PicaxeStatement *statement) {
    pairing_of(pairer, statement)->opener = block->opener;
    for (OpenBlock *inner = &array_last(&pairer->open); inner > block; inner--) {
        if (is_loop(block) || is_loop(inner)) {
            pairing_of(pairer, (is_loop(block) ? block : inner)->opener)->crosses = true;
        } else {
            report_unclosed(pairer, inner);
            remove_block(pairer, inner);
        }
    }
}

static void check_counter(Pairer *pairer, const PicaxeStatement *opener,
                          const PicaxeStatement *next) {
    const PicaxeOperand *started = picaxe_operand(opener, "counter");
    const PicaxeOperand *named = picaxe_operand(next, "counter");
    if (opener->is_broken || next->is_broken || !named ||
        string_equals(started->builtin->name, named->builtin->name))
        return;
    Diagnostic *finding = diagnostics_add(pairer->diagnostics, "unbalanced-block", named->span,
                                          "the innermost loop counts with '%s', not '%s'",
                                          started->text, named->text);
    diagnostic_relate(pairer->arena, finding, opener->span, "it starts here");
}

static void close_block(Pairer *pairer, BlockKind kind, const PicaxeStatement *statement) {
    OpenBlock *block = innermost(pairer, kind, kind);
    if (!block && pairer->has_stray_branch && (kind == BLOCK_IF || kind == BLOCK_SELECT)) {
        pairer->has_stray_branch = false;
        return;
    }
    if (!block) {
        report(pairer, statement,
               arena_format(pairer->arena, "has no open '%s' before it%s", words[kind].opener,
                            kind == BLOCK_IF ? "; an if that jumps or calls is whole without one"
                                             : ""));
        return;
    }
    join(pairer, block, statement);
    if (kind == BLOCK_FOR)
        check_counter(pairer, block->opener, statement);
    if (kind == BLOCK_SELECT && !block->branches)
        report(pairer, block->opener, "has no case");
    remove_block(pairer, block);
}

static void add_branch(Pairer *pairer, OpenBlock *block, const PicaxeStatement *statement) {
    bool is_else = string_equals(statement->action, "else");
    if (!block && pairer->has_stray_branch)
        return;
    pairer->has_stray_branch |= !block;
    if (!block || block->has_else || (is_else && block->kind == BLOCK_SELECT && !block->branches)) {
        report(pairer, statement,
               !block            ? "stands in no open block of its kind"
               : block->has_else ? "follows the block's 'else', which must come last"
                                 : "comes before any case");
        return;
    }
    join(pairer, block, statement);
    block->has_else = is_else;
    block->branches++;
    limit_allows_branches(++pairer->branches, statement->span, pairer->diagnostics);
}

static bool pair_block_word(Pairer *pairer, const PicaxeStatement *statement) {
    for (BlockKind kind = 0; kind < BLOCK_KIND_COUNT; kind++) {
        if (string_equals(statement->action, words[kind].opener))
            array_push(pairer->arena, &pairer->open, (OpenBlock){kind, statement, 0, false});
        else if (string_equals(statement->action, words[kind].closer))
            close_block(pairer, kind, statement);
        else
            continue;
        return true;
    }
    return false;
}

static bool awaits_case(const Pairer *pairer) {
    return pairer->open.count && array_last(&pairer->open).kind == BLOCK_SELECT &&
           !array_last(&pairer->open).branches;
}

static void pair(Pairer *pairer, const PicaxeStatement *statement) {
    const char *action = statement->action;
    if (pair_block_word(pairer, statement))
        return;
    if (string_equals(action, "elseif")) {
        add_branch(pairer, innermost(pairer, BLOCK_IF, BLOCK_IF), statement);
    } else if (string_equals(action, "case")) {
        add_branch(pairer, innermost(pairer, BLOCK_SELECT, BLOCK_SELECT), statement);
    } else if (string_equals(action, "else")) {
        add_branch(pairer, innermost(pairer, BLOCK_IF, BLOCK_SELECT), statement);
    } else if (string_ends_with(action, "exit")) {
        const OpenBlock *loop = innermost(pairer, BLOCK_DO, BLOCK_FOR);
        pairing_of(pairer, statement)->opener = loop ? loop->opener : NULL;
        if (!loop)
            report(pairer, statement, "stands in no loop");
    } else if (string_equals(action, "unknown")) {
        pairer->has_gap = true;
    } else if (awaits_case(pairer) && statement->command && statement->command->cycles &&
               !statement->is_broken) {
        diagnostics_add(pairer->diagnostics, "syntax-error", statement->span,
                        "expected 'case' after 'select', found '%s'", statement->keyword);
    }
}

Pairing *picaxe_pair_blocks(Arena *arena, const PicaxeProgram *program, Diagnostics *diagnostics) {
    Pairer pairer = {.arena = arena,
                     .program = program,
                     .diagnostics = diagnostics,
                     .pairings = arena_new_many(arena, Pairing, program->statements.count)};
    array_each (statement, &program->statements) {
        pair(&pairer, statement);
        if (pairer.open.count > LIMIT_NESTING)
            diagnostics_refuse(diagnostics, "line %u nests blocks deeper than the limit of %d",
                               span_line(span_outermost(statement->span)), LIMIT_NESTING);
        if (diagnostics->refusal)
            return pairer.pairings;
    }
    array_each (block, &pairer.open)
        report_unclosed(&pairer, block);
    return pairer.pairings;
}
