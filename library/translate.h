/* Translates one program or lesson as the session's flags say. */
#pragma once

#include "library/session.h"
#include "translate/port.h"

/* The text of a file and the options to translate it with; NULL with `*error` if either is bad. */
const Source *translation_load(Session *session, Arena *arena, BasportFile file,
                               PortOptions *options, const char **error);

TranslationResult translation_make(Arena *arena, const Source *source, const PortOptions *options);

/* The findings, and a line with the status and the verdict. */
Text translation_messages(const Session *session, Arena *arena, const TranslationResult *port);

/* Whether the exit status is EXIT_FOUND. */
bool translation_fails(const TranslationResult *port, bool is_strict);
