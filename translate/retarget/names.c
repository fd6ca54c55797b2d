/* Names that the target reserves, and variables that it lacks. */
#include "translate/retarget/porting.h"

#include <inttypes.h>
#include <string.h>

/* On a part with parallel tasks, a label such as start1 would start one. */
static bool would_start_task(const Porting *porting, const PicaxeSymbol *symbol, const char *name) {
    static const char stem[] = "start";
    size_t length = strlen(stem);
    return symbol->meaning.kind == PICAXE_LABEL && porting->from->limits.task_count <= 1 &&
           porting->to->limits.task_count > 1 && string_starts_with(name, stem) &&
           name[length] >= '0' && name[length] <= '7' && !name[length + 1];
}

static bool is_reserved(const Porting *porting, const char *name) {
    return porting_builtin(porting, name) ||
           picaxe_is_reserved(picaxe_word_rows(porting->rules, name), porting->to);
}

/* A handler or another task could change a scratch variable between its store and its use. */
static const char *find_scratch(const Porting *porting, const Map *used) {
    if (porting->resolved->interrupt || porting->resolved->tasks.count)
        return NULL;
    array_each (name, &porting->facts->scratch) {
        const PicaxeBuiltin *variable = porting_builtin(porting, *name);
        if (variable && variable->kind == BUILTIN_SYSTEM && !map_get(used, variable->name))
            return *name;
    }
    return NULL;
}

/* Whether the program may reach its variables by address, so that they have to stay in place. */
static bool addresses_variables(const Porting *porting) {
    array_each (statement, &porting->resolved->statements) {
        const char *memory =
            statement->command ? picaxe_command(statement->command, porting->from)->memory : NULL;
        const PicaxeOperand *address = picaxe_operand(statement, "address");
        if (string_equals(statement->action, "table-copy") ||
            (string_equals(memory, "ram") &&
             (address->kind != PICAXE_CONSTANT ||
              address->value < porting->from->limits.variable_bytes)))
            return true;
        array_each (operand, &statement->operands)
            if (operand->builtin && string_starts_with(operand->builtin->name, "@bptr"))
                return true;
    }
    return false;
}

/* Gives each word that the target lacks one that the program leaves free, from the top down. */
static void find_new_words(Porting *porting) {
    enum { WORD_BITS = 16 };
    int64_t count = porting->from->limits.variable_bytes / 2;
    int64_t room = porting->to->limits.variable_bytes / 2;
    bool *is_used = arena_new_many(porting->arena, bool, (size_t)count);
    porting->new_words = arena_new_many(porting->arena, int64_t, (size_t)count);
    array_each (variable, &porting->program->variables)
        if ((*variable)->base && (*variable)->base->length &&
            (*variable)->bit_offset / WORD_BITS < count)
            is_used[(*variable)->bit_offset / WORD_BITS] = true;
    int64_t spare = addresses_variables(porting) ? -1 : room - 1;
    for (int64_t word = count - 1; word >= room; word--) {
        while (spare >= 0 && is_used[spare])
            spare--;
        porting->new_words[word] = is_used[word] && spare >= 0 ? spare-- : -1;
    }
}

/* `timer` can count the seconds as `time` does, if nothing else touches its timer or the clock. */
static bool can_time_with_timer(const Porting *porting, const Map *used) {
    const SecondsCounter *seconds = porting->facts->seconds;
    if (!map_get(used, seconds->variable) || !device_is_among(porting->to, &seconds->parts) ||
        !picaxe_builtin(porting->arena, porting->rules, porting->from, seconds->variable))
        return false;
    array_each (statement, &porting->resolved->statements)
        if (string_list_has(&seconds->unless, statement->action))
            return false;
    return true;
}

void port_survey_names(Porting *porting) {
    Arena *arena = porting->arena;
    Map used = {0};
    array_each (name, &porting->program->names)
        map_put(arena, &used, arena_lower(arena, (*name)->name), *name);
    array_each (statement, &porting->resolved->statements)
        array_each (operand, &statement->operands)
            if (operand->builtin)
                map_put(arena, &used, operand->builtin->name, operand);
    porting->scratch = find_scratch(porting, &used);
    porting->times_with_timer = can_time_with_timer(porting, &used);
    find_new_words(porting);
    porting->new_names = arena_new_many(arena, const char *, porting->resolved->symbols.count);
    array_each (item, &porting->resolved->symbols) {
        const char *name = (*item)->name, *lower = arena_lower(arena, name);
        if (!is_reserved(porting, lower) && !would_start_task(porting, *item, lower))
            continue;
        do
            name = arena_format(arena, "%s_", name);
        while (map_get(&used, arena_lower(arena, name)));
        porting->new_names[(*item)->index] = name;
    }
}

static const char *moved_variable(const Porting *porting, const PicaxeBuiltin *variable) {
    bool is_byte = variable->kind == BUILTIN_BYTE;
    int64_t number = variable->numbers[0], word = porting->new_words[is_byte ? number / 2 : number];
    if (word < 0)
        return NULL;
    return arena_format(porting->arena, "%c%" PRId64, is_byte ? 'b' : 'w',
                        is_byte ? 2 * word + number % 2 : word);
}

/* Where `infra` has a byte to itself on one part and is b13 on the other, it gets its own. */
const char *port_new_variable(const Porting *porting, const char *written,
                              const PicaxeBuiltin *variable) {
    const PicaxeBuiltin *same = porting_builtin(porting, written);
    if (same && string_equals(same->name, variable->name))
        return NULL;
    if (!same && (variable->kind == BUILTIN_BYTE || variable->kind == BUILTIN_WORD) &&
        !porting_builtin(porting, variable->name))
        return moved_variable(porting, variable);
    if (porting->times_with_timer && variable->kind == BUILTIN_COUNTER)
        return porting->facts->seconds->becomes;
    if (string_list_has(&porting->facts->own_bytes, variable->name))
        return arena_format(porting->arena, "b%" PRId64, porting->from->limits.variable_bytes);
    return variable->name;
}
