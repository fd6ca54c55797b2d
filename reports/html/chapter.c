/* One translation on the page: its verdict, findings, listings, wiring, budgets and timelines. */
#include "program/limits.h"
#include "program/walk.h"
#include "reports/comparison.h"
#include "reports/html/markup.h"
#include "reports/html/page.h"

static void add_findings(Text *page, const TranslationResult *port) {
    Arena *arena = page->arena;
    if (!port->source.diagnostics.list.count)
        return;
    text_add(page, "<h3>To look at</h3><table class=\"findings\">\n");
    array_each (item, &port->source.diagnostics.list) {
        const Diagnostic *finding = *item;
        const char *severity = severity_name(finding->severity);
        text_format(page,
                    "<tr><td>line %u<td><span class=\"badge %s\">%s</span>"
                    "<td>%s <span class=\"faint\">[%s]</span>\n",
                    span_line(span_outermost(finding->span)), severity, severity,
                    html_escape(arena, finding->message), html_escape(arena, finding->rule));
    }
    text_add(page, "</table>\n");
}

static void add_pin(Text *page, const Pin *pin) {
    text_format(page, "<td>%s", pin ? html_escape(page->arena, pin->name) : "none");
    if (pin && pin->leg)
        text_format(page, " <span class=\"faint\">leg %d</span>", pin->leg);
}

static void add_wiring(Text *page, const TranslationResult *port) {
    if (!port->wires.count)
        return;
    text_add(page, "<section><h3>Wiring</h3><table class=\"wiring\">\n"
                   "<tr><th>Was on<th>Is now on<th>Name<th>Use\n");
    array_each (wire, &port->wires) {
        text_add(page, "<tr>");
        add_pin(page, wire->source);
        add_pin(page, wire->target);
        text_format(page, "<td>%s<td>%s\n", html_escape(page->arena, wire->name),
                    html_escape(page->arena, wire->use));
    }
    text_add(page, "</table></section>\n");
}

static void add_resource(Text *page, const ResourceList *resources, const char *name) {
    const Resource *resource = resources_find(resources, name);
    text_add(page, "<td>");
    if (resource && resource->limit)
        text_format(page, "<meter value=\"%lld\" max=\"%lld\"></meter> %lld of %lld",
                    (long long)resource->used, (long long)resource->limit,
                    (long long)resource->used, (long long)resource->limit);
    else if (resource)
        text_format(page, "%lld", (long long)resource->used);
}

static void add_budgets(Text *page, const TranslationResult *port) {
    if (!port->source.analysis || !port->result.analysis)
        return;
    const ResourceList *sides[] = {&port->source.analysis->resources,
                                   &port->result.analysis->resources};
    text_add(page, "<section><h3>Budgets</h3><table class=\"budgets\">\n"
                   "<tr><th><th>Source<th>Result\n");
    for (size_t side = 0; side < 2; side++) {
        array_each (resource, sides[side]) {
            if (side && resources_find(sides[0], resource->name))
                continue;
            text_format(page, "<tr><td>%s", resource_title(page->arena, resource));
            add_resource(page, sides[0], resource->name);
            add_resource(page, sides[1], resource->name);
            text_add(page, "\n");
        }
    }
    text_add(page, "</table></section>\n");
}

static size_t count_lines(const TranslationResult *port, Status status) {
    size_t count = 0;
    for (uint32_t line = 1; port->listing && line <= source_line_count(port->listing); line++)
        count += port->lines[line].status == status;
    return count;
}

static const char *summary_of(Arena *arena, const TranslationResult *port) {
    size_t left = count_lines(port, STATUS_INCOMPLETE), adapted = count_lines(port, STATUS_ADAPTED);
    size_t prose = 0;
    if (port->source.diagnostics.refusal)
        return port->source.diagnostics.refusal;
    array_each (finding, &port->source.diagnostics.list)
        prose += string_equals((*finding)->rule, "stale-prose");
    Text text = text_start(arena);
    if (left)
        text_format(&text, "%zu line%s to finish by hand; ", left, plural(left));
    if (adapted)
        text_format(&text, "%zu line%s adapted; ", adapted, plural(adapted));
    if (prose)
        text_format(&text, "%zu place%s in the text to reword; ", prose, plural(prose));
    text_add(&text, verification_text(arena, &port->comparison));
    text.bytes[0] = arena_upper(arena, text.bytes)[0];
    return text.bytes;
}

/* The status weighs most, and then the number of findings. */
static size_t urgency_of(const TranslationResult *port) {
    size_t rank = 2 * (size_t)port->status + (port->comparison.verdict.result == VERDICT_DIFFERENT);
    return rank * (LIMIT_FINDINGS + 1) + port->source.diagnostics.list.count;
}

Chapter chapter_of(Arena *arena, const TranslationResult *port) {
    Text body = text_start(arena);
    const Program *program = port->source.program;
    if (port->target)
        text_format(&body, "<p class=\"faint\">%s to %s</p>\n",
                    program ? html_escape(arena, program->device->title) : "Ported",
                    html_escape(arena, port->target->title));
    add_findings(&body, port);
    if (port->listing)
        html_listings(&body, port);
    text_add(&body, "<div class=\"pair\">\n");
    add_wiring(&body, port);
    add_budgets(&body, port);
    text_add(&body, "</div>\n");
    html_timelines(&body, port);
    array_each (block, &port->blocks)
        html_timelines(&body, *block);
    return (Chapter){port->source.path, status_name(port->status), summary_of(arena, port),
                     urgency_of(port), .body = body.bytes};
}
