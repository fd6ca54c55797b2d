#include "frontend/stickos/node.h"

#include "frontend/syntax.h"
#include "program/integer.h"

#include <ctype.h>

struct LineParser {
    Arena *arena;
    const char *text;
    TSParser *parser;
};

static void release_parser(void *parser) {
    ts_parser_delete(parser);
}

LineParser *stickos_parser_new(Arena *arena, const char *text) {
    LineParser *parser = arena_new(arena, LineParser);
    *parser = (LineParser){arena, text, ts_parser_new()};
    ts_parser_set_language(parser->parser, tree_sitter_stickos());
    arena_defer(arena, release_parser, parser->parser);
    return parser;
}

static Span span_within(Span line, TSNode node) {
    return span_of(line.source, line.start + ts_node_start_byte(node),
                   line.start + ts_node_end_byte(node));
}

/* NULL for punctuation and keywords that fill no field. */
static Node *copy_node(LineParser *parser, Span line, TSTreeCursor *cursor) {
    TSNode original = ts_tree_cursor_current_node(cursor);
    const char *field = ts_tree_cursor_current_field_name(cursor);
    if (!field && !ts_node_is_named(original))
        return NULL;
    Node *node = arena_new(parser->arena, Node);
    node->type = ts_node_type(original);
    node->field = field ? field : "";
    node->span = span_within(line, original);
    if (ts_tree_cursor_goto_first_child(cursor)) {
        Node **slot = &node->first;
        do {
            *slot = copy_node(parser, line, cursor);
            if (*slot)
                slot = &(*slot)->next;
        } while (ts_tree_cursor_goto_next_sibling(cursor));
        ts_tree_cursor_goto_parent(cursor);
    }
    if (!node->first)
        node->text = arena_slice(parser->arena, parser->text + node->span.start,
                                 node->span.end - node->span.start);
    return node;
}

Node *stickos_parse(LineParser *parser, Span line, Span *fault) {
    TSTree *tree = ts_parser_parse_string(parser->parser, NULL, parser->text + line.start,
                                          line.end - line.start);
    TSNode root = ts_tree_root_node(tree);
    Node *node = NULL;
    *fault = line;
    if (ts_node_has_error(root)) {
        TSNode error = syntax_first_error(root);
        if (!ts_node_is_null(error))
            *fault = span_within(line, error);
    } else {
        TSTreeCursor cursor = ts_tree_cursor_new(root);
        if (ts_tree_cursor_goto_first_child(&cursor))
            node = copy_node(parser, line, &cursor);
        ts_tree_cursor_delete(&cursor);
    }
    ts_tree_delete(tree);
    return node;
}

bool node_is(const Node *node, const char *type) {
    return node && node->type[0] == type[0] && string_equals(node->type, type);
}

Node *node_field(const Node *node, const char *field) {
    for (Node *child = node ? node->first : NULL; child; child = child->next)
        if (child->field[0] == field[0] && string_equals(child->field, field))
            return child;
    return NULL;
}

bool node_says(const Node *node, const char *field, const char *word) {
    const Node *child = node_field(node, field);
    return child && child->text && string_equals(child->text, word);
}

int64_t node_number(const Node *node) {
    const char *text = node->text;
    if (*text == '\'')
        return (unsigned char)text[1];
    bool is_negative = *text == '-', is_hex = string_starts_with(text, "0x");
    uint32_t value = 0;
    for (text += is_hex ? 2 : is_negative; *text; text++) {
        int digit = isdigit((unsigned char)*text) ? *text - '0' : *text - 'a' + 10;
        value = value * (is_hex ? 16 : 10) + (uint32_t)digit;
    }
    return type_wrap(TYPE_INT32, is_negative ? -(int64_t)value : value);
}

Node *node_unwrap(Node *node) {
    while (node_is(node, "parenthesized"))
        node = node->first;
    return node;
}
