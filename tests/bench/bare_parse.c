/* bare-parse DIALECT FILE: what tree-sitter alone does with a file; the benchmarks' yardstick. */
#include "frontend/frontend.h"
#include "frontend/syntax.h"
#include "program/file.h"

int main(int count, char **words) {
    Arena *arena = arena_create();
    const char *error = NULL;
    Text text;
    if (count != 3 || !frontend_named(words[1]) ||
        !file_read(arena, &basport_system_host, words[2], &text, &error))
        return 2;
    TSNode root =
        syntax_parse(arena, frontend_named(words[1])->language(), text.bytes, text.length);
    bool has_error = ts_node_has_error(root);
    arena_destroy(arena);
    return has_error;
}
