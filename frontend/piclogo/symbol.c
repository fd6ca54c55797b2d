/* PIC Logo's names, which ignore letter case. The program's own hide the predefined ones. */
#include "frontend/piclogo/reader.h"
#include "program/suggest.h"

#include <string.h>

/* Each suggestion looks at every name, so only the first few unknown words get one. */
enum { MOST_SUGGESTIONS = 50 };

static const LogoWord *supplied(LogoReader *reader, LogoTable table, const char *key) {
    return logo_word(reader->options->rules, reader->device->dialect, table, key);
}

static Symbol *symbol_add(LogoReader *reader, const char *key, LogoSymbolKind kind) {
    Symbol *symbol = arena_new(reader->arena, Symbol);
    symbol->kind = kind;
    map_put(reader->arena, &reader->symbols, key, symbol);
    array_push(reader->arena, &reader->declared, key);
    return symbol;
}

Symbol *symbol_declare(LogoReader *reader, const char *key, LogoSymbolKind kind, Span span) {
    const Symbol *earlier = map_get(&reader->symbols, key);
    if (earlier && earlier->name) {
        Diagnostic *finding = diagnostics_add(reader->diagnostics, "duplicate-name", span,
                                              "'%s' is already defined", key);
        diagnostic_relate(reader->arena, finding, earlier->name->definition, "defined here");
        return NULL;
    }
    const Command *command = rules_command(reader->options->rules, reader->device->dialect, key);
    if (span.source && command && !logo_command(command)->library)
        diagnostics_add(reader->diagnostics, "reserved-word", span,
                        "'%s' is a primitive; choose another name", key);
    return symbol_add(reader, key, kind);
}

Variable *global_declare(LogoReader *reader, const char *name, Span span) {
    const char *key = arena_lower(reader->arena, name);
    Symbol *symbol = symbol_declare(reader, key, SYMBOL_GLOBAL, span);
    if (!symbol)
        return NULL;
    symbol->variable = variable_new(reader->program, name, TYPE_INT16);
    symbol->variable->span = span;
    symbol->address = 2 * (int64_t)reader->globals.count;
    array_push(reader->arena, &reader->globals, symbol->variable);
    if (span.source) {
        symbol->name = name_new(reader->program, name, NAME_VARIABLE, span);
        symbol->name->variable = symbol->variable;
    }
    for (LogoSymbolKind kind = SYMBOL_SETTER; kind <= SYMBOL_POINTER; kind++) {
        const char *word =
            arena_format(reader->arena, kind == SYMBOL_SETTER ? "set%s" : "*%s", key);
        Symbol *derived = symbol_declare(reader, word, kind, span);
        if (derived) {
            *derived = *symbol;
            derived->kind = kind;
        }
    }
    return symbol->variable;
}

Symbol *symbol_find(LogoReader *reader, const char *key) {
    Symbol *symbol = map_get(&reader->symbols, key);
    if (symbol)
        return symbol;
    const LogoWord *alias = supplied(reader, LOGO_ALIASES, key);
    const char *meant =
        alias && !supplied(reader, LOGO_ALIASES, alias->means) ? alias->means : NULL;
    const Command *command = rules_command(reader->options->rules, reader->device->dialect, key);
    if (!command && meant)
        command = rules_command(reader->options->rules, reader->device->dialect, meant);
    if (command) {
        symbol = symbol_add(reader, key, SYMBOL_PRIMITIVE);
        symbol->command = command;
        return symbol;
    }
    const LogoWord *constant = supplied(reader, LOGO_CONSTANTS, key);
    if (constant) {
        symbol = symbol_add(reader, key, SYMBOL_CONSTANT);
        symbol->address = constant->value;
        return symbol;
    }
    if (meant)
        return symbol_find(reader, meant);
    const char *global = key + (string_starts_with(key, "set") ? strlen("set") : *key == '*');
    if (supplied(reader, LOGO_VARIABLES, global) && !map_get(&reader->symbols, global))
        global_declare(reader, global, (Span){0});
    return map_get(&reader->symbols, key);
}

