#include "analyzer/repeats.h"

#include "program/map.h"
#include "program/text.h"

enum { MOST_PLACES = 10 };

void fold_repeats(Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    Map firsts = {0};
    size_t kept = 0;
    array_each (each, &diagnostics->list) {
        Diagnostic *finding = *each;
        bool may_fold = string_equals(finding->rule, "undefined-name") && !finding->fix_title;
        Diagnostic *first = may_fold ? map_get(&firsts, finding->message) : NULL;
        if (!first)
            diagnostics->list.items[kept++] = finding;
        if (first && first->related.count < MOST_PLACES)
            diagnostic_relate(arena, first, finding->span, "also used here");
        else if (!first && may_fold)
            map_put(arena, &firsts, finding->message, finding);
    }
    diagnostics->list.count = kept;
}
