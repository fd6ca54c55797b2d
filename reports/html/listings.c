#include "reports/comparison.h"
#include "reports/html/markup.h"

static void add_line(Text *page, Span line, const LineFate *fate, bool gives_reason) {
    Arena *arena = page->arena;
    text_format(page, "<div class=\"line%s%s\" data-line=\"%u\"", fate->status ? " " : "",
                fate->status ? status_name(fate->status) : "", span_line(line));
    array_each (number, &fate->output)
        text_format(page, "%s%lld",
                    number == fate->output.items ? " tabindex=\"-1\" data-links=\"" : " ",
                    (long long)*number);
    text_format(page, "%s>%s", fate->output.count ? "\"" : "",
                html_escape(arena, span_text(arena, line)));
    if (gives_reason && fate->reasons.count)
        text_format(page, "<span class=\"reason\">%s</span>",
                    html_escape(arena, fate_reason(arena, fate)));
    text_add(page, "</div>\n");
}

static void add_listing(Text *page, const char *title, const Source *source, const LineFate *fates,
                        bool gives_reasons) {
    text_format(page, "<section><h3>%s</h3><div class=\"listing\">\n", title);
    for (uint32_t line = 1; line <= source_line_count(source); line++)
        add_line(page, source_line(source, line), &fates[line], gives_reasons);
    text_add(page, "</div></section>\n");
}

/* For each line of the result, the source lines that it comes from and the worst of them. */
static LineFate *reverse_fates(Arena *arena, const TranslationResult *port) {
    uint32_t count = source_line_count(port->output);
    LineFate *fates = arena_new_many(arena, LineFate, count + 1);
    for (uint32_t line = 1; line <= source_line_count(port->listing); line++) {
        array_each (number, &port->lines[line].output) {
            if (*number > count)
                continue;
            LineFate *fate = &fates[*number];
            array_push(arena, &fate->output, line);
            if (port->lines[line].status > fate->status)
                fate->status = port->lines[line].status;
        }
    }
    return fates;
}

void html_listings(Text *page, const TranslationResult *port) {
    text_add(page, "<div class=\"pair\">\n");
    add_listing(page, "Source", port->listing, port->lines, true);
    if (port->output)
        add_listing(page, "Result", port->output, reverse_fates(page->arena, port), false);
    text_add(page, "</div>\n");
}
