#include "cli/session.h"

#include "cli/configuration.h"
#include "frontend/house_rules.h"
#include "program/file.h"
#include "program/suggest.h"
#include "program/units.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Session session_fresh(const Session *session, Arena *arena) {
    Session fresh = {.arena = arena, .arguments = session->arguments};
    fresh.arguments.arena = arena;
    return fresh;
}

const Device *session_device(Arena *arena, Rules *rules, const char *name, const char **error) {
    const char *wanted = arena_lower(arena, name);
    const Device *device = rules_device(rules, wanted);
    StringList dialects = device ? (StringList){0} : rules_dialect_names(rules);
    array_each (dialect, &dialects)
        if (!device)
            device = rules_device(rules, arena_format(arena, "%s-%s", *dialect, wanted));
    if (device)
        return device;
    Suggestion suggestion = {.wanted = wanted};
    DeviceList all = rules_devices(rules, NULL);
    array_each (known, &all)
        suggestion_offer(&suggestion, (*known)->name);
    array_each (known, &all)
        if (!suggestion.best && strstr((*known)->name, wanted))
            suggestion.best = (*known)->name;
    *error = arena_format(arena, "unknown device '%s'%s", name,
                          suggestion.best ? suggestion_hint(arena, &suggestion)
                                          : "; `basport devices` lists them");
    return NULL;
}

const Device *session_target(Arena *arena, const Settings *settings, const char **error) {
    Rules *rules = settings->read.rules;
    if (!settings->target) {
        *error = "--to must name a device or a dialect; `basport devices` lists them";
        return NULL;
    }
    const Dialect *dialect = rules_dialect(rules, arena_lower(arena, settings->target));
    return session_device(arena, rules, dialect ? dialect->default_device : settings->target,
                          error);
}

static Rules *load_rules(Session *session, const StringList *folders, const char **error) {
    const char *key = folders->count ? string_list_prose(session->arena, folders, "\n") : "";
    Rules *rules = map_get(&session->rule_sets, key);
    if (rules)
        return rules;
    rules = rules_new(session->arena);
    array_each (folder, folders)
        if (!rules_add_folder(rules, arena_copy(session->arena, *folder), error))
            return NULL;
    if (folders->count && !house_rules_are_valid(session->arena, rules, error))
        return NULL;
    map_put(session->arena, &session->rule_sets, key, rules);
    return rules;
}

static void add_values(Arena *arena, const Session *session, const char *flag,
                       const char *separators, StringList *list) {
    array_each (given, &session->arguments.flags)
        if (string_equals(given->flag->name, flag)) {
            StringList values = string_split(arena, given->value, separators);
            array_each (value, &values)
                array_push(arena, list, *value);
        }
}

static void override(const Session *session, const char *flag, const char **value) {
    if (arguments_has(&session->arguments, flag))
        *value = arguments_value(&session->arguments, flag);
}

/* A flag beats the configuration. */
static void apply_flags(Arena *arena, const Session *session, Choices *choices) {
    const char *dialect = arguments_value(&session->arguments, "--dialect");
    if (arguments_has(&session->arguments, "--device"))
        choices->dialect = NULL;
    choices->device_yields = dialect && !arguments_has(&session->arguments, "--device");
    override(session, "--device", &choices->device);
    override(session, "--dialect", &choices->dialect);
    override(session, "--clock", &choices->clock);
    override(session, "--encoding", &choices->encoding);
    override(session, "--library", &choices->library);
    override(session, "--to", &choices->target);
    if (arguments_has(&session->arguments, "--select"))
        choices->policy.selected = (StringList){0};
    add_values(arena, session, "--select", ", ", &choices->policy.selected);
    add_values(arena, session, "--ignore", ", ", &choices->policy.ignored);
    add_values(arena, session, "--rules", "", &choices->rule_folders);
    add_values(arena, session, "-I", "", &choices->include_folders);
    add_values(arena, session, "-D", "", &choices->defines);
    add_values(arena, session, "--pin", "", &choices->pins);
}

