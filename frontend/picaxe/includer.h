/* Tells an include file from a program where its extension does not. */
#pragma once

#include "host/host.h"

/* Whether a .bas file beside it or one folder up has an #include of its name. */
bool picaxe_has_includer(const Host *host, const char *path);
