/* Everything that translating a file means: check it, translate it, and verify the result. */
#pragma once

#include "translate/result.h"

TranslationResult port_program(Arena *arena, const Source *source, const PortOptions *options);
