/* The user's terminal as a file. Each folder here implements this header, as it does host.h. */
#pragma once

#include <stdbool.h>

/* Whether the path leads to this process's own terminal. A serial port to a board is not that. */
bool host_is_own_terminal(const char *path);
