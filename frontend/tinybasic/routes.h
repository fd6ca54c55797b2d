/*
 * Where control can go in a Tiny BASIC program, line by line.
 *
 * The GOSUB stack holds line numbers only. So RETURN leads into whichever file is then in force,
 * and falls through when it stands on the very line that it should go to. To build plain calls,
 * link.c must know from where each subroutine may return, and how deep each line may run.
 */
#pragma once

#include "frontend/tinybasic/reader.h"

enum { ALL_FILES = (1 << DISK_FILES) - 1 };

/* The RETURNs that may end a subroutine. */
typedef struct {
    unsigned files; /* a bit for each file that may be in force at one */
    LineSet lines;  /* a bit for the number of each one's line */
    bool is_guess;  /* some computed jump was taken to lead anywhere */
} Returns;

typedef struct Routes Routes;

Routes *routes_new(TinyReader *reader, int first_file);

/* The files that may be in force after a step, given those before it. */
unsigned routes_files_after(const TinyStep *step, unsigned files);

/* Of a GOSUB step on that line, with one of `files` in force. */
Returns routes_returns(const Routes *routes, const TinyLine *line, const TinyStep *step,
                       unsigned files);

/* The most return addresses on the stack as a line starts; -1 if it never runs. */
int routes_depth(const Routes *routes, int file, int line);
