#include "program/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 48 };

static bool same_letter(char first, char second) {
    return tolower((unsigned char)first) == tolower((unsigned char)second);
}

static size_t least(size_t first, size_t second) {
    return first < second ? first : second;
}

/* Edits that turn one name into the other, where exchanging two neighbours is one edit. */
static size_t distance(const char *first, size_t rows, const char *second, size_t columns) {
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t row = 0; row <= rows; row++)
        for (size_t column = 0; column <= columns; column++) {
            size_t best = row + column;
            if (row > 0 && column > 0)
                best = least(least(cost[row - 1][column], cost[row][column - 1]) + 1,
                             cost[row - 1][column - 1] +
                                 !same_letter(first[row - 1], second[column - 1]));
            if (row > 1 && column > 1 && same_letter(first[row - 1], second[column - 2]) &&
                same_letter(first[row - 2], second[column - 1]))
                best = least(best, cost[row - 2][column - 2] + 1);
            cost[row][column] = best;
        }
    return cost[rows][columns];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t wanted = strlen(suggestion->wanted);
    size_t offered = strlen(candidate);
    size_t allowed = suggestion->best ? suggestion->distance : least(wanted / 3, 3);
    if (wanted > LONGEST_NAME || offered > LONGEST_NAME || wanted > offered + allowed ||
        offered > wanted + allowed || strcmp(candidate, suggestion->wanted) == 0)
        return;
    size_t found = distance(suggestion->wanted, wanted, candidate, offered);
    if (found < allowed || (found == allowed && !suggestion->best)) {
        suggestion->best = candidate;
        suggestion->distance = found;
    }
}

const char *suggestion_hint(Arena *arena, const Suggestion *suggestion) {
    return suggestion->best ? arena_format(arena, "; did you mean '%s'?", suggestion->best) : "";
}
