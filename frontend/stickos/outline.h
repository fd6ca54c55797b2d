/*
 * A program cut into its subs, and what each needs from its callers.
 *
 * Scope is dynamic: a name that a sub does not declare means the newest one alive, which may be a
 * caller's local. `needs` lists the names for which that can happen.
 */
#pragma once

#include "frontend/stickos/listing.h"

/* Array elements, pins of arrays, inherited names and copied lines, over the whole program. */
enum { LIMIT_EXPANSION = 100000 };

typedef struct Sub {
    const ListingLine *head, *end; /* `sub` and `endsub`; NULL for the main program or a handler */
    LineList lines;                /* between them; the main program's include each sub's head */
    struct Sub *falls_into;        /* the next sub, where no `endsub` comes first */
    bool in_library;

    Map declared;                  /* name to the line of its first `dim`, or to `head` */
    Map watched;                   /* names in its `on` statements */
    ARRAY(Node *) needs;           /* a mention of each, here or in a sub that it calls */
    Map needed;                    /* the same, by name */
    ARRAY(struct SubCall) callers; /* each `gosub` to it from a sub */
} Sub;

typedef struct SubCall {
    Sub *caller;
    const ListingLine *line;
} SubCall;

typedef struct {
    Arena *arena;
    size_t name_length;
    Sub main;
    ARRAY(Sub *) subs;
    Map by_name; /* the first sub of each name */
    Map by_head;
} Outline;

/* Adds the program's lines, and then those of a library. */
void stickos_outline_add(Outline *outline, const LineList *lines, bool is_library);

/* Fills `needs`, once all lines are added. Gives how many it propagated, up to the limit. */
size_t stickos_outline_finish(Outline *outline);

/* The part of a variable's name that counts: its first characters, without `$`. */
const char *stickos_name_key(const Outline *outline, const Node *name);

bool stickos_is_variable_name(const Node *node);
