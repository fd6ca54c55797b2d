/* basport.json: the nearest one above a file gives its settings. See docs/configuration.md. */
#pragma once

#include "cli/session.h"

/* Settings as they are written, before their names are looked up. */
typedef struct {
    const char *origin; /* the configuration's path, or NULL */
    const char *device, *dialect, *clock, *encoding, *library, *target;
    bool device_yields; /* to a dialect that was asked for later */
    StringList rule_folders, include_folders, defines, pins;
    Policy policy;
    StringList graded; /* the names in `policy.severities` */
    bool is_excluded;
} Choices;

/* Adds what the configuration says of a file, which need not exist. */
bool configuration_apply(Session *session, Arena *arena, const char *path, Choices *choices,
                         const char **error);
