#include "program/array.h"

#include "program/text.h"

#include <stdlib.h>
#include <string.h>

void *array_grow(Arena *arena, const void *items, size_t count, size_t *capacity,
                 size_t item_size) {
    *capacity = count ? count * 2 : 2;
    void *grown = arena_allocate(arena, *capacity * item_size);
    if (count)
        memcpy(grown, items, count * item_size);
    return grown;
}

void array_sort_items(void *items, size_t count, size_t item_size,
                      int (*compare)(const void *, const void *)) {
    if (count > 1)
        qsort(items, count, item_size, compare);
}

static int compare_numbers(const void *first, const void *second) {
    int64_t one = *(const int64_t *)first, other = *(const int64_t *)second;
    return (one > other) - (one < other);
}

void numbers_sort_distinct(NumberList *numbers) {
    array_sort(numbers, compare_numbers);
    size_t kept = 0;
    array_each (number, numbers)
        if (!kept || numbers->items[kept - 1] != *number)
            numbers->items[kept++] = *number;
    numbers->count = kept;
}

StringList string_split(Arena *arena, const char *string, const char *separators) {
    StringList pieces = {0};
    while (*(string += strspn(string, separators))) {
        size_t length = strcspn(string, separators);
        array_push(arena, &pieces, arena_slice(arena, string, length));
        string += length;
    }
    return pieces;
}

bool string_list_has(const StringList *list, const char *string) {
    array_each (item, list)
        if (strcmp(*item, string) == 0)
            return true;
    return false;
}

char *string_list_prose(Arena *arena, const StringList *list, const char *conjunction) {
    Text text = text_start(arena);
    for (size_t index = 0; index < list->count; index++) {
        if (index > 0 && index + 1 == list->count)
            text_format(&text, " %s ", conjunction);
        else if (index > 0)
            text_add(&text, ", ");
        text_add(&text, list->items[index]);
    }
    return text.bytes;
}
