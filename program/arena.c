#include "program/arena.h"

#include <ctype.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 64 * 1024 };

typedef struct Chunk {
    struct Chunk *next;
    max_align_t bytes[];
} Chunk;

typedef struct Deferred {
    struct Deferred *next;
    void (*release)(void *resource);
    void *resource;
} Deferred;

struct Arena {
    Chunk *chunks;
    Deferred *deferred;
    char *free;
    size_t room, size;
};

/* The limits keep memory use within 1 GiB. If less is there, exits as for a limit passed. */
static void *allocate_or_exit(size_t size) {
    void *memory = calloc(1, size);
    if (!memory) {
        fputs("basport: out of memory\n", stderr);
        _Exit(2);
    }
    return memory;
}

Arena *arena_create(void) {
    return allocate_or_exit(sizeof(Arena));
}

void arena_destroy(Arena *arena) {
    if (!arena)
        return;
    for (Deferred *deferred = arena->deferred; deferred; deferred = deferred->next)
        deferred->release(deferred->resource);
    for (Chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    free(arena);
}

static char *add_chunk(Arena *arena, size_t size) {
    Chunk *chunk = allocate_or_exit(sizeof(Chunk) + size);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->size += size;
    return (char *)chunk->bytes;
}

/* Under AddressSanitizer each allocation stands alone, so that an overrun is seen. */
static size_t largest_shared_size(void) {
#ifdef BASPORT_SANITIZE
    return 0;
#else
    return CHUNK_SIZE / 4;
#endif
}

void *arena_allocate(Arena *arena, size_t size) {
    if (size == 0)
        size = 1;
    if (size > largest_shared_size())
        return add_chunk(arena, size);
    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size > arena->room) {
        arena->free = add_chunk(arena, CHUNK_SIZE);
        arena->room = CHUNK_SIZE;
    }
    char *memory = arena->free;
    arena->free += size;
    arena->room -= size;
    return memory;
}

size_t arena_size(const Arena *arena) {
    return arena->size;
}

void arena_defer(Arena *arena, void (*release)(void *resource), void *resource) {
    Deferred *deferred = arena_new(arena, Deferred);
    *deferred = (Deferred){arena->deferred, release, resource};
    arena->deferred = deferred;
}

char *arena_slice(Arena *arena, const char *bytes, size_t length) {
    char *copy = arena_allocate(arena, length + 1);
    if (length)
        memcpy(copy, bytes, length);
    return copy;
}

char *arena_copy(Arena *arena, const char *string) {
    return arena_slice(arena, string, strlen(string));
}

static char *copy_mapped(Arena *arena, const char *string, int (*map)(int)) {
    char *copy = arena_copy(arena, string);
    for (char *letter = copy; *letter; letter++)
        *letter = (char)map((unsigned char)*letter);
    return copy;
}

char *arena_lower(Arena *arena, const char *string) {
    return copy_mapped(arena, string, tolower);
}

char *arena_upper(Arena *arena, const char *string) {
    return copy_mapped(arena, string, toupper);
}

char *arena_format_list(Arena *arena, const char *format, va_list arguments) {
    char brief[256];
    va_list again;
    va_copy(again, arguments);
    int written = vsnprintf(brief, sizeof brief, format, arguments);
    size_t length = written < 0 ? 0 : (size_t)written;
    char *string = arena_allocate(arena, length + 1);
    if (length < sizeof brief)
        memcpy(string, brief, length);
    else
        vsnprintf(string, length + 1, format, again);
    va_end(again);
    return string;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return string;
}
