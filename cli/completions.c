/* The words come from the built-in tables and rule files, so none needs quoting but help text. */
#include "cli/help.h"

#include <string.h>

/* What may stand for a value that help calls "DEVICE" or "text|json"; empty for a path. */
static const char *words_for(Arena *arena, Rules *rules, const char *value) {
    StringList words = flag_choices(arena, &(Flag){.value = value});
    const char *kind = value ? value : "";
    if (strstr(kind, "DIALECT") || string_equals(kind, "TARGET"))
        words = rules_dialect_names(rules);
    if (strstr(kind, "DEVICE") || string_equals(kind, "TARGET")) {
        DeviceList devices = rules_devices(rules, NULL);
        array_each (device, &devices)
            array_push(arena, &words, (*device)->name);
    }
    if (strstr(kind, "RULE")) {
        RuleList all = rules_rules(rules);
        array_each (rule, &all)
            array_push(arena, &words, (*rule)->name);
    }
    Text text = text_start(arena);
    array_each (word, &words)
        text_format(&text, "%s%s", text.length ? " " : "", *word);
    return text.bytes;
}

/* For use between single quotes, and within the brackets of a zsh option. */
static const char *quoted(Arena *arena, const char *string) {
    Text text = text_start(arena);
    for (; *string; string++)
        if (*string == '\'')
            text_add(&text, "'\\''");
        else
            text_add_byte(&text, (char)(*string == '[' ? '(' : *string == ']' ? ')' : *string));
    return text.bytes;
}

void help_bash_completion(Text *text, Rules *rules) {
    Arena *arena = text->arena;
    text_add(text,
             "_basport() {\n"
             "    local word=${COMP_WORDS[COMP_CWORD]} words=\n"
             "    case \"$COMP_CWORD ${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD - 1]} $word\" in\n"
             "    '1 '*) words='");
    for (size_t index = 0; subcommand_at(index); index++)
        text_format(text, "%s ", subcommand_at(index)->name);
    text_add(text, "--help --version' ;;\n");
    for (size_t index = 0; subcommand_at(index); index++) {
        const Subcommand *command = subcommand_at(index);
        FlagList flags = subcommand_flags(arena, command);
        Text names = text_start(arena);
        array_each (flag, &flags) {
            text_format(&names, " %s", (*flag)->name);
            if ((*flag)->value)
                text_format(text, "    *' %s %s '*) words='%s' ;;\n", command->name, (*flag)->name,
                            words_for(arena, rules, (*flag)->value));
        }
        text_format(text, "    *' %s '*' -'*) words='%s' ;;\n", command->name, names.bytes + 1);
        text_format(text, "    *' %s '*) words='%s' ;;\n", command->name,
                    words_for(arena, rules, command->operands));
    }
    text_add(text, "    esac\n"
                   "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                   "}\n"
                   "complete -o default -F _basport basport\n");
}

static const char *zsh_action(Arena *arena, Rules *rules, const char *value) {
    const char *words = words_for(arena, rules, value);
    return *words ? arena_format(arena, "(%s)", words) : "_files";
}

void help_zsh_completion(Text *text, Rules *rules) {
    Arena *arena = text->arena;
    text_add(text, "#compdef basport\n\nif (( CURRENT == 2 )); then\n    local -a choices=(\n");
    for (size_t index = 0; subcommand_at(index); index++)
        text_format(text, "        '%s:%s'\n", subcommand_at(index)->name,
                    quoted(arena, subcommand_at(index)->summary));
    text_add(text, "    )\n    _describe command choices\n    return\nfi\n\n"
                   "shift words\n(( CURRENT-- ))\ncase $words[1] in\n");
    for (size_t index = 0; subcommand_at(index); index++) {
        const Subcommand *command = subcommand_at(index);
        FlagList flags = subcommand_flags(arena, command);
        text_format(text, "%s) _arguments \\\n", command->name);
        array_each (slot, &flags) {
            const Flag *flag = *slot;
            text_format(text, "    '*%s[%s]%s%s' \\\n", flag->name, quoted(arena, flag->help),
                        flag->value ? ":value:" : "",
                        flag->value ? zsh_action(arena, rules, flag->value) : "");
        }
        text_format(text, "    '*:operand:%s' ;;\n", zsh_action(arena, rules, command->operands));
    }
    text_add(text, "esac\n");
}

void help_fish_completion(Text *text, Rules *rules) {
    Arena *arena = text->arena;
    for (size_t index = 0; subcommand_at(index); index++) {
        const Subcommand *command = subcommand_at(index);
        const char *start = arena_format(
            arena, "complete -c basport -n '__fish_seen_subcommand_from %s'", command->name);
        text_format(text, "complete -c basport -n __fish_use_subcommand -f -a %s -d '%s'\n",
                    command->name, quoted(arena, command->summary));
        const char *operands = words_for(arena, rules, command->operands);
        if (*operands)
            text_format(text, "%s -f -a '%s'\n", start, operands);
        FlagList flags = subcommand_flags(arena, command);
        array_each (slot, &flags) {
            const Flag *flag = *slot;
            bool is_long = flag->name[1] == '-';
            const char *words = words_for(arena, rules, flag->value);
            text_format(text, "%s %s %s -d '%s'", start, is_long ? "-l" : "-s",
                        flag->name + 1 + is_long, quoted(arena, flag->help));
            if (*words)
                text_format(text, " -x -a '%s'", words);
            text_add(text, flag->value && !*words ? " -r\n" : "\n");
        }
    }
}
