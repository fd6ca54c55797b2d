/* The local files that a Markdown lesson refers to. */
#pragma once

#include "program/array.h"
#include "program/source.h"

/*
 * The relative paths in its links, pictures, link definitions and HTML attributes, unescaped and
 * without query or fragment. Code is passed over.
 */
StringList markdown_links(Arena *arena, const Source *lesson);
