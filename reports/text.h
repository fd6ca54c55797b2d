/* Findings for people. */
#pragma once

#include "analyzer/inspect.h"

/* The place, the message, the source line with a caret, and every related place. */
void report_finding_text(Text *text, const Diagnostic *finding, bool in_colour);

/* One line, as compilers write it: "file:line:column: severity: message [rule]". */
void report_finding_line(Text *text, const Diagnostic *finding);

/* A workflow command that GitHub shows as an annotation. */
void report_finding_github(Text *text, const Diagnostic *finding);

/* Says which parts a program that names none was checked for; nothing for any other program. */
void report_inferred_device(Text *text, const Inspection *inspection);

/* Adds text from a program or a path, with "?" for each character that would steer a terminal. */
void report_safely(Text *text, const char *string);
