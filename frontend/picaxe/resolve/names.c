/* What words mean on a part, the program's own names, and the findings about both. */
#include "frontend/picaxe/resolve/resolver.h"
#include "frontend/picaxe/vocabulary.h"

#include <string.h>

/* Looking for a near name takes time in proportion to the program, so only so many get a hint. */
enum { MOST_HINTS = 50 };

Meaning *meaning_of(Resolver *resolver, const Word *word) {
    Meaning *meaning = &resolver->meanings[word->index];
    if (meaning->is_known)
        return meaning;
    const Device *device = resolver->device;
    meaning->is_known = true;
    meaning->is_command = word->rows.command && device_is_among(device, &word->rows.command->parts);
    if (word->may_be_builtin)
        meaning->builtin = picaxe_builtin(resolver->arena, resolver->rules, device, word->text);
    meaning->is_reserved = meaning->builtin || picaxe_is_reserved(word->rows, device);
    return meaning;
}

bool starts_statement(Resolver *resolver, const Token *token) {
    if (token->kind != TOKEN_NAME)
        return false;
    return token_is(token + 1, "=") ||
           (token->word->command && meaning_of(resolver, token->word)->is_reserved);
}

PicaxeSymbol *names_define(Resolver *resolver, const Token *name, PicaxeOperand meaning) {
    Arena *arena = resolver->arena;
    Meaning *entry = meaning_of(resolver, name->word);
    const char *spelling = arena_slice(arena, name->text, name->length);
    if (entry->symbol) {
        Diagnostic *finding = diagnostics_add(resolver->diagnostics, "duplicate-name", name->span,
                                              "'%s' is already defined", spelling);
        diagnostic_relate(arena, finding, entry->symbol->span, "the other definition");
        return NULL;
    }
    if (entry->is_reserved)
        entry->clash = diagnostics_add(
            resolver->diagnostics, "reserved-word", name->span,
            "'%s' is a reserved word on the %s, so it cannot name a %s; choose another", spelling,
            resolver->device->title, meaning.kind == PICAXE_LABEL ? "label" : "symbol");
    entry->definition = name;
    entry->symbol = arena_new(arena, PicaxeSymbol);
    *entry->symbol = (PicaxeSymbol){.index = resolver->program->symbols.count,
                                    .name = spelling,
                                    .span = name->span,
                                    .meaning = meaning};
    array_push(arena, &resolver->program->symbols, entry->symbol);
    return entry->symbol;
}

void names_offer_renaming(Resolver *resolver) {
    Arena *arena = resolver->arena;
    for (size_t index = 0; index < resolver->tokens->word_count; index++) {
        const Meaning *meaning = &resolver->meanings[index];
        if (!meaning->clash)
            continue;
        const char *name = meaning->symbol->name;
        do
            name = arena_format(arena, "%s_", name);
        while (map_get(&resolver->tokens->words, arena_lower(arena, name)));
        const char *title = arena_format(arena, "Rename to '%s'", name);
        diagnostic_fix(arena, meaning->clash, title, meaning->symbol->span, name);
        array_each (use, &meaning->symbol->uses)
            diagnostic_fix(arena, meaning->clash, title, *use, name);
    }
}

bool part_is_among(const Resolver *resolver, const Device *device, const void *parts) {
    (void)resolver;
    return device_is_among(device, parts);
}

static bool part_has_name(const Resolver *resolver, const Device *device, const void *name) {
    return picaxe_builtin(resolver->arena, resolver->rules, device, name) != NULL;
}

static StringList parts_with(const Resolver *resolver, PartTest *has, const void *subject) {
    StringList titles = {0};
    DeviceList devices = rules_devices(resolver->rules, resolver->device->dialect);
    array_each (device, &devices) {
        const char *dash = strchr((*device)->title, '-');
        if ((*device)->is_built_in && has(resolver, *device, subject))
            array_push(resolver->arena, &titles, dash ? dash + 1 : (*device)->title);
    }
    return titles;
}

static const char *prose_of_parts(const Resolver *resolver, const StringList *parts) {
    return arena_format(resolver->arena, "; the %s %s it",
                        string_list_prose(resolver->arena, parts, "and"),
                        parts->count == 1 ? "has" : "have");
}

void names_report_unsupported(Resolver *resolver, Span span, const char *what, PartTest *has,
                              const void *subject) {
    StringList parts = resolver->is_trial ? (StringList){0} : parts_with(resolver, has, subject);
    diagnostics_add(resolver->diagnostics, "unsupported-on-device", span, "the %s lacks %s%s",
                    resolver->device->title, what,
                    parts.count ? prose_of_parts(resolver, &parts) : "");
}

const char *names_hint(Resolver *resolver, const Word *word, const char *wanted) {
    Meaning *meaning = meaning_of(resolver, word);
    if (meaning->hint || resolver->is_trial || resolver->hint_count++ >= MOST_HINTS)
        return meaning->hint ? meaning->hint : "";
    Suggestion suggestion = {.wanted = word->text};
    bool wants_label = string_equals(wanted, "label");
    if (string_equals(wanted, "command")) {
        picaxe_offer_rows(resolver->rules, "commands", &suggestion);
    } else {
        array_each (symbol, &resolver->program->symbols)
            if (((*symbol)->meaning.kind == PICAXE_LABEL) == wants_label)
                suggestion_offer(&suggestion, (*symbol)->name);
        if (!wants_label) {
            picaxe_offer_rows(resolver->rules, "variables", &suggestion);
            picaxe_offer_rows(resolver->rules, "constants", &suggestion);
        }
    }
    return meaning->hint = suggestion_hint(resolver->arena, &suggestion);
}

static bool is_on_other_parts(Resolver *resolver, const Word *word) {
    return word->may_be_builtin && parts_with(resolver, part_has_name, word->text).count > 0;
}

void names_report_unknown(Resolver *resolver, const Token *token, const char *wanted) {
    Arena *arena = resolver->arena;
    const Meaning *meaning = meaning_of(resolver, token->word);
    const char *name = token_describe(arena, token);
    if (meaning->later_definition && string_equals(wanted, "name")) {
        Diagnostic *finding = diagnostics_add(resolver->diagnostics, "undefined-name", token->span,
                                              "%s is used before its symbol line", name);
        diagnostic_relate(arena, finding, meaning->later_definition->span, "defined here");
    } else if (string_equals(wanted, "name") && is_on_other_parts(resolver, token->word)) {
        names_report_unsupported(resolver, token->span, name, part_has_name, token->word->text);
    } else if (!resolver->may_lack_names) {
        diagnostics_add(resolver->diagnostics, "undefined-name", token->span, "there is no %s %s%s",
                        string_equals(wanted, "name") ? "variable or symbol" : wanted, name,
                        names_hint(resolver, token->word, wanted));
    }
}
