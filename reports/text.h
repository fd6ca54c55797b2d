/* Findings for people. */
#pragma once

#include "analyzer/inspect.h"

/* The place, the message, the source line with a caret, and every related place. */
void report_finding_text(Text *text, const Diagnostic *finding, bool in_colour);

/* One line, as compilers write it: "file:line:column: severity: message [rule]". */
void report_finding_line(Text *text, const Diagnostic *finding);

/* Adds text from a program or a path, with "?" for each character that a terminal would obey. */
void report_safely(Text *text, const char *string);
