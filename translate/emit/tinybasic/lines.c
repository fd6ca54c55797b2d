/*
 * Packs phrases into a line. It must fit the buffer together with its number, and a jump, a call
 * or an IF takes the rest of it. A line is a value: each step gives a longer one, which the caller
 * keeps only if it fits.
 */
#include "translate/emit/tinybasic/layout.h"

#include <string.h>

enum { FILE_DIGITS = 2 };

static const Phrase *phrase_at(const Layout *layout, size_t index) {
    return &layout->phrases->items[index];
}

static bool fits(const Layout *layout, const PackedLine *line) {
    bool jumps_to_itself = line->exit && line->exit->label && line->exit->target == line->first;
    return line->bytes + layout->style.number_digits + 1 <= LINE_BYTES && !jumps_to_itself &&
           (int64_t)line->statements <= layout->device->limits.statements_per_line;
}

static void add_text(const Layout *layout, PackedLine *line, const char *text) {
    line->bytes += storage_encode(layout->arena, text, strlen(text)).length;
    line->text = arena_format(layout->arena, "%s%s", line->text, text);
}

static void add_number(const Layout *layout, PackedLine *line, int number, size_t digits) {
    line->bytes += digits;
    line->text = arena_format(layout->arena, "%s%d", line->text, number);
}

static void add_statement(const Layout *layout, PackedLine *line, const char *text) {
    if (line->statements > 0 && !line->awaits_statement)
        add_text(layout, line, line->omits_spaces ? ";" : "; ");
    line->statements += !line->awaits_statement;
    line->awaits_statement = false;
    add_text(layout, line, text);
}

/* Adjacent string literals are merged. */
static void add_continuation(const Layout *layout, PackedLine *line, const char *continuation) {
    if (!string_ends_with(line->text, "\"") || !string_starts_with(continuation, ",\"")) {
        add_text(layout, line, continuation);
        return;
    }
    continuation += strlen(",\"");
    line->bytes += strlen(continuation) - 1;
    line->text = arena_format(layout->arena, "%.*s%s", (int)strlen(line->text) - 1, line->text,
                              continuation);
}

static void add_test(const Layout *layout, PackedLine *line, const char *comparison) {
    add_statement(
        layout, line,
        arena_format(layout->arena, "IF %s%sTHEN ", comparison, line->omits_spaces ? "" : " "));
    line->awaits_statement = line->may_fall_through = true;
}

static void add_jump(const Layout *layout, PackedLine *line, size_t index) {
    const Phrase *jump = line->exit = phrase_at(layout, index);
    const PhrasePlace *place = &layout->places[index], *target = &layout->places[jump->target];
    const char *stack = layout->style.file_stack;
    if (jump->kind == PHRASE_GOSUB && target->group->spans_files) {
        add_statement(layout, line,
                      arena_format(layout->arena, "LET %s=%s*%d+", stack, stack, DISK_FILES));
        add_number(layout, line, place->file, FILE_DIGITS);
    }
    const char *keyword = jump->kind == PHRASE_GOSUB ? "GOSUB " : "GOTO ";
    PackedLine near = *line;
    add_statement(layout, &near, keyword);
    if (place->is_far) {
        add_statement(layout, line, "FILE ");
        add_number(layout, line, target->file, FILE_DIGITS);
    }
    add_statement(layout, line, keyword);
    if (place->file == target->file)
        line->text = near.text; /* marked far earlier: FILE is counted but not written */
    add_number(layout, line, target->number, layout->style.number_digits);
}

