/* Resolved statements to the program model. */
#pragma once

#include "frontend/picaxe/resolved.h"

/* Fills in the program's body, variables, labels, tasks and names. */
void picaxe_lower(Program *program, const PicaxeProgram *resolved, Diagnostics *diagnostics);
