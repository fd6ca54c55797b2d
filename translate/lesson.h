/* Ports the programs in a Markdown lesson, and keeps every other byte of it. */
#pragma once

#include "translate/result.h"

/* A block that cannot be read stays as it is, and makes the lesson incomplete. */
TranslationResult port_lesson(Arena *arena, const Source *source, const PortOptions *options);
