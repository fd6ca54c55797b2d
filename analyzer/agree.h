/* Where a program names no part, keeps only the findings that hold on every part that it fits. */
#pragma once

#include "frontend/frontend.h"

/* `diagnostics` holds the findings for the program's own device, which is its first candidate. */
void agree_on_findings(const Program *program, const ReadOptions *options,
                       Diagnostics *diagnostics);
