/* Findings about the user's program. */
#pragma once

#include "program/source.h"

typedef enum {
    SEVERITY_DEFAULT, /* whatever the rule's file says; settled before a report is written */
    SEVERITY_OFF,
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR,
} Severity;

typedef struct {
    Span span;
    const char *message;
} Related;
typedef ARRAY(Related) RelatedList;

typedef struct Diagnostic {
    const char *rule;
    Severity severity;
    Span span;
    const char *message;
    RelatedList related;
    const char *fix_title; /* NULL without a fix */
    EditList fix;
} Diagnostic;

typedef struct {
    Arena *arena;
    ARRAY(Diagnostic *) list;
    const char *refusal; /* why work on this input stopped, such as a limit passed; exit status 2 */
} Diagnostics;

/* Adds a finding and returns it, so that the caller can add places, a fix or a severity. */
PRINTF_LIKE(4, 5)
Diagnostic *diagnostics_add(Diagnostics *diagnostics, const char *rule, Span span,
                            const char *format, ...);
PRINTF_LIKE(4, 0)
Diagnostic *diagnostics_add_list(Diagnostics *diagnostics, const char *rule, Span span,
                                 const char *format, va_list arguments);

/* Gives up on the input. The first cause stands. */
PRINTF_LIKE(2, 3) void diagnostics_refuse(Diagnostics *diagnostics, const char *format, ...);

/* Orders by place in the main file, and drops a finding that repeats another. */
void diagnostics_sort(Diagnostics *diagnostics);
size_t diagnostics_count(const Diagnostics *diagnostics, Severity severity);

PRINTF_LIKE(4, 5)
void diagnostic_relate(Arena *arena, Diagnostic *diagnostic, Span span, const char *format, ...);

/* Adds an edit to the finding's one fix. Only for a change that is certainly what was meant. */
void diagnostic_fix(Arena *arena, Diagnostic *diagnostic, const char *title, Span span,
                    const char *text);

/* The macro uses and includes that lead to the finding, and then its related places. */
RelatedList diagnostic_places(Arena *arena, const Diagnostic *diagnostic);

const char *severity_name(Severity severity);

/* SEVERITY_DEFAULT for a word that names none. */
Severity severity_from_name(const char *name);
