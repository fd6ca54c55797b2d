#include "analyzer/fix.h"

#include <string.h>

enum { MOST_ROUNDS = 10 };

bool fix_applies(const Diagnostic *finding, const Source *source) {
    array_each (edit, &finding->fix)
        if (edit->span.source != source)
            return false;
    return finding->fix.count > 0;
}

/* Marks the bytes of the fix, unless it touches one that is marked: it then waits a round. */
static bool claim(const EditList *fix, char *is_claimed) {
    array_each (edit, fix)
        if (memchr(is_claimed + edit->span.start, true, edit->span.end - edit->span.start + 1))
            return false;
    array_each (edit, fix)
        memset(is_claimed + edit->span.start, true, edit->span.end - edit->span.start + 1);
    return true;
}

static size_t gather_edits(Arena *arena, const Inspection *inspection, EditList *edits) {
    char *is_claimed = arena_allocate(arena, inspection->source->length + 1);
    size_t count = 0;
    array_each (finding, &inspection->diagnostics.list) {
        if (!fix_applies(*finding, inspection->source) || !claim(&(*finding)->fix, is_claimed))
            continue;
        count++;
        array_each (edit, &(*finding)->fix)
            array_push(arena, edits, *edit);
    }
    return count;
}

Inspection fix_all(Arena *arena, Inspection inspection, const ReadOptions *options,
                   const Policy *policy, size_t *fix_count) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        EditList edits = {0};
        size_t count = gather_edits(arena, &inspection, &edits);
        if (count == 0)
            break;
        Text bytes = source_apply_edits(arena, inspection.source, &edits);
        const char *error = NULL;
        const Source *fixed = source_decode(arena, &options->host, inspection.source->path,
                                            bytes.bytes, bytes.length, options->encoding, &error);
        if (!fixed || string_equals(fixed->text, inspection.source->text))
            break;
        Inspection next = inspect(arena, fixed, options, policy);
        if (next.diagnostics.refusal)
            break;
        inspection = next;
        *fix_count += count;
    }
    return inspection;
}
