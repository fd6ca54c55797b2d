/*
 * The built-in files. A `check` of a small program spends more time in Jansson than anywhere else
 * unless it parses little, so a table is only outlined, and each row is parsed when it is wanted.
 * The tests hold every built-in file against its schema, so nothing here checks one again.
 */
#include "rules/store.h"

#include "rules/embedded.h"
#include "rules/value.h"

#include <string.h>

Rules *rules_new(Arena *arena) {
    Rules *rules = arena_new(arena, Rules);
    rules->arena = arena;
    return rules;
}

const json_t *store_file(Rules *rules, const char *folder, const char *name) {
    const char *path = arena_format(rules->arena, "rules/%s/%s.json", folder, name);
    const json_t *json = map_get(&rules->files, path);
    if (!json && (json = value_built_in(rules->arena, path)))
        map_put(rules->arena, &rules->files, path, json);
    return json;
}

StringList store_file_names(Rules *rules, const char *folder) {
    const char *prefix = arena_format(rules->arena, "rules/%s/", folder);
    StringList names = {0};
    for (size_t index = 0; index < embedded_file_count; index++) {
        if (!string_starts_with(embedded_files[index].path, prefix))
            continue;
        const char *name = embedded_files[index].path + strlen(prefix);
        array_push(rules->arena, &names,
                   arena_slice(rules->arena, name, strlen(name) - strlen(".json")));
    }
    return names;
}

static void gather_rows(Arena *arena, Table *table, const EmbeddedFile *file, Excerpt object) {
    MemberList members = outline_members(arena, object);
    array_each (member, &members) {
        if (!member->key)
            continue;
        TableRow *row = arena_new(arena, TableRow);
        *row = (TableRow){.path = file->path, .text = member->value};
        map_put(arena, &table->rows, member->key, row);
        array_push(arena, &table->names, member->key);
    }
}

/* Outlines each file of a group once, for all of its tables. */
static Map *group_tables(Rules *rules, const char *prefix) {
    Arena *arena = rules->arena;
    Map *tables = map_get(&rules->groups, prefix);
    if (tables)
        return tables;
    tables = arena_new(arena, Map);
    map_put(arena, &rules->groups, arena_copy(arena, prefix), tables);

    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (!string_starts_with(file->path, prefix))
            continue;
        MemberList members =
            outline_members(arena, (Excerpt){file->text, file->text + file->length});
        array_each (member, &members) {
            if (!map_get(tables, member->key))
                map_put(arena, tables, member->key, arena_new(arena, Table));
            gather_rows(arena, map_get(tables, member->key), file, member->value);
        }
    }
    return tables;
}

const Table *store_table(Rules *rules, const char *prefix, const char *key) {
    static const Table empty;
    const Table *table = map_get(group_tables(rules, prefix), key);
    return table ? table : &empty;
}

TableRow *store_row(Rules *rules, const Table *table, const char *name) {
    TableRow *row = map_get(&table->rows, name);
    if (row && !row->cache.json) {
        size_t length = (size_t)(row->text.end - row->text.start);
        row->cache.json = value_parse(rules->arena, row->text.start, length);
        row->cache.arena = rules->arena;
    }
    return row;
}

const json_t *store_merge(Rules *rules, const json_t *base, const json_t *top) {
    if (!top)
        return base;
    if (!json_is_object(base) || !json_is_object(top))
        return top;
    json_t *merged = value_keep(rules->arena, json_copy((json_t *)base));
    const char *key;
    json_t *value;
    value_each_member(top, key, value) {
        if (json_is_null(value))
            json_object_del(merged, key);
        else
            json_object_set(merged, key,
                            (json_t *)store_merge(rules, json_object_get(base, key), value));
    }
    return merged;
}
