/* Follows the codes with which a program steers a terminal, so that it can stand for a screen. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { NO_CELL = -1 };

typedef struct {
    int64_t row, column;
    bool is_known;
} Cursor;

/* Start with `rows` and `columns` of the screen that it stands for. */
typedef struct {
    int64_t rows, columns;
    Cursor cursor, saved;
    enum { IN_TEXT, AFTER_ESCAPE, IN_SEQUENCE } state;
    int64_t numbers[2];
    unsigned number_count;
} Terminal;

/*
 * Takes a byte, and tells whether anything appears: then `*byte` is the character, or a form feed
 * for a cleared screen. `*cell` is its place, from a cursor code up to the edge of the screen.
 */
bool terminal_take(Terminal *terminal, uint8_t *byte, int64_t *cell);
