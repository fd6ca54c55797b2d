#include "rules/unused_files.h"

#include "program/file.h"
#include "program/limits.h"
#include "rules/store.h"
#include "rules/value.h"

#include <string.h>

/* A rule folder may be the top of a large project, so the search below it ends early. */
enum { MOST_ENTRIES_BELOW = 2000 };

typedef struct {
    Arena *arena;
    const Host *host;
    Map seen; /* folders, and the files that were read, by absolute path */
    StringList subfolders, messages;
} Search;

static bool is_first_visit(Search *search, const char *path) {
    const char *absolute = path_absolute(search->arena, search->host, path);
    if (map_get(&search->seen, absolute))
        return false;
    map_put(search->arena, &search->seen, absolute, absolute);
    return true;
}

static const char *first_mark(const Text *text) {
    return text->bytes + strspn(text->bytes, "\xEF\xBB\xBF \t\r\n");
}

static bool add_while_json(void *context, const char *bytes, size_t length) {
    Text *text = context;
    text_add_bytes(text, bytes, length);
    return *first_mark(text) == '{' && text->length < LIMIT_FILE_BYTES;
}

static bool has_any_key(const MemberList *members, const char *keys) {
    array_each (member, members)
        if (member->key && string_is_one_of(member->key, keys))
            return true;
    return false;
}

static bool looks_like_rules(const Host *host, const char *path) {
    /* A configuration names a device too, and may add pins and a clock. */
    const char *changes = string_equals_any_case(path_name(path), "basport.json")
                              ? "extends limits facts clocks"
                              : "extends limits facts clocks pins clock title tags";
    Arena *arena = arena_create();
    Text text = text_start(arena);
    if (host->read_file && !string_equals(path, "-"))
        host->read_file(host->context, path, (Sink){&text, add_while_json});
    MemberList members =
        outline_members(arena, (Excerpt){first_mark(&text), text.bytes + text.length});
    bool is_alike = has_any_key(&members, "checks family") ||
                    (has_any_key(&members, "device") && has_any_key(&members, changes));
    arena_destroy(arena);
    return is_alike;
}

static const char *why_unread(const char *name, bool is_below) {
    if (is_below)
        return "subfolders are not read; name its folder with --rules";
    if (*name == '.')
        return "its name starts with a dot";
    return string_equals_any_case(name, "basport.json") ? "that name is for a configuration"
                                                        : "its name does not end with .json";
}

/* Gives the number of entries that it looked at. */
static size_t search_folder(Search *search, const char *folder, size_t most, bool is_below) {
    Arena *arena = search->arena;
    const char *cause;
    StringList names = folder_list(arena, search->host, folder, NULL, most, &cause);
    array_each (name, &names) {
        const char *path = path_join(arena, folder, *name);
        if (!looks_like_rules(search->host, path)) {
            if (**name != '.')
                array_push(arena, &search->subfolders, path); /* a file will list as empty */
        } else if (is_first_visit(search, path)) {
            array_push(arena, &search->messages,
                       arena_format(arena, "%s looks like a rule file but is not read: %s", path,
                                    why_unread(*name, is_below)));
        }
    }
    return names.count;
}

/* Marks the files as read, and counts those in the folder. */
static size_t mark_read(Search *search, const DocumentList *files, const char *folder) {
    size_t count = 0;
    array_each (file, files)
        if (string_equals(file->path, path_join(search->arena, folder, path_name(file->path)))) {
            is_first_visit(search, file->path);
            count++;
        }
    return count;
}

static bool has_visible_entry(Search *search, const char *folder) {
    const char *cause;
    StringList names = folder_list(search->arena, search->host, folder, NULL, SIZE_MAX, &cause);
    array_each (name, &names)
        if (**name != '.')
            return true;
    return false;
}

static void search_families(Search *search, Rules *rules) {
    Map extended = {0};
    array_each (file, &rules->user_devices) {
        StringList parents = value_strings(search->arena, json_object_get(file->json, "extends"));
        array_each (parent, &parents)
            map_put(search->arena, &extended, *parent, file);
    }
    array_each (file, &rules->user_devices) {
        const char *family = value_string(file->json, "family");
        if (family && !store_file(rules, "devices", family) && !map_get(&extended, family))
            array_push(search->arena, &search->messages,
                       arena_format(search->arena,
                                    "%s has no effect: no device extends the family '%s'",
                                    file->path, family));
    }
}

StringList rules_unused_files(Rules *rules, const Host *host, const StringList *folders) {
    Search search = {.arena = rules->arena, .host = host};
    array_each (folder, folders) {
        is_first_visit(&search, *folder);
        size_t count = mark_read(&search, &rules->user_devices, *folder) +
                       mark_read(&search, &rules->user_checks, *folder);
        if (count == 0 && has_visible_entry(&search, *folder))
            array_push(
                search.arena, &search.messages,
                arena_format(search.arena, "the rule folder %s has no .json rule file", *folder));
    }
    array_each (folder, folders)
        search_folder(&search, *folder, SIZE_MAX, false);
    size_t entries = 0;
    for (size_t index = 0; index < search.subfolders.count && entries < MOST_ENTRIES_BELOW; index++)
        if (is_first_visit(&search, search.subfolders.items[index]))
            entries += search_folder(&search, search.subfolders.items[index],
                                     MOST_ENTRIES_BELOW - entries, true);
    search_families(&search, rules);
    return search.messages;
}
