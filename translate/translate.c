/* The translator's pipeline. passes/passes.h says what each stage promises to the next. */
#include "translate/translate.h"

#include "translate/emit/emit.h"
#include "translate/passes/hardware/hardware.h"
#include "translate/passes/values/values.h"

#define ALWAYS NULL

typedef struct {
    const char *lack; /* the pass runs if the target's dialect file lists this */
    void (*run)(Translation *translation);
} Pass;

static const Pass passes[] = {
    {ALWAYS, resolve_clocks}, {ALWAYS, lower_hardware},   {ALWAYS, lower_strings},
    {ALWAYS, lower_storage},  {ALWAYS, lower_arithmetic}, {ALWAYS, allocate_variables},
};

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
    return translation;
}
