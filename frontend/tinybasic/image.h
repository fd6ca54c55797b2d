/* Intel HEX images of the EEPROM. These are the `unpack` and `pack` of frontend/frontend.h. */
#pragma once

#include "program/source.h"

Source *image_unpack(Arena *arena, const Source *image, const char **error);

/* Writes every file from 0 to the last in use in full, so that no old line survives on the chip. */
char *image_pack(Arena *arena, const Source *listing, const char **error);
