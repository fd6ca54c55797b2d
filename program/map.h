/*
 * A hash table. A zeroed one is empty. Its keys are either all strings, which must outlive it, or
 * all pointers. It cannot be iterated, so no result depends on an address.
 */
#pragma once

#include "program/arena.h"

typedef struct {
    struct MapEntry *entries;
    size_t count, capacity;
} Map;

/* NULL where the key is missing. */
void *map_get(const Map *map, const char *key);
void map_put(Arena *arena, Map *map, const char *key, const void *value);

void *map_get_pointer(const Map *map, const void *key);
void map_put_pointer(Arena *arena, Map *map, const void *key, const void *value);
