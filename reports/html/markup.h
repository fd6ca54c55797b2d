/* The parts of the page. Private to reports/html/. */
#pragma once

#include "translate/result.h"

/* Text as it can stand in an element or a quoted attribute. NULL gives "". */
const char *html_escape(Arena *arena, const char *text);

/* Source and result side by side. */
void html_listings(Text *page, const TranslationResult *port);

/* What the pins of both programs do on one input; nothing for a port that was not run. */
void html_timelines(Text *page, const TranslationResult *port);

extern const char html_style[], html_script[];
