/*
 * Resolves the program for each part in turn. The best parts are those with the fewest errors, and
 * among them those with the fewest signs of another part, such as a port name on one without ports.
 * A try is given up once it is worse than the best so far.
 */
#include "frontend/picaxe/infer.h"

#include "frontend/picaxe/resolve/resolve.h"
#include "frontend/picaxe/size.h"

static DeviceList parts_by_likelihood(Arena *arena, Rules *rules) {
    DeviceList all = rules_devices(rules, rules_dialect(rules, "picaxe")), ordered = {0};
    StringList tags = picaxe_compiler(rules, NULL)->likeliest_parts;
    Map listed = {0};
    for (size_t rank = 0; rank <= tags.count; rank++) {
        array_each (device, &all) {
            if (!(*device)->is_built_in || map_get_pointer(&listed, *device) ||
                (rank < tags.count && !device_has_tag(*device, tags.items[rank])))
                continue;
            map_put_pointer(arena, &listed, *device, *device);
            array_push(arena, &ordered, *device);
        }
    }
    return ordered;
}

static size_t count_overflows(const PicaxeProgram *program) {
    return (size_t)(picaxe_call_count(program) > program->device->limits.gosub_count) +
           !picaxe_fits(program);
}

static PicaxeFit try_part(const Source *source, const ReadOptions *options, const Tokens *tokens,
                          const Device *device, PicaxeFit best) {
    Arena *arena = arena_create();
    Diagnostics diagnostics = {.arena = arena};
    PicaxeTrial trial = {.best = best};
    if (tokens->expansion->depends_on_part)
        tokens = picaxe_tokens(arena, options->rules,
                               picaxe_preprocess(arena, source, options, device, &diagnostics));
    const PicaxeProgram *program =
        picaxe_resolve(arena, tokens, options, device, &diagnostics, &trial);
    if (!picaxe_fit_is_worse(trial.fit, best))
        trial.fit.errors += count_overflows(program);
    arena_destroy(arena);
    return trial.fit;
}

DeviceList picaxe_fitting_parts(Arena *arena, const Source *source, const ReadOptions *options,
                                const Tokens *tokens) {
    DeviceList parts = parts_by_likelihood(arena, options->rules), fitting = {0};
    PicaxeFit best = {.errors = SIZE_MAX};
    array_each (device, &parts) {
        PicaxeFit fit = try_part(source, options, tokens, *device, best);
        if (picaxe_fit_is_worse(fit, best))
            continue;
        if (picaxe_fit_is_worse(best, fit))
            fitting.count = 0;
        best = fit;
        array_push(arena, &fitting, *device);
    }
    return fitting;
}
