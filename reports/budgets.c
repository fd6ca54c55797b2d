#include "reports/budgets.h"

#include "analyzer/budgets.h"
#include "program/units.h"
#include "program/walk.h"
#include "reports/text.h"

#include <inttypes.h>
#include <math.h>

enum { BAR_WIDTH = 24, NEARLY_FULL_PERCENT = 85 };

static void add_bar(Text *text, const Resource *resource, bool in_colour) {
    int64_t percent = resource->used * 100 / resource->limit;
    int64_t filled = (resource->used * BAR_WIDTH + resource->limit - 1) / resource->limit;
    bool is_over = resource->used > resource->limit;
    size_t cells = is_over ? BAR_WIDTH : filled < 0 ? 0 : (size_t)filled;
    if (in_colour)
        text_add(text, is_over                          ? "\033[31m"
                       : percent >= NEARLY_FULL_PERCENT ? "\033[33m"
                                                        : "\033[32m");
    text_repeat(text, "█", cells);
    text_add(text, in_colour ? "\033[0m" : "");
    text_repeat(text, "░", BAR_WIDTH - cells);
    text_format(text, " %" PRId64 " of %" PRId64 " (%" PRId64 "%%)\n", resource->used,
                resource->limit, percent);
}

static void add_resource(Text *text, const Resource *resource, bool in_colour) {
    report_safely(text,
                  arena_format(text->arena, "  %-17s ", resource_title(text->arena, resource)));
    if (resource->limit > 0)
        add_bar(text, resource, in_colour);
    else
        text_format(text, "%" PRId64 "\n", resource->used);
}

static void add_statement(Text *text, Span span) {
    const char *written = span_text(text->arena, span);
    StringList lines = string_split(text->arena, written, "\n");
    text_format(text, "    line %-5u ", span_line(span));
    report_safely(text, lines.count ? lines.items[0] : "");
}

static void add_pins(Text *text, const Analysis *analysis) {
    PinBudgetList pins = budgets_pins(analysis);
    if (pins.count)
        text_format(text, "  pins\n    %-4s %-9s %-16s %s\n", "leg", "pin", "name", "uses");
    array_each (pin, &pins) {
        const char *row = arena_format(
            text->arena, "    %-4s %-9s %-16s %s",
            pin->pin->leg ? arena_format(text->arena, "%d", pin->pin->leg) : "-", pin->pin->name,
            pin->name ? pin->name : "-", string_list_prose(text->arena, &pin->uses, "and"));
        report_safely(text, row);
        text_add(text, "\n");
    }
}

static void add_loops(Text *text, const Analysis *analysis) {
    LoopBudgetList loops = budgets_loops(analysis);
    if (loops.count)
        text_add(text, "  loops, one pass\n");
    array_each (loop, &loops) {
        const char *shortest = units_time_text(text->arena, loop->shortest_us);
        const char *longest = units_time_text(text->arena, loop->longest_us);
        add_statement(text, loop->span);
        if (isinf(loop->longest_us))
            text_format(text, ": %s or more\n", shortest);
        else if (string_equals(shortest, longest))
            text_format(text, ": %s\n", shortest);
        else
            text_format(text, ": %s to %s\n", shortest, longest);
    }
}

void report_budgets(Text *text, const Inspection *inspection, bool in_colour) {
    const Analysis *analysis = inspection->analysis;
    if (!analysis)
        return;
    report_safely(text, inspection->path);
    text_add(text, " on ");
    report_safely(text, inspection->program->device->title);
    text_format(text, " at %s\n", units_frequency_text(text->arena, inspection->program->clock_hz));
    array_each (resource, &analysis->resources)
        add_resource(text, resource, in_colour);
    if (analysis->deepest_chain.count)
        text_add(text, "  deepest chain of calls\n");
    array_each (call, &analysis->deepest_chain) {
        add_statement(text, *call);
        text_add(text, "\n");
    }
    add_pins(text, analysis);
    add_loops(text, analysis);
}