/* Adds the next phrase, which is neither a test nor a remark. */
static void add_phrase(const Layout *layout, PackedLine *line) {
    size_t index = line->end++;
    const Phrase *phrase = phrase_at(layout, index);
    const char *stack = layout->style.file_stack;
    line->is_closed = phrase->kind != PHRASE_PLAIN || phrase->may_fail;
    if (phrase->kind == PHRASE_RETURN && layout->places[index].group->spans_files) {
        add_statement(layout, line, arena_format(layout->arena, "FILE %s", stack));
        add_statement(layout, line,
                      arena_format(layout->arena, "LET %s=%s/%d", stack, stack, DISK_FILES));
    }
    if (phrase->kind == PHRASE_RETURN)
        line->exit = phrase;
    if (phrase->label)
        add_jump(layout, line, index);
    else if (phrase->continuation && line->statements > 0 && !line->awaits_statement)
        add_continuation(layout, line, phrase->continuation);
    else
        add_statement(layout, line, phrase->text);
}

static bool can_take_next(const Layout *layout, const PackedLine *line) {
    if (line->is_closed || line->end >= layout->phrases->count)
        return false;
    const Phrase *next = phrase_at(layout, line->end);
    return !next->is_target && !next->starts_section && next->kind != PHRASE_REMARK;
}

/* A test that skips a few phrases becomes its opposite, with those phrases after THEN. */
static bool add_skipped(const Layout *layout, PackedLine *line) {
    size_t target = phrase_at(layout, line->end + 1)->target;
    do {
        const Phrase *phrase = phrase_at(layout, line->end);
        if (phrase->kind != PHRASE_TEST) {
            add_phrase(layout, line);
            continue;
        }
        bool skips = phrase[1].target == target;
        if (!(skips ? phrase->opposite : phrase->text))
            return false;
        add_test(layout, line, skips ? phrase->opposite : phrase->text);
        line->end += skips ? 2 : 1;
    } while (fits(layout, line) && can_take_next(layout, line));
    line->is_closed = true;
    return fits(layout, line) && !line->awaits_statement && line->end <= target &&
           tiny_past_remarks(layout->phrases, line->end) == target;
}

/* If only the negated test can be written, it skips the jump, which gets a line of its own. */
static bool add_guarded_jump(const Layout *layout, PackedLine *line) {
    size_t index = line->end++;
    const Phrase *test = phrase_at(layout, index);
    add_test(layout, line, test->text ? test->text : test->opposite);
    if (test->text)
        add_phrase(layout, line);
    else
        add_jump(layout, line, index);
    line->is_closed = true;
    return fits(layout, line);
}

static PackedLine empty_line(size_t first) {
    return (PackedLine){.text = "", .first = first, .end = first};
}

/* Adds a test if it fits, and says so. Starting a new line is preferred to adding a jump. */
static bool take_test(const Layout *layout, PackedLine *line) {
    PackedLine longer = *line, alone = empty_line(line->end);
    if (!add_skipped(layout, &longer)) {
        if (add_skipped(layout, &alone))
            return false;
        longer = *line;
        if (!add_guarded_jump(layout, &longer) && line->statements > 0)
            return false;
    }
    *line = longer;
    return true;
}

static bool take_phrase(const Layout *layout, PackedLine *line) {
    if (phrase_at(layout, line->end)->kind == PHRASE_TEST)
        return take_test(layout, line);
    PackedLine longer = *line;
    add_phrase(layout, &longer);
    if (!fits(layout, &longer) && line->statements > 0)
        return false;
    *line = longer;
    return true;
}

PackedLine line_fill(const Layout *layout, size_t first) {
    PackedLine line = empty_line(first);
    const Phrase *phrase = phrase_at(layout, first);
    if (phrase->kind == PHRASE_REMARK) {
        line.text = arena_format(layout->arena, "REM %s", phrase->text);
        line.end++;
        return line;
    }
    take_phrase(layout, &line);
    if (!fits(layout, &line)) {
        line = empty_line(first);
        line.omits_spaces = true;
        take_phrase(layout, &line);
    }
    while (can_take_next(layout, &line) && take_phrase(layout, &line))
        continue;
    PhraseKind last = phrase_at(layout, line.end - 1)->kind;
    line.may_fall_through |= last == PHRASE_PLAIN || last == PHRASE_GOSUB;
    return line;
}
