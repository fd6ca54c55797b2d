/* What a fix changes, as a unified diff that `patch -p1` and `git apply` take. */
#pragma once

#include "program/source.h"

void report_diff(Text *text, const Source *before, const Source *after);
