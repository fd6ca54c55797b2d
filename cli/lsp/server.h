/* The language server. */
#pragma once

#include "library/session.h"

/* Serves until "exit" or the end of the input. Gives whether "shutdown" came first. */
bool server_run(const Session *session, FILE *input, FILE *output);
