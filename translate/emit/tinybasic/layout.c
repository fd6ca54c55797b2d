/*
 * Gives lines their numbers and files, in rounds.
 *
 * A jump into another file needs a FILE before it, and that may push other lines into the next
 * file. So jumps are marked as far, and never unmarked, until a round changes nothing. RETURN goes
 * on in whichever file is in force; where that may be the wrong one, each call pushes its file
 * onto a variable, and each RETURN takes it off again.
 *
 * The firmware notices a jump only by the line number changing, whatever the file. So a line
 * skips the numbers of the lines that it jumps or returns to, or is reached from.
 */
#include "translate/emit/tinybasic/layout.h"

enum { LAST_LINE = FILE_LINES - 1, SECTION_STEP = 10 };

typedef struct {
    Layout *layout;
    int file, number;   /* the next that is free */
    bool falls_through; /* from the last line that is not a remark */
} Cursor;

static size_t find_root(size_t *parents, size_t index) {
    while (parents[index] != index)
        index = parents[index] = parents[parents[index]];
    return index;
}

static void find_groups(Layout *layout) {
    size_t count = layout->phrases->count;
    size_t *parents = arena_new_many(layout->arena, size_t, count);
    CallGroup *groups = arena_new_many(layout->arena, CallGroup, count);
    for (size_t index = 0; index < count; index++)
        parents[index] = index;
    for (size_t index = 0; index < count; index++) {
        const Phrase *phrase = &layout->phrases->items[index];
        bool jumps = phrase->kind == PHRASE_GOTO || phrase->kind == PHRASE_TEST;
        bool stops = phrase->kind == PHRASE_GOTO || phrase->kind == PHRASE_RETURN ||
                     phrase->kind == PHRASE_END;
        if (jumps)
            parents[find_root(parents, index)] = find_root(parents, phrase->target);
        if (!stops && index + 1 < count)
            parents[find_root(parents, index)] = find_root(parents, index + 1);
    }
    for (size_t index = 0; index < count; index++)
        layout->places[index].group = &groups[find_root(parents, index)];
}

static PhrasePlace *place_of(const Layout *layout, const Phrase *phrase) {
    return &layout->places[phrase - layout->phrases->items];
}

/* The group of the subroutine that the line calls or returns from; otherwise NULL. */
static CallGroup *group_of(const Layout *layout, const PackedLine *line) {
    if (line->exit && line->exit->kind == PHRASE_GOSUB)
        return layout->places[line->exit->target].group;
    return line->exit && line->exit->kind == PHRASE_RETURN ? place_of(layout, line->exit)->group
                                                           : NULL;
}

static bool collides(const Layout *layout, const PackedLine *line, int number) {
    if (line->end > line->first && line_set_has(&layout->places[line->first].sources, number))
        return true;
    if (!line->exit)
        return false;
    const CallGroup *group = group_of(layout, line);
    if (line->exit->kind == PHRASE_RETURN)
        return line_set_has(&group->return_targets, number);
    size_t target = line->exit->target;
    return (target < line->first && layout->places[target].number == number) ||
           (group && line_set_has(&group->returns, number + 1));
}

static int free_number(const Layout *layout, const PackedLine *line, int number) {
    while (number < LAST_LINE && collides(layout, line, number))
        number++;
    return number;
}

static void start_file(Cursor *cursor) {
    Layout *layout = cursor->layout;
    PackedLine link = {.file = cursor->file++, .number = LAST_LINE};
    link.text = arena_format(layout->arena, "FILE %d; GOTO 1", cursor->file);
    if (cursor->falls_through)
        array_push(layout->arena, &layout->lines, link);
    cursor->number = 1;
}

