/* Offers the program's own names, and the commands and pins that its device has. */
#include "cli/lsp/answers.h"
#include "reports/device_sheet.h"
#include "reports/json.h"

#include <ctype.h>

enum {
    KIND_FUNCTION = 3,
    KIND_FIELD = 5,
    KIND_VARIABLE = 6,
    KIND_KEYWORD = 14,
    KIND_CONSTANT = 21
};

/* Editors end a word at a dot, so each item says that it replaces all of "C.". */
static Span word_before(const Source *source, uint32_t offset) {
    uint32_t start = offset;
    for (; start > 0; start--) {
        char byte = source->text[start - 1];
        if (!isalnum((uint8_t)byte) && byte != '_' && byte != '.' && byte != '#')
            break;
    }
    return span_of(source, start, offset);
}

static void offer(json_t *items, Span word, const char *label, int kind, const char *detail) {
    json_array_append_new(items, json_pack("{s:o, s:i, s:s*, s:{s:o, s:o}}", "label",
                                           report_json_string(label), "kind", kind, "detail",
                                           detail, "textEdit", "range", range_json(word), "newText",
                                           report_json_string(label)));
}

json_t *lsp_completion(Request *request) {
    static const int kinds[] = {
        [NAME_VARIABLE] = KIND_VARIABLE, [NAME_CONSTANT] = KIND_CONSTANT,
        [NAME_PIN] = KIND_FIELD,         [NAME_LABEL] = KIND_FUNCTION,
        [NAME_ROUTINE] = KIND_FUNCTION,  [NAME_MACRO] = KIND_FUNCTION,
    };
    const Program *program = request->buffer->inspection.program;
    json_t *items = json_array();
    if (!program)
        return items;
    const Device *device = program->device;
    Span word = word_before(request->buffer->inspection.source, request->offset);
    array_each (name, &program->names)
        offer(items, word, (*name)->name, kinds[(*name)->kind], NULL);
    CommandList commands = rules_commands(request->buffer->settings.read.rules, device->dialect);
    array_each (command, &commands)
        if (command_is_on(*command, device))
            offer(items, word, (*command)->name, KIND_KEYWORD, (*command)->summary);
    array_each (pin, &device->pins)
        offer(items, word, pin->name, KIND_FIELD, device_sheet_pin(request->arena, pin));
    return items;
}
