/* Checks that a model is well formed. The translator does so between its passes in tests. */
#pragma once

#include "program/model.h"

/* The first broken rule, such as "line 4: a goto has no label"; NULL if there is none. */
const char *model_validate(Arena *arena, const Program *program);
