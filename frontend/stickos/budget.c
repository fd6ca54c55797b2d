/* Resource use: code size, and the variables and blocks along the deepest calls. */
#include "frontend/stickos/reader.h"

bool stickos_count_expansion(Reader *reader, size_t parts) {
    reader->expansion += parts;
    if (reader->expansion > LIMIT_EXPANSION)
        diagnostics_refuse(reader->diagnostics,
                           "its whole arrays, arrays of pins and kinds of call expand to more than "
                           "the limit of %d parts",
                           LIMIT_EXPANSION);
    return reader->expansion <= LIMIT_EXPANSION;
}

static void raise_peak(Usage *peak, int kind, int64_t amount, Span span) {
    if (amount > peak->amounts[kind]) {
        peak->amounts[kind] = amount;
        peak->spans[kind] = span;
    }
}

void stickos_add_usage(Reader *reader, UsageKind kind, int64_t amount) {
    Instance *instance = reader->instance;
    instance->now.amounts[kind] += amount;
    raise_peak(&instance->peak, (int)kind, instance->now.amounts[kind], reader->line->span);
}

static void add_call(Usage *peak, const CallSite *site) {
    const Usage *inner = &site->callee->peak;
    for (int kind = 0; kind < USAGE_COUNT; kind++)
        raise_peak(peak, kind, site->usage.amounts[kind] + inner->amounts[kind],
                   inner->spans[kind].source ? inner->spans[kind] : site->callee->statement->span);
}

/* Adds each callee's peak to its caller's. Counts recursion once, and stops at `depth`. */
static void measure(Instance *instance, int64_t depth) {
    if (instance->progress != UNMEASURED || depth == 0)
        return;
    instance->progress = MEASURING;
    array_each (site, &instance->calls) {
        measure(site->callee, depth - 1);
        if (site->callee->progress != MEASURING)
            add_call(&instance->peak, site);
    }
    instance->progress = MEASURED;
}

static void add_resource(Reader *reader, const char *name, int64_t used, int64_t limit, Span span) {
    array_push(reader->arena, &reader->program->resources, (Resource){name, used, limit, span});
}

static void add_code_size(Reader *reader) {
    int64_t size = 0, limit = reader->device->limits.program_bytes;
    Span last_begun = {0};
    array_each (line, &reader->listing->lines) {
        if (size <= limit)
            last_begun = (*line)->span;
        size += stickos_line_size(*line);
    }
    add_resource(reader, "program_bytes", size, limit, last_begun);
}

void stickos_add_resources(Reader *reader) {
    const Limits *limits = &reader->device->limits;
    measure(&reader->main, limits->gosub_depth);
    Usage peak = reader->main.peak;
    array_each (entry, &reader->handler_entries) {
        /* A handler may run at any call depth, but only the globals certainly exist. */
        measure(*entry, limits->gosub_depth);
        add_call(&peak, &(CallSite){*entry, reader->main.now});
    }
    add_code_size(reader);
    add_resource(reader, "variable_bytes", peak.amounts[USAGE_BYTES], limits->variable_bytes,
                 peak.spans[USAGE_BYTES]);
    add_resource(reader, "variable_count", peak.amounts[USAGE_VARIABLES], limits->variable_count,
                 peak.spans[USAGE_VARIABLES]);
    add_resource(reader, "nesting_depth", peak.amounts[USAGE_BLOCKS], limits->nesting_depth,
                 peak.spans[USAGE_BLOCKS]);
    if (reader->flash_bytes > 0)
        add_resource(reader, "flash_bytes", reader->flash_bytes, limits->flash_bytes,
                     reader->flash_span);
}
