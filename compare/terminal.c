#include "compare/terminal.h"

#include <ctype.h>

enum { ESCAPE = 27, LARGEST_NUMBER = 9999 };

static void keep_or_restore(Terminal *terminal, bool keeps) {
    if (keeps)
        terminal->saved = terminal->cursor;
    else
        terminal->cursor = terminal->saved;
}

/* Tells whether it clears the screen. */
static bool end_sequence(Terminal *terminal, uint8_t letter) {
    Cursor *cursor = &terminal->cursor;
    int64_t first = terminal->numbers[0] ? terminal->numbers[0] : 1;
    int64_t second = terminal->numbers[1] ? terminal->numbers[1] : 1;
    if (letter == 'H' || letter == 'f')
        *cursor = (Cursor){first - 1, second - 1, true};
    else if (letter == 'A' || letter == 'B')
        cursor->row += letter == 'A' ? -first : first;
    else if (letter == 'C' || letter == 'D')
        cursor->column += letter == 'D' ? -first : first;
    else if (letter == 's' || letter == 'u')
        keep_or_restore(terminal, letter == 's');
    terminal->state = IN_TEXT;
    return letter == 'J' && first == 2;
}

static bool take_code(Terminal *terminal, uint8_t byte) {
    if (terminal->state == AFTER_ESCAPE) {
        terminal->state = byte == '[' ? IN_SEQUENCE : IN_TEXT;
        terminal->numbers[0] = terminal->numbers[1] = terminal->number_count = 0;
        if (byte == '7' || byte == '8')
            keep_or_restore(terminal, byte == '7');
        return false;
    }
    int64_t *number = &terminal->numbers[terminal->number_count > 0];
    if (isdigit(byte) && *number <= LARGEST_NUMBER)
        *number = *number * 10 + byte - '0';
    terminal->number_count += byte == ';';
    return isalpha(byte) && end_sequence(terminal, byte);
}

bool terminal_take(Terminal *terminal, uint8_t *byte, int64_t *cell) {
    Cursor *cursor = &terminal->cursor;
    *cell = NO_CELL;
    if (terminal->state != IN_TEXT) {
        bool clears = take_code(terminal, *byte);
        *byte = '\f';
        return clears;
    }
    if (*byte == ESCAPE) {
        terminal->state = AFTER_ESCAPE;
        return false;
    }
    cursor->is_known &= *byte >= ' ' && *byte <= '~' && cursor->row >= 0 &&
                        cursor->row < terminal->rows && cursor->column >= 0 &&
                        cursor->column < terminal->columns;
    if (cursor->is_known)
        *cell = cursor->row * terminal->columns + cursor->column++;
    return true;
}
