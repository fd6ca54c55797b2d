/*
 * Emitters print the lowered model. Each folder here is a dialect, whose emitter.c defines
 * `const Emitter DIALECT_emitter`; the build lists them.
 *
 * The passes have run, so the program holds only what the target's dialect file says it has:
 * operations of its arithmetic type and operators, variables of its types, statements of its kinds,
 * fixed pins of the target device, and quantities that depend on no clock. An emitter chooses legal
 * names, works round its target's quirks, and leaves a TODO for whatever it cannot express.
 */
#pragma once

#include "translate/core/translation.h"

typedef struct Emitter {
    const char *dialect;
    void (*emit)(Translation *translation); /* fills `lines` */
} Emitter;