static void note_exit(Layout *layout, const PackedLine *line) {
    CallGroup *group = group_of(layout, line);
    if (line->exit->kind != PHRASE_RETURN && line->exit->target > line->first)
        line_set_add(&layout->places[line->exit->target].sources, line->number);
    if (!group)
        return;
    if (line->exit->kind == PHRASE_RETURN)
        line_set_add(&group->returns, line->number);
    else if (line->number < LAST_LINE)
        line_set_add(&group->return_targets, line->number + 1);
    if (group->file >= 0 && group->file != line->file && !group->spans_files &&
        layout->style.file_stack)
        group->spans_files = layout->has_changed = true;
    group->file = line->file;
}

/* If every number collides, the line is put past the last file, which reports a full disk. */
static void place_line(Cursor *cursor, PackedLine line) {
    Layout *layout = cursor->layout;
    if (layout->style.aligns_sections && line.end > line.first &&
        layout->phrases->items[line.first].starts_section)
        cursor->number = (cursor->number + SECTION_STEP - 1) / SECTION_STEP * SECTION_STEP;
    if (free_number(layout, &line, cursor->number) >= LAST_LINE)
        start_file(cursor);
    line.number = free_number(layout, &line, cursor->number);
    if (line.number == LAST_LINE && cursor->file < DISK_FILES)
        cursor->file = DISK_FILES;
    line.file = cursor->file;
    cursor->number = line.number + 1;
    for (size_t index = line.first; index < line.end; index++) {
        PhrasePlace *place = &layout->places[index];
        layout->has_changed |= place->file != line.file || place->number != line.number;
        place->file = line.file;
        place->number = line.number;
    }
    if (line.exit)
        note_exit(layout, &line);
    if (line.statements > 0)
        cursor->falls_through = line.may_fall_through;
    array_push(layout->arena, &layout->lines, line);
}

static void mark_far_jumps(Layout *layout) {
    array_each (line, &layout->lines) {
        if (!line->exit || line->exit->kind == PHRASE_RETURN)
            continue;
        PhrasePlace *place = place_of(layout, line->exit);
        if (!place->is_far && place->file != layout->places[line->exit->target].file)
            place->is_far = layout->has_changed = true;
    }
}

static void run_round(Layout *layout, const StringList *heading) {
    Cursor cursor = {.layout = layout, .falls_through = true};
    layout->lines.count = 0;
    layout->has_changed = false;
    for (size_t index = 0; index < layout->phrases->count; index++) {
        PhrasePlace *place = &layout->places[index];
        place->sources = (LineSet){0};
        *place->group = (CallGroup){.file = -1, .spans_files = place->group->spans_files};
    }
    array_each (remark, heading)
        place_line(&cursor, (PackedLine){.text = arena_format(layout->arena, "REM %s", *remark)});
    for (size_t index = 0; index < layout->phrases->count;) {
        const Phrase *phrase = &layout->phrases->items[index];
        if (phrase->kind == PHRASE_REMARK && !phrase->is_target && !layout->style.has_remarks) {
            index++;
            continue;
        }
        PackedLine line = line_fill(layout, index);
        cursor.falls_through |= phrase->is_target && phrase->kind == PHRASE_REMARK;
        place_line(&cursor, line);
        index = line.end;
    }
    mark_far_jumps(layout);
}

Layout layout_make(const TinyWriter *writer, const StringList *heading, LayoutStyle style) {
    Layout layout = {.arena = writer->arena,
                     .device = writer->translation->options.target,
                     .style = style,
                     .phrases = &writer->phrases,
                     .places = arena_new_many(writer->arena, PhrasePlace, writer->phrases.count)};
    find_groups(&layout);
    /* Stop once the program overflows; a full disk takes a second round to number every jump. */
    int last_file = style.file_stack ? DISK_FILES - 1 : 0, rounds_beyond = 0;
    do {
        run_round(&layout, heading);
        bool is_beyond = layout.lines.count > 0 && array_last(&layout.lines).file > last_file;
        rounds_beyond = is_beyond ? rounds_beyond + 1 : 0;
    } while (layout.has_changed && rounds_beyond < (style.file_stack ? 2 : 1));
    return layout;
}