static const char *unknown_rule(Arena *arena, Rules *rules, const StringList *names) {
    const char *hint = "";
    array_each (name, names)
        if (!policy_knows(arena, rules, *name, &hint))
            return arena_format(arena, "unknown rule '%s'%s", *name,
                                *hint ? hint : "; `basport rules` lists them");
    return NULL;
}

static const char *unknown_dialect(Arena *arena, Rules *rules, const char *name) {
    StringList names = rules_dialect_names(rules);
    return arena_format(arena, "unknown dialect '%s'; choose %s", name,
                        string_list_prose(arena, &names, "or"));
}

/* Turns names into the things that they name; gives what is wrong, or NULL. */
static const char *resolve(Arena *arena, const Choices *choices, ReadOptions *read) {
    const char *error = NULL;
    read->dialect = choices->dialect ? arena_lower(arena, choices->dialect) : NULL;
    if (read->dialect && !rules_dialect(read->rules, read->dialect))
        return unknown_dialect(arena, read->rules, choices->dialect);
    if (choices->device &&
        !(read->device = session_device(arena, read->rules, choices->device, &error)))
        return error;
    if (read->device && read->dialect &&
        !string_equals(read->device->dialect->name, read->dialect)) {
        if (!choices->device_yields)
            return arena_format(arena, "%s runs %s, not %s", read->device->name,
                                read->device->dialect->name, read->dialect);
        read->device = NULL;
    }
    if (choices->clock && !units_parse_frequency(choices->clock, &read->clock_hz))
        return arena_format(arena, "'%s' is no clock; write it like 16MHz", choices->clock);
    if (choices->library &&
        !(read->library = source_load(arena, choices->library, choices->encoding, &error)))
        return error;
    const StringList *names[] = {&choices->policy.selected, &choices->policy.ignored,
                                 &choices->graded};
    for (size_t index = 0; index < COUNT_OF(names) && !error; index++)
        error = unknown_rule(arena, read->rules, names[index]);
    return error;
}

static const char *name_of(const Session *session, const char *path) {
    const char *name = arguments_value(&session->arguments, "--stdin-name");
    return !string_equals(path, "-") ? path : name ? name : "<stdin>";
}

bool session_settings(Session *session, Arena *arena, const char *path, Settings *settings,
                      const char **error) {
    Choices choices = {0};
    if (!configuration_apply(session, arena, name_of(session, path), &choices, error))
        return false;
    Choices configured = choices;
    apply_flags(arena, session, &choices);
    *settings = (Settings){
        .read = {.rules = load_rules(session, &choices.rule_folders, error),
                 .encoding = choices.encoding,
                 .defines = choices.defines,
                 .include_folders = choices.include_folders},
        .policy = choices.policy,
        .pins = choices.pins,
        .target = choices.target,
        .is_excluded = choices.is_excluded,
    };
    if (!settings->read.rules)
        return false;
    *error = resolve(arena, &choices, &settings->read);
    if (*error && configured.origin) {
        const char *own =
            resolve(arena, &configured, &(ReadOptions){.rules = settings->read.rules});
        if (string_equals(own, *error))
            *error = arena_format(arena, "%s: %s", configured.origin, own);
    }
    return !*error;
}

Rules *session_rules(Session *session, const char **error) {
    Settings settings;
    return session_settings(session, session->arena, "-", &settings, error) ? settings.read.rules
                                                                            : NULL;
}

Source *session_load(Session *session, Arena *arena, const char *path, Settings *settings,
                     const char **error) {
    Text bytes;
    if (!session_settings(session, arena, path, settings, error) ||
        !file_read(arena, path, &bytes, error))
        return NULL;
    return source_decode(arena, name_of(session, path), bytes.bytes, bytes.length,
                         settings->read.encoding, error);
}

bool session_uses_colour(const Session *session, FILE *stream) {
    const char *choice = arguments_value(&session->arguments, "--color");
    if (choice && !string_equals(choice, "auto"))
        return string_equals(choice, "always");
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(refusal && *refusal) && !string_equals(terminal, "dumb") && isatty(fileno(stream));
}
