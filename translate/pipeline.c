/* The translator's pipeline. passes/passes.h says what each stage promises to the next. */
#include "translate/pipeline.h"

#include "translate/emit/emit.h"
#include "translate/passes/control/control.h"
#include "translate/passes/events/events.h"
#include "translate/passes/hardware/hardware.h"
#include "translate/passes/values/values.h"

#define ALWAYS FEATURE_COUNT

typedef struct {
    Feature lack; /* the pass runs if the target's dialect file lists this */
    void (*run)(Translation *translation);
} Pass;

/* clang-format off */
static const Pass passes[] = {
    {FEATURE_WIDE_INTEGERS, narrow_variables},
    {ALWAYS,        close_program},
    {ALWAYS,        unwrap_main},
    {ALWAYS,        prune},
    {ALWAYS,        mark_assumptions},
    {ALWAYS,        limit_calls},
    {ALWAYS,        resolve_clocks},
    {FEATURE_TASKS,       interleave_tasks},
    {ALWAYS,        replace_restarts},
    {ALWAYS,        poll_handlers},
    {ALWAYS,        lower_hardware},

    {ALWAYS,        expand_tables},
    {FEATURE_CONTINUE,    replace_continues},
    {ALWAYS,        lower_results},
    {FEATURE_LOCALS,      clear_locals},
    {FEATURE_REFERENCES,  bind_references},
    {FEATURE_LOCALS,      lower_frames},
    {ALWAYS,        lower_strings},
    {ALWAYS,        lower_storage},
    {ALWAYS,        convert_for_loops},
    {ALWAYS,        replace_escapes},
    {ALWAYS,        mark_recursion},
    {FEATURE_GOTO,        structure_jumps},
    {ALWAYS,        structure_plain_jumps},
    {ALWAYS,        tidy},

    {ALWAYS,        lower_arithmetic},

    {FEATURE_OUTER_BREAK, replace_outer_breaks},
    {FEATURE_BREAK,       outline_loops},
    {FEATURE_BLOCKS,      flatten_blocks},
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
    translation->dialect = options->target->dialect;
    translation->hardware = device_hardware(program->arena, options->target);

    const Emitter *emitter = emitter_for(options->target->dialect);
    if (!emitter) {
        translation_remark(translation, (Span){0}, STATUS_INCOMPLETE, "basport cannot write %s",
                           options->target->dialect->title);
        return translation;
    }
    for (const Pass *pass = passes; pass < passes + COUNT_OF(passes); pass++) {
        if (pass->lack != ALWAYS && !target_lacks(translation, pass->lack))
            continue;
        pass->run(translation);
        translation_join_helpers(translation);
        translation_forget_flow(translation);
    }
    emitter->emit(translation);
    translation_forget_flow(translation);
    return translation;
}
