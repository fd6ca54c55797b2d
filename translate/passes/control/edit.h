/* Queries about control flow, and small edits to it, that the passes share. */
#pragma once

#include "translate/passes/passes.h"

#define RETURN_WITHOUT_CALL "return without gosub"

/* Whether control may go on to what follows, judged by form alone. */
bool statement_goes_on(const Statement *statement);
bool block_goes_on(const Block *block);

/* An END, a HALT, a FAULT or a RETURN without a value: the same wherever a routine has it. */
bool statement_is_final(const Statement *statement);

/* The first and the last statement that is more than a comment, or NULL. */
Statement *block_first(const Block *block);
Statement *block_last(const Block *block);

/* A view of the statements from `first` up to `end`. Adding to it leaves the block alone. */
Block block_part(const Block *block, size_t first, size_t end);

/* These look at any depth. A `label` of NULL stands for any. */
bool block_has(const Block *block, StatementKind kind);
bool block_jumps_to(const Block *block, const Label *label);
bool statement_jumps_to(const Statement *statement, const Label *label);

/* The statement of a block that has exactly one, or NULL. */
Statement *block_only(const Block *block);

/* Whether the block is one conditional, which in an `else` makes an `elseif`. */
bool block_is_chain(const Block *block);

/* The GOTO that is all that a conditional holds, or NULL. */
Statement *statement_conditional_jump(const Statement *statement);

/* Whether the block has, at any depth, a BREAK or a CONTINUE (as `kind` says) of `loop`. */
bool block_leaves(const Block *block, StatementKind kind, const Statement *loop);

/* A loop that is there only to be left by a break, and never repeats. */
bool loop_runs_once(const Statement *loop);

/* How many statements do something, at any depth. */
size_t block_size(const Block *block);

/* The labels that a statement jumps to, calls or arms. */
LabelList statement_targets(Arena *arena, const Statement *statement);
bool statement_calls(const Statement *statement);

/* Whether it may jump though that is not its job, as a receive does when it gives up. */
bool statement_jumps_aside(const Statement *statement);

/* How often each label is named, by Label.index. */
size_t *count_label_uses(Program *program, const Block *block);

/* A deep copy, with new labels in the place of those that it defines, which `renamed` learns. */
Block block_copy_apart(Program *program, const Block *block, Map *renamed);

/* Makes it a statement of that kind with no operands, which keeps its place and its comments. */
void statement_reset(Statement *statement, StatementKind kind);

/* Makes `jump` do what the final statement `model` does. */
void statement_imitate(Statement *jump, const Statement *model);

/* Whether working it out can neither stop the program nor use up an input. */
bool expression_is_harmless(const Expression *expression);

/* Negates the condition and exchanges the arms. */
void conditional_invert(Program *program, Statement *conditional);

/* Turns every BREAK or CONTINUE (as `kind` says) of `loop` into a jump to `label`. */
void loop_redirect(Statement *loop, StatementKind kind, Label *label);

/* Appends labels and jumps that do what a conditional, a LOOP or a routine does, one level deep. */
void statement_open(Builder out, Statement *statement);

/* The set of statements whose blocks a jump or a call enters from outside. */
Map find_entered_blocks(Program *program, const Block *block);

/* Opens all of those. All jumps then lead outward. */
void open_entered_blocks(Translation *translation);

/* Drops jumps to the next statement, code after a dead end, and unused labels of our own. */
void drop_idle_jumps(Program *program);

/* The same, after having jumps go straight to where they end up. */
void shorten_jumps(Program *program);

/* Hands the comments of each STATEMENT_NOTHING to the next statement, and drops it if it can. */
void gather_comments(Program *program, Block *block);
