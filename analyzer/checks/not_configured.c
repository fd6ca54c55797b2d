/* not-configured: no path runs any of the commands that a command's row lists under "after". */
#include "analyzer/checker.h"
#include "analyzer/flow/track.h"

enum { MOST_NEEDS = 64 };

/* A need is a command on a pin; each is a tracked fact, which holds once it may have been met. */
typedef struct {
    Block needs;
    Map set_ups; /* the names of the commands that meet any */
} Needs;

static const StringList *set_ups_of(const Statement *statement) {
    return statement->command && !statement->is_continuation &&
                   statement->kind != STATEMENT_PIN_STOP && statement->command->after.count
               ? &statement->command->after
               : NULL;
}

static size_t need_index(const Needs *needs, const Statement *statement) {
    size_t index = 0;
    while (index < needs->needs.count &&
           (needs->needs.items[index]->command != statement->command ||
            needs->needs.items[index]->pin.fixed != statement->pin.fixed))
        index++;
    return index;
}

static TrackEffect set_up_effect(void *context, const Statement *statement) {
    const Needs *needs = context;
    TrackEffect effect = EFFECT_NONE;
    if (!statement->command || !map_get(&needs->set_ups, statement->command->name))
        return effect;
    for (size_t index = 0; index < needs->needs.count; index++) {
        const Statement *user = needs->needs.items[index];
        if (string_list_has(set_ups_of(user), statement->command->name) &&
            (!statement->pin.fixed || !user->pin.fixed || statement->pin.fixed == user->pin.fixed))
            effect.sets |= (uint64_t)1 << index;
    }
    return effect;
}

static void report(Checker *checker, const Statement *user) {
    StringList listed = *set_ups_of(user), names = {0};
    array_each (name, &listed) {
        const Command *command = rules_command(checker->rules, checker->device->dialect, *name);
        if (command && command_is_on(command, checker->device))
            array_push(checker->arena, &names, *name);
    }
    checker_report(checker, "not-configured", user->span,
                   "%s works only after %s%s%s, and no path here has one; set it up first",
                   user->command->name, string_list_prose(checker->arena, &names, "or"),
                   user->pin.fixed ? " on " : "", user->pin.fixed ? user->pin.fixed->name : "");
}

static void check_set_ups(Checker *checker) {
    Needs needs = {0};
    Block users = {0};
    array_each (statement, &checker->statements) {
        if (!set_ups_of(*statement) || !flow_may_run(checker->flow, *statement))
            continue;
        array_push(checker->arena, &users, *statement);
        if (need_index(&needs, *statement) < needs.needs.count || needs.needs.count == MOST_NEEDS)
            continue;
        array_push(checker->arena, &needs.needs, *statement);
        StringList names = set_ups_of(*statement) ? *set_ups_of(*statement) : (StringList){0};
        array_each (name, &names)
            map_put(checker->arena, &needs.set_ups, *name, *name);
    }
    const Track *met = users.count ? track_new(checker->flow, set_up_effect, &needs, 0) : NULL;
    uint64_t reported = 0;
    array_each (user, &users) {
        size_t index = need_index(&needs, *user);
        if (index == needs.needs.count || (track_at(met, *user) | reported) >> index & 1)
            continue;
        reported |= (uint64_t)1 << index;
        report(checker, *user);
    }
}

const Check not_configured_check = {check_set_ups, .needs_whole_program = true,
                                    .needs_fresh_start = true};
