#include "program/map.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct MapEntry {
    const void *key;
    const void *value;
    uint64_t hash;
} MapEntry;

static uint64_t hash_string(const char *key) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (; *key; key++)
        hash = (hash ^ (unsigned char)*key) * 0x100000001B3U;
    return hash ^ hash >> 32;
}

static uint64_t hash_pointer(const void *key) {
    uint64_t hash = (uint64_t)(uintptr_t)key * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

/* The entry that holds the key, or the free one where it belongs. */
static MapEntry *find(const Map *map, const void *key, uint64_t hash, bool is_string) {
    for (size_t slot = hash;; slot++) {
        MapEntry *entry = &map->entries[slot & (map->capacity - 1)];
        if (!entry->key || entry->key == key)
            return entry;
        if (is_string && entry->hash == hash && strcmp(entry->key, key) == 0)
            return entry;
    }
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 16;
    map->entries = arena_new_many(arena, MapEntry, map->capacity);
    for (size_t slot = 0; slot < old.capacity; slot++)
        if (old.entries[slot].key)
            *find(map, old.entries[slot].key, old.entries[slot].hash, false) = old.entries[slot];
}

static void put(Arena *arena, Map *map, MapEntry wanted, bool is_string) {
    if (map->count * 3 >= map->capacity * 2)
        grow(arena, map);
    MapEntry *entry = find(map, wanted.key, wanted.hash, is_string);
    map->count += !entry->key;
    *entry = wanted;
}

void *map_get(const Map *map, const char *key) {
    return map->count ? (void *)find(map, key, hash_string(key), true)->value : NULL;
}

void map_put(Arena *arena, Map *map, const char *key, const void *value) {
    put(arena, map, (MapEntry){key, value, hash_string(key)}, true);
}

void *map_get_pointer(const Map *map, const void *key) {
    return map->count ? (void *)find(map, key, hash_pointer(key), false)->value : NULL;
}

void map_put_pointer(Arena *arena, Map *map, const void *key, const void *value) {
    put(arena, map, (MapEntry){key, value, hash_pointer(key)}, false);
}
