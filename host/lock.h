/* Turns between processes. Each folder here implements this header, as it does host.h. */
#pragma once

#include <stdbool.h>

/*
 * Calls `work` while no other process does so for the same folder. False, without the call, if the
 * turn does not come in so many seconds. Where the folder cannot be locked at all, calls it at
 * once.
 */
bool host_run_locked(const char *folder, int seconds, void (*work)(void *context), void *context);
