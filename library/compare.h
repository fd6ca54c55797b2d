/* Compares two programs or traces as the session's flags say. */
#pragma once

#include "library/running.h"

/* Writes the result to the session's output as text, and to its `json`. */
ExitStatus compare_files(Session *session, const BasportFile files[2]);