static const char *hint_for(LogoReader *reader, const char *key) {
    if (map_get(&reader->locals, key))
        return arena_format(reader->arena, "; write ':%s' to read the input", key);
    const LogoWord *foreign = supplied(reader, LOGO_FOREIGN, key);
    if (foreign)
        return arena_format(reader->arena, "; %s", foreign->advice);
    if (strpbrk(key + (*key == '*'), "+*/%=<>"))
        return "; an operator needs a space on each side";
    const char *hint = map_get(&reader->suggestions, key);
    if (hint || reader->suggestions.count >= MOST_SUGGESTIONS)
        return hint ? hint : "";
    Suggestion suggestion = {.wanted = key};
    CommandList commands = rules_commands(reader->options->rules, reader->device->dialect);
    array_each (name, &reader->declared)
        suggestion_offer(&suggestion, *name);
    array_each (command, &commands)
        suggestion_offer(&suggestion, (*command)->name);
    hint = suggestion_hint(reader->arena, &suggestion);
    map_put(reader->arena, &reader->suggestions, key, hint);
    return hint;
}

Symbol *symbol_use(LogoReader *reader, TSNode word) {
    const char *key = word_key(reader, word);
    Symbol *symbol = symbol_find(reader, key);
    Span span = word_span(reader, word);
    const Symbol *set =
        !symbol && string_starts_with(key, "set") ? symbol_find(reader, key + strlen("set")) : NULL;
    if (set && set->kind == SYMBOL_CONSTANT)
        diagnostics_add(reader->diagnostics, "read-only-write", span,
                        "'%s' is a constant and cannot be set; %s", key + strlen("set"),
                        set->name ? "declare it with 'global' instead"
                                  : "to write a register, use 'write-reg'");
    else if (!symbol && string_equals(key, "end"))
        diagnostics_add(reader->diagnostics, "unbalanced-block", span, "this 'end' has no 'to'");
    else if (!symbol && !reader->options->is_fragment)
        diagnostics_add(reader->diagnostics, "undefined-name", span, "'%s' is not defined%s",
                        word_text(reader, word), hint_for(reader, key));
    if (symbol && symbol->name && !reader->is_rereading) {
        span.start = span.end - (uint32_t)strlen(symbol->name->name);
        array_push(reader->arena, &symbol->name->uses, span);
    }
    return symbol;
}

void local_declare(LogoReader *reader, Variable *variable) {
    const char *key = arena_lower(reader->arena, variable->name);
    if (map_get(&reader->locals, key)) {
        diagnostics_add(reader->diagnostics, "duplicate-name", variable->span,
                        "this procedure already has an input or local '%s'", variable->name);
        return;
    }
    Symbol *symbol = arena_new(reader->arena, Symbol);
    *symbol = (Symbol){.kind = SYMBOL_LOCAL, .variable = variable};
    symbol->name = name_new(reader->program, variable->name, NAME_VARIABLE, variable->span);
    symbol->name->variable = variable;
    map_put(reader->arena, &reader->locals, key, symbol);
}

Variable *local_use(LogoReader *reader, Span name) {
    const char *key = arena_lower(reader->arena, span_text(reader->arena, name));
    const Symbol *symbol = map_get(&reader->locals, key), *global = map_get(&reader->symbols, key);
    if (symbol) {
        array_push(reader->arena, &symbol->name->uses, name);
        return symbol->variable;
    }
    if (!reader->options->is_fragment)
        diagnostics_add(reader->diagnostics, "undefined-name", name,
                        "there is no input or local '%s' here%s", key,
                        global && global->kind == SYMBOL_GLOBAL
                            ? arena_format(reader->arena,
                                           "; the global is read as '%s' and set by 'set%s'", key,
                                           key)
                            : "");
    return NULL;
}
