/* Output lines, comments and small steps that emitters share. Comment text has no comment sign. */
#pragma once

#include "translate/core/translation.h"

/* Adds a line that comes from `origin`, or from nothing for NULL, indented by `indent` spaces. */
PRINTF_LIKE(4, 5)
void output_line(Translation *translation, const Statement *origin, size_t indent,
                 const char *format, ...);

/* Adds `span` to the origins of the last line. */
void output_origin(Translation *translation, Span span);

/* Adds an empty line, unless it would be the first or follow another. */
void output_gap(Translation *translation);

/* Printable ASCII on one line: accents are dropped, and other characters become `?` or a space. */
char *comment_clean(Arena *arena, const char *text);

/* Cleans a comment and breaks it into lines of at most `width` characters; always at least one. */
StringList comment_wrap(Arena *arena, const char *text, size_t width);

/* Joins each line to the next where `continues` says that its sentence goes on there. */
StringList comment_paragraphs(Arena *arena, const StringList *lines, size_t width,
                              bool (*continues)(const char *line, const char *next, size_t width));

/* "TODO: reason", then the original line, for a STATEMENT_TODO. */
StringList comment_todo(Translation *translation, const Statement *statement, size_t width);

/* Where the program comes from, then the wiring table. */
StringList comment_header(Translation *translation, size_t width);

/* The conditional that is all of `statement->otherwise` and can be an `elseif`, or NULL. */
Statement *statement_else_if(const Statement *statement);

/* The top-level statements that are not routines. */
Block program_main_statements(Program *program);

/*
 * Joins each run of texts and constant bytes into one ITEM_TEXT, which ends with a NUL. Where
 * `is_literal` is given, it decides which bytes count as constant.
 */
ItemList items_join_text(Program *program, const ItemList *items,
                         bool (*is_literal)(void *context, const Expression *byte), void *context);
