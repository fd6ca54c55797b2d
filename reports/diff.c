/* Fixes change little, so after a difference the diff resumes at the nearest equal lines. */
#include "reports/diff.h"

#include <string.h>

enum { CONTEXT = 3, FARTHEST_MATCH = 40 };

typedef struct {
    const char *bytes;
    size_t length; /* with its line end */
} Line;
typedef ARRAY(Line) LineList;

typedef struct {
    char sign; /* ' ', '-' or '+' */
    Line line;
    size_t old_before, new_before; /* lines of each file before this one */
} Row;
typedef ARRAY(Row) RowList;

/* Of the saved bytes, so that the diff applies; but of the text for UTF-16, which no tool patches.
 */
static LineList lines_of(Arena *arena, const Source *source) {
    bool is_wide = memchr(source->saved, '\0', source->saved_length) != NULL;
    const char *bytes = is_wide ? source->text : source->saved;
    const char *end = bytes + (is_wide ? source->length : source->saved_length);
    LineList lines = {0};
    while (bytes < end) {
        const char *newline = memchr(bytes, '\n', (size_t)(end - bytes));
        size_t length = (size_t)((newline ? newline + 1 : end) - bytes);
        array_push(arena, &lines, (Line){bytes, length});
        bytes += length;
    }
    return lines;
}

static bool agree(const LineList *old, size_t old_at, const LineList *new, size_t new_at) {
    if (old_at >= old->count || new_at >= new->count)
        return old_at == old->count && new_at == new->count;
    Line first = old->items[old_at];
    Line second = new->items[new_at];
    return first.length == second.length && memcmp(first.bytes, second.bytes, first.length) == 0;
}

static RowList align(Arena *arena, const LineList *old, const LineList *new) {
    RowList rows = {0};
    size_t old_at = 0;
    size_t new_at = 0;
    while (old_at < old->count || new_at < new->count) {
        size_t removed = old_at < old->count;
        size_t added = new_at < new->count;
        bool is_found = false;
        for (size_t distance = 0; distance <= FARTHEST_MATCH && !is_found; distance++)
            for (size_t share = 0; share <= distance && !is_found; share++)
                if ((is_found = agree(old, old_at + share, new, new_at + distance - share))) {
                    removed = share;
                    added = distance - share;
                }
        if (removed + added == 0) {
            array_push(arena, &rows, (Row){' ', old->items[old_at], old_at, new_at});
            old_at++;
            new_at++;
        }
        for (; removed > 0; removed--, old_at++)
            array_push(arena, &rows, (Row){'-', old->items[old_at], old_at, new_at});
        for (; added > 0; added--, new_at++)
            array_push(arena, &rows, (Row){'+', new->items[new_at], old_at, new_at});
    }
    return rows;
}

static void add_hunk(Text *text, const Row *rows, size_t count) {
    size_t old_count = 0;
    size_t new_count = 0;
    for (size_t index = 0; index < count; index++) {
        old_count += rows[index].sign != '+';
        new_count += rows[index].sign != '-';
    }
    text_format(text, "@@ -%zu,%zu +%zu,%zu @@\n", rows->old_before + (old_count > 0), old_count,
                rows->new_before + (new_count > 0), new_count);
    for (const Row *row = rows; row < rows + count; row++) {
        text_add_byte(text, row->sign);
        text_add_bytes(text, row->line.bytes, row->line.length);
        if (row->line.bytes[row->line.length - 1] != '\n')
            text_add(text, "\n\\ No newline at end of file\n");
    }
}

void report_diff(Text *text, const Source *before, const Source *after) {
    LineList old = lines_of(text->arena, before);
    LineList new = lines_of(text->arena, after);
    RowList rows = align(text->arena, &old, &new);
    const char *end_of_name = strchr(before->path, ' ') ? "\t" : "";
    text_format(text, "--- a/%s%s\n+++ b/%s%s\n", before->path, end_of_name, after->path,
                end_of_name);
    for (size_t index = 0; index < rows.count; index++) {
        if (rows.items[index].sign == ' ')
            continue;
        size_t first = index > CONTEXT ? index - CONTEXT : 0;
        size_t last_change = index;
        for (; index < rows.count && index <= last_change + 2 * CONTEXT; index++)
            if (rows.items[index].sign != ' ')
                last_change = index;
        size_t end = last_change + CONTEXT < rows.count ? last_change + CONTEXT + 1 : rows.count;
        add_hunk(text, rows.items + first, end - first);
        index = end - 1;
    }
}
