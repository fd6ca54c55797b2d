/* A translation in the JSON report; reports/schemas/translation.json describes it. */
#pragma once

#include "reports/json.h"
#include "translate/port.h"

/* One entry of "files", as a new reference. `written` is the file that was written, or NULL. */
json_t *report_json_port(Arena *arena, const Port *port, const char *written);
