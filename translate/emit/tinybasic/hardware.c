/* Pins, time and the speaker. The hardware passes have put every quantity in the device's unit. */
#include "program/dump.h"
#include "translate/emit/tinybasic/writer.h"

#include <inttypes.h>
#include <string.h>

static void write_tone(TinyWriter *writer, const Statement *tone) {
    const char *pitch = tiny_spell(writer, tone->rate.count);
    const char *time = tiny_spell(writer, tone->time.count);
    if (strlen(pitch) + strlen(time) + strlen("B,") > PHRASE_BYTES) {
        const char *scratch = tiny_scratch(writer);
        tiny_write(writer, "LET %s=%s", scratch, pitch);
        pitch = scratch;
    }
    tiny_write(writer, "BEEP %s,%s", pitch, time);
}

static void write_key(TinyWriter *writer, const char *place, int64_t none) {
    tiny_write(writer, "INKEY %s", place);
    if (none == 0)
        return;
    Label *has_key = tiny_only_if(writer, arena_format(writer->arena, "%s=0", place),
                                  arena_format(writer->arena, "%s<>0", place));
    tiny_write(writer, "LET %s=%" PRId64, place, none);
    tiny_place(writer, has_key);
}

void tiny_write_input(TinyWriter *writer, const Statement *assign) {
    const Input *input = assign->value->input;
    const char *place = tiny_spell(writer, assign->target);
    if (input->kind == INPUT_PIN_LEVEL && input->pin.fixed)
        tiny_write(writer, "DINP %s,%d", place, input->pin.fixed->number);
    else if (input->kind == INPUT_ANALOG)
        tiny_write(writer, "AINP %s", place);
    else if (input->kind == INPUT_TIME)
        tiny_write(writer, "TIME %s", place);
    else if (input->kind == INPUT_KEY)
        write_key(writer, place, input->scale);
    else if (input->kind == INPUT_SCREEN && assign->value->left)
        tiny_write(writer, "GETCH p%s,%s", tiny_spell(writer, assign->value->left), place);
    else if (input->kind == INPUT_SCREEN)
        tiny_write(writer, "GETCH %s", place);
    else
        writer->error = "Tiny BASIC has no such input";
}

void tiny_write_hardware(TinyWriter *writer, const Statement *statement) {
    StatementKind kind = statement->kind;
    bool is_console = statement->transfer && statement->transfer->channel == CHANNEL_CONSOLE;
    if (kind == STATEMENT_DELAY)
        tiny_write(writer, "DELAY %s", tiny_spell(writer, statement->time.count));
    else if (kind == STATEMENT_TONE && statement->time.count)
        write_tone(writer, statement);
    else if (kind == STATEMENT_PIN_WRITE && statement->pin.fixed)
        tiny_write(writer, "DOUT %s,%d", tiny_spell(writer, statement->value),
                   statement->pin.fixed->number);
    else if (kind == STATEMENT_SEND && is_console)
        tiny_write_print(writer, &statement->transfer->items);
    else if (kind == STATEMENT_RECEIVE && is_console)
        tiny_write_receive(writer, statement);
    else if (kind == STATEMENT_SCREEN_CURSOR || kind == STATEMENT_SCREEN_PUT)
        tiny_write_screen(writer, statement);
    else
        writer->error =
            arena_format(writer->arena, "Tiny BASIC has no such %s", statement_kind_name(kind));
}
