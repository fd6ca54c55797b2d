/* One run of basport: its flags, and the settings that they and basport.json give each file. */
#pragma once

#include "analyzer/inspect.h"
#include "cli/arguments.h"

#include <stdio.h>

/* It caches what it loads, so each thread has its own. */
typedef struct {
    Arena *arena;
    Arguments arguments;
    Map configurations; /* by folder */
    Map rule_sets;      /* by their list of folders */
} Session;

typedef struct {
    ReadOptions read;
    Policy policy;
    StringList pins;    /* "SOURCE=TARGET": the configuration's, then those of --pin */
    const char *target; /* of --to or the configuration, or NULL */
    bool is_excluded;
} Settings;

/* The same flags with nothing cached. */
Session session_fresh(const Session *session, Arena *arena);

/*
 * The settings for a file, or for "-"; they live in `arena`. `*error` names a bad flag, rule file
 * or configuration.
 */
bool session_settings(Session *session, Arena *arena, const char *path, Settings *settings,
                      const char **error);

/* The rules in force in the current folder; NULL with `*error` if a rule file is bad. */
Rules *session_rules(Session *session, const char **error);

/* The settings and the text of a file, or of standard input for "-". */
Source *session_load(Session *session, Arena *arena, const char *path, Settings *settings,
                     const char **error);

/* A device, by its name in any case or its short name ("08m2"). `*error` suggests one. */
const Device *session_device(Arena *arena, Rules *rules, const char *name, const char **error);

/* The device that --to or the configuration names, or the default of the dialect that it names. */
const Device *session_target(Arena *arena, const Settings *settings, const char **error);

bool session_uses_colour(const Session *session, FILE *stream);
