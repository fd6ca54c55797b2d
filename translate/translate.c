/* The translator's pipeline. passes/passes.h says what each stage promises to the next. */
#include "translate/translate.h"

#include "translate/emit/emit.h"
#include "translate/passes/control/control.h"
#include "translate/passes/events/events.h"
#include "translate/passes/hardware/hardware.h"
#include "translate/passes/values/values.h"

#define ALWAYS NULL

typedef struct {
    const char *lack; /* the pass runs if the target's dialect file lists this */
    void (*run)(Translation *translation);
} Pass;

/* clang-format off */
static const Pass passes[] = {
    {"wide-integers", narrow_variables},
    {ALWAYS,        close_program},
    {ALWAYS,        unwrap_main},
    {ALWAYS,        prune},
    {ALWAYS,        mark_doubts},
    {ALWAYS,        limit_calls},
    {ALWAYS,        resolve_clocks},
    {"tasks",       interleave_tasks},
    {ALWAYS,        replace_restarts},
    {ALWAYS,        poll_handlers},
    {ALWAYS,        lower_hardware},

    {ALWAYS,        expand_tables},
    {"continue",    replace_continues},
    {ALWAYS,        lower_results},
    {"locals",      clear_locals},
    {"references",  bind_references},
    {"locals",      lower_frames},
    {ALWAYS,        lower_strings},
    {ALWAYS,        lower_storage},
    {ALWAYS,        convert_for_loops},
    {ALWAYS,        replace_escapes},
    {ALWAYS,        mark_recursion},
    {"goto",        structure_jumps},
    {ALWAYS,        structure_plain_jumps},
    {ALWAYS,        tidy},

    {ALWAYS,        lower_arithmetic},

    {"outer-break", replace_outer_breaks},
    {"break",       outline_loops},
    {"blocks",      flatten_blocks},
    {ALWAYS,        allocate_variables},
};
/* clang-format on */

#define ENTRY(dialect) extern const Emitter dialect##_emitter;
#include "emitters.inc"
#undef ENTRY

static const Emitter *emitter_for(const Dialect *dialect) {
    static const Emitter *const emitters[] = {
#define ENTRY(dialect) &dialect##_emitter,
#include "emitters.inc"
#undef ENTRY
        NULL,
    };
    const Emitter *const *emitter = emitters;
    while (*emitter && !string_equals((*emitter)->dialect, dialect->name))
        emitter++;
    return *emitter;
}

Translation *translate(Program *program, const TranslateOptions *options) {
    Translation *translation = arena_new(program->arena, Translation);
    translation->arena = program->arena;
    translation->options = *options;
    translation->source_device = program->device;
    translation->program = program;

    const Emitter *emitter = emitter_for(options->target->dialect);
    if (!emitter) {
        translation_remark(translation, (Span){0}, STATUS_INCOMPLETE, "basport cannot write %s",
                           options->target->dialect->title);
        return translation;
    }
    for (const Pass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        if (pass->lack && !target_lacks(translation, pass->lack))
            continue;
        pass->run(translation);
        translation_join_helpers(translation);
        translation_forget_flow(translation);
    }
    emitter->emit(translation);
    translation_forget_flow(translation);
    return translation;
}
