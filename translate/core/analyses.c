/* The passes ask for the analyses some dozens of times, so each set has an arena of its own. */
#include "analyzer/flow/flow.h"
#include "translate/core/context.h"

Flow *translation_flow(Translation *translation) {
    if (!translation->flow) {
        translation->flow_arena = arena_create();
        Program *view = arena_new(translation->flow_arena, Program);
        *view = *translation->program;
        view->arena = translation->flow_arena;
        translation->flow = flow_new(view);
    }
    return translation->flow;
}

void translation_forget_flow(Translation *translation) {
    if (translation->flow)
        arena_destroy(translation->flow_arena);
    translation->flow = NULL;
}
