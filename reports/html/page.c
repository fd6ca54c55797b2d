#include "reports/html/page.h"

#include "reports/html/markup.h"

void page_add(Page *page, const Chapter *chapter) {
    Arena *arena = page->arena;
    array_push(arena, &page->chapters,
               (Chapter){html_escape(arena, chapter->path), chapter->status,
                         html_escape(arena, chapter->summary), chapter->urgency,
                         arena_copy(arena, chapter->body), page->chapters.count + 1});
}

static int compare_chapters(const void *first, const void *second) {
    const Chapter *one = first, *other = second;
    if (one->urgency != other->urgency)
        return one->urgency > other->urgency ? -1 : 1;
    return (one->number > other->number) - (one->number < other->number);
}

static void add_index(Text *text, const Page *page) {
    text_add(text, "<table class=\"index\">\n<tr><th>Status<th>File<th>Outcome\n");
    array_each (chapter, &page->chapters)
        text_format(text,
                    "<tr><td><span class=\"badge %s\">%s</span>"
                    "<td><a href=\"#file-%zu\">%s</a><td>%s.\n",
                    chapter->status, chapter->status, chapter->number, chapter->path,
                    chapter->summary);
    text_add(text, "</table>\n");
}

Text page_text(Page *page) {
    Text text = text_start(page->arena);
    array_sort(&page->chapters, compare_chapters);
    text_format(&text,
                "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<title>Porting report</title>\n<style>\n%s</style>\n<h1>Porting report</h1>\n",
                html_style);
    if (page->chapters.count > 1)
        add_index(&text, page);
    array_each (chapter, &page->chapters) {
        text_format(&text,
                    "<article id=\"file-%zu\"><h2>%s <span class=\"badge %s\">%s</span></h2>\n"
                    "<p>%s.</p>\n",
                    chapter->number, chapter->path, chapter->status, chapter->status,
                    chapter->summary);
        text_add(&text, chapter->body);
        text_add(&text, "</article>\n");
    }
    text_format(&text,
                "<p class=\"faint\">Written by basport " BASPORT_VERSION ". Verification is "
                "testing in a simulator, not proof.</p>\n<script>\n%s</script>\n</html>\n",
                html_script);
    return text;
}
