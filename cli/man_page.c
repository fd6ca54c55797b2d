#include "cli/help.h"

static void add_roff(Text *text, const char *string) {
    text_add(text, *string == '.' || *string == '\'' ? "\\&" : "");
    for (; *string; string++)
        if (*string == '-' || *string == '\\')
            text_add(text, *string == '-' ? "\\-" : "\\e");
        else
            text_add_byte(text, *string);
}

static void add_flags(Text *text, const Flag *flags) {
    for (const Flag *flag = flags; flag && flag->name; flag++) {
        text_add(text, ".TP\n\\fB");
        if (flag->alias)
            add_roff(text, arena_format(text->arena, "%s, ", flag->alias));
        add_roff(text, flag->name);
        text_add(text, "\\fR");
        if (flag->value) {
            text_add(text, " \\fI");
            add_roff(text, flag->value);
            text_add(text, "\\fR");
        }
        text_add(text, "\n");
        add_roff(text, flag->help);
        text_add(text, "\n");
    }
}

static void add_command(Text *text, const Subcommand *command) {
    text_format(text, ".SS basport %s ", command->name);
    add_roff(text, command->operands ? command->operands : "");
    text_add(text, "\n");
    add_roff(text, command->summary);
    text_add(text, ".\n");
    add_flags(text, command->flags);
}

void help_man_page(Text *text) {
    StringList readers = {0};
    text_add(text, ".TH BASPORT 1 \"\" \"basport " BASPORT_VERSION "\"\n"
                   ".SH NAME\n"
                   "basport \\- check, simulate and translate programs for small microcontrollers\n"
                   ".SH SYNOPSIS\n"
                   ".B basport\n\\fICOMMAND\\fR [\\fIOPTIONS\\fR] ...\n"
                   ".SH DESCRIPTION\n"
                   "The dialect comes from a program's text, and so does its device where the text "
                   "names one.\nA translation behaves like its source, or the report says on which "
                   "line it does not and why.\n"
                   ".SH COMMANDS\n");
    for (size_t index = 0; subcommand_at(index); index++) {
        add_command(text, subcommand_at(index));
        if (subcommand_at(index)->reads_programs)
            array_push(text->arena, &readers, subcommand_at(index)->name);
    }
    text_format(text, ".SH OPTIONS\n.SS For %s\n", string_list_prose(text->arena, &readers, "and"));
    add_flags(text, reading_flags);
    text_add(text, ".SS For every command\n");
    add_flags(text, common_flags);
    text_add(text,
             ".SH EXIT STATUS\n"
             ".TP\n0\nDone.\n"
             ".TP\n1\nErrors or warnings were found, a translation is incomplete, traces "
             "differ, or the program stopped with a run-time error.\n"
             ".TP\n2\nA bad call, unreadable input, or a limit passed.\n"
             ".SH ENVIRONMENT\n"
             ".TP\n.B NO_COLOR\nIf set, colour is off unless \\fB\\-\\-color\\fR asks for it.\n"
             ".SH FILES\n"
             ".TP\n.I basport.json\nThe nearest one above a program configures it.\n");
}
