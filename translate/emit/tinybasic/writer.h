/*
 * The stages of the Tiny BASIC emitter.
 *
 * statements.c, console.c and hardware.c turn the flat program into phrases: single statements,
 * with tests and jumps that name no line yet. lines.c packs phrases into lines, and layout.c gives
 * those their numbers and files.
 */
#pragma once

#include "frontend/tinybasic/storage.h"
#include "translate/passes/passes.h"

enum {
    LETTER_COUNT = 'Z' - 'A' + 1,
    PHRASE_BYTES = LINE_BYTES - (sizeof "127 " - 1), /* that fit after any line number */
    REMARK_CHARACTERS = PHRASE_BYTES - 1,
};

typedef enum {
    PHRASE_PLAIN,
    PHRASE_REMARK,
    PHRASE_TEST, /* always followed by the PHRASE_GOTO that it guards */
    PHRASE_GOTO,
    PHRASE_GOSUB,
    PHRASE_RETURN,
    PHRASE_END,
} PhraseKind;

typedef struct {
    PhraseKind kind;
    Span span;
    const char *text;         /* of a test: the condition for its jump, or NULL if not writable */
    const char *opposite;     /* of a test: the negated condition, or NULL if not writable */
    const char *continuation; /* shorter than `text`, and may be appended to the phrase before */
    const Label *label;
    size_t target; /* the phrase that `label` stands for; of a test, the one after its jump */
    bool is_target;
    bool starts_section;
    bool may_fail; /* the firmware runs the rest of a line even after an error */
} Phrase;
typedef ARRAY(Phrase) PhraseList;

typedef struct {
    Translation *translation;
    Program *program;
    Arena *arena;
    PhraseList phrases;
    Map places; /* the index of the phrase after each label */

    bool is_taken[LETTER_COUNT];
    int64_t first_free_cell, spare_cells_taken;
    Map spares, explained;
    StringList legend; /* what letters and numbers stand for */

    Statement *statement; /* being written */
    const char *error;    /* why it cannot be written, or NULL */
} TinyWriter;

/* ---- names.c ---- */

/* Notes the letters and cells that the program uses, and starts the legend. */
void tiny_survey(TinyWriter *writer);

/* A letter or a cell that only the emitter uses, the same for one purpose; NULL if none is free. */
const char *tiny_spare(TinyWriter *writer, const char *purpose);

/* These give "?" and set `error` if no spare is free or Tiny BASIC cannot express it. */
const char *tiny_scratch(TinyWriter *writer);
const char *tiny_spell(TinyWriter *writer, const Expression *expression);

/* ---- statements.c ---- */

void tiny_write_program(TinyWriter *writer);

/* Where a jump to that phrase lands: it skips remarks, which would only cost time. */
size_t tiny_past_remarks(const PhraseList *phrases, size_t index);

/* Adds a plain phrase. The pointer is valid until the next phrase is added. */
PRINTF_LIKE(2, 3) Phrase *tiny_write(TinyWriter *writer, const char *format, ...);
void tiny_place(TinyWriter *writer, const Label *label);

/* Skips what follows unless `text` holds, up to where the returned label is placed. */
Label *tiny_only_if(TinyWriter *writer, const char *text, const char *opposite);

/* ---- console.c and hardware.c: each sets `error` for what the device cannot do ---- */

void tiny_write_print(TinyWriter *writer, const ItemList *items);
void tiny_write_receive(TinyWriter *writer, const Statement *receive);
void tiny_write_screen(TinyWriter *writer, const Statement *statement);
void tiny_write_input(TinyWriter *writer, const Statement *assign);
void tiny_write_hardware(TinyWriter *writer, const Statement *statement);
