/* Memory that is freed by lifetime: everything about one input lives in one arena. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(pattern, first) __attribute__((format(printf, pattern, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct Arena Arena;

Arena *arena_create(void);
void arena_destroy(Arena *arena);

/* Zeroed memory, never NULL. */
__attribute__((returns_nonnull)) void *arena_allocate(Arena *arena, size_t size);
#define arena_new(arena, Item) ((Item *)arena_allocate(arena, sizeof(Item)))
#define arena_new_many(arena, Item, count) ((Item *)arena_allocate(arena, sizeof(Item) * (count)))

/* The bytes that it holds, without those of deferred resources. */
size_t arena_size(const Arena *arena);

/* Calls `release(resource)` when the arena goes: for syntax trees, JSON values and the like. */
void arena_defer(Arena *arena, void (*release)(void *resource), void *resource);

/* Each returns a new string that ends with a NUL. */
char *arena_copy(Arena *arena, const char *string);
char *arena_slice(Arena *arena, const char *bytes, size_t length);
char *arena_lower(Arena *arena, const char *string);
char *arena_upper(Arena *arena, const char *string);
PRINTF_LIKE(2, 3) char *arena_format(Arena *arena, const char *format, ...);
PRINTF_LIKE(2, 0) char *arena_format_list(Arena *arena, const char *format, va_list arguments);
