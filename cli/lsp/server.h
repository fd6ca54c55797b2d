/* The language server. */
#pragma once

#include "cli/session.h"

/* Serves until "exit" or the end of the input. Gives whether "shutdown" came first. */
bool server_run(const Session *session, FILE *input, FILE *output);
