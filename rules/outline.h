/*
 * Finds the members of a JSON object without parsing them, so that one row of a large table can be
 * parsed alone, and so that a fault found in a parsed value can be traced back to its line.
 * Malformed text gives fewer members, never a crash.
 */
#pragma once

#include "program/array.h"

typedef struct {
    const char *start, *end;
} Excerpt;

typedef struct {
    const char *key; /* as written, with its escapes; NULL in an array */
    const char *start;
    Excerpt value;
} Member;
typedef ARRAY(Member) MemberList;

/* Of the object or the array that the excerpt holds; none for any other value. */
MemberList outline_members(Arena *arena, Excerpt excerpt);
