#include "frontend/stickos/outline.h"

#include <string.h>

typedef struct {
    Sub *sub;
    Node *name;
} Mention;

typedef struct {
    Outline *outline;
    Sub *sub;
    const ListingLine *line;
    ARRAY(Mention) free; /* of names that their sub had not declared */
    Map local_somewhere;
} Scan;

const char *stickos_name_key(const Outline *outline, const Node *name) {
    size_t length = strcspn(name->text, "$");
    if (length > outline->name_length)
        length = outline->name_length;
    return name->text[length] ? arena_slice(outline->arena, name->text, length) : name->text;
}

bool stickos_is_variable_name(const Node *node) {
    return node_is(node, "name") || node_is(node, "string_name");
}

/* Cuts out the sub whose head is at `start`, and gives the index after it. It ends at the last
 * `endsub` before the next head, since an earlier one inside an `if` only returns. */
static size_t add_sub(Outline *outline, const LineList *lines, size_t start, bool is_library) {
    Sub *sub = arena_new(outline->arena, Sub);
    sub->head = lines->items[start];
    sub->in_library = is_library;
    size_t next = start + 1, end = 0;
    for (; next < lines->count && !node_is(lines->items[next]->statement, "sub"); next++)
        if (node_is(lines->items[next]->statement, "endsub"))
            end = next;
    sub->end = end ? lines->items[end] : NULL;
    for (size_t index = start + 1; index < (end ? end : next); index++)
        array_push(outline->arena, &sub->lines, lines->items[index]);

    Sub *previous = outline->subs.count ? array_last(&outline->subs) : NULL;
    if (previous && !previous->end && previous->in_library == is_library)
        previous->falls_into = sub;
    array_push(outline->arena, &outline->subs, sub);
    map_put_pointer(outline->arena, &outline->by_head, sub->head, sub);
    const char *name = sub->head->statement->first->text;
    if (!map_get(&outline->by_name, name))
        map_put(outline->arena, &outline->by_name, name, sub);
    return end ? end + 1 : next;
}

void stickos_outline_add(Outline *outline, const LineList *lines, bool is_library) {
    for (size_t index = 0; index < lines->count;) {
        ListingLine *line = lines->items[index];
        if (!is_library)
            array_push(outline->arena, &outline->main.lines, line);
        bool is_head = node_is(line->statement, "sub");
        index = is_head ? add_sub(outline, lines, index, is_library) : index + 1;
    }
}

static void scan_declared(Scan *scan, const Node *name) {
    Arena *arena = scan->outline->arena;
    const char *key = stickos_name_key(scan->outline, name);
    if (!map_get(&scan->sub->declared, key))
        map_put(arena, &scan->sub->declared, key, scan->line);
    map_put(arena, &scan->local_somewhere, key, name);
}

static void scan_node(Scan *scan, Node *node) {
    Arena *arena = scan->outline->arena;
    if (string_equals(node->field, "parameter")) {
        scan_declared(scan, node);
    } else if (stickos_is_variable_name(node)) {
        const char *key = stickos_name_key(scan->outline, node);
        if (!map_get(&scan->sub->declared, key))
            array_push(arena, &scan->free, (Mention){scan->sub, node});
        if (node_is(scan->line->statement, "on"))
            map_put(arena, &scan->sub->watched, key, node);
    } else if (node_is(node, "gosub")) {
        Sub *callee = map_get(&scan->outline->by_name, node->first->text);
        if (callee)
            array_push(arena, &callee->callers, (SubCall){scan->sub, scan->line});
    }
    bool declares = node_is(node, "declaration");
    for (Node *child = declares ? node->first->next : node->first; child; child = child->next)
        scan_node(scan, child);
    if (declares)
        scan_declared(scan, node->first);
}

static void scan_line(Scan *scan, const ListingLine *line) {
    scan->line = line;
    if (line->statement)
        scan_node(scan, line->statement);
}

/* Propagates a free name to every caller that has not declared it before the call. */
static void spread_need(Scan *scan, Mention mention) {
    Arena *arena = scan->outline->arena;
    const char *key = stickos_name_key(scan->outline, mention.name);
    if (!map_get(&scan->local_somewhere, key) || map_get(&mention.sub->needed, key))
        return;
    map_put(arena, &mention.sub->needed, key, mention.name);
    array_push(arena, &mention.sub->needs, mention.name);
    array_each (call, &mention.sub->callers) {
        const ListingLine *declared = map_get(&call->caller->declared, key);
        if (!declared || declared->number > call->line->number)
            array_push(arena, &scan->free, (Mention){call->caller, mention.name});
    }
}

size_t stickos_outline_finish(Outline *outline) {
    Scan scan = {.outline = outline};
    array_each (sub, &outline->subs) {
        scan.sub = *sub;
        scan_line(&scan, scan.sub->head);
        array_each (line, &scan.sub->lines) {
            scan_line(&scan, *line);
        }
        if (scan.sub->falls_into)
            array_push(outline->arena, &scan.sub->falls_into->callers,
                       (SubCall){scan.sub, scan.sub->falls_into->head});
    }
    size_t written = scan.free.count;
    for (size_t index = 0; index < scan.free.count && scan.free.count - written <= LIMIT_EXPANSION;
         index++)
        spread_need(&scan, scan.free.items[index]);
    return scan.free.count - written;
}
