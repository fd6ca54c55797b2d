/*
 * The only way to standard output and standard error. A pipe or a file gets the bytes as they are.
 * A terminal gets text: "?" stands for each control character but a tab or a line end, for each
 * bidirectional control, and for each byte that is not UTF-8. A carriage return ends its line.
 */
#pragma once

#include "host/host.h"
#include "program/text.h"

void console_write(FILE *stream, const char *bytes, size_t length);
PRINTF_LIKE(2, 3) void console_print(FILE *stream, const char *format, ...);

/* Lets colour codes through, so the users' words in the text must have passed `report_safely`. */
void console_write_coloured(FILE *stream, Text text);

/* Standard output, for text that may come a byte at a time. For one thread only. */
Sink console_output(Arena *arena);

/* Standard error, as with `console_write_coloured`, and in order with standard output. */
Sink console_messages(void);

/* Flushes standard output. Gives the cause of the first write to it that failed, or NULL. */
const char *console_flush(void);

/* Takes back an unfinished line on a terminal. */
void console_erase_line(FILE *stream);

/* If the path leads to the terminal, as /dev/tty does, replaces the content with what it may get.
 */
void console_guard_file(Arena *arena, const char *path, const char **bytes, size_t *length);
