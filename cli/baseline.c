#include "cli/baseline.h"

#include "cli/files.h"
#include "reports/json.h"
#include "rules/document.h"
#include "rules/value.h"

#include <string.h>

typedef struct {
    const char *rule, *text;
} Entry;

typedef struct {
    const char *path;
    ARRAY(Entry) entries;
} KnownFile;

struct Baseline {
    Arena *arena;
    const char *path, *folder;
    ARRAY(KnownFile *) files;
    Map by_path;
};

static KnownFile *file_at(Baseline *baseline, const char *path) {
    KnownFile *file = map_get(&baseline->by_path, path);
    if (!file) {
        file = arena_new(baseline->arena, KnownFile);
        file->path = path;
        array_push(baseline->arena, &baseline->files, file);
        map_put(baseline->arena, &baseline->by_path, path, file);
    }
    return file;
}

Baseline *baseline_read(Arena *arena, const char *path, bool may_be_new, const char **error) {
    Baseline *baseline = arena_new(arena, Baseline);
    *baseline = (Baseline){arena, path, absolute_path(arena, path_folder(arena, path)), {0}, {0}};
    if (!host_exists(path)) {
        *error =
            arena_format(arena, "there is no baseline %s; make it with --update-baseline", path);
        return may_be_new ? baseline : NULL;
    }
    Document document;
    if (!document_read(arena, &basport_system_host, path, "baseline", &document, error))
        return NULL;
    const json_t *findings = json_object_get(document.json, "findings");
    for (size_t index = 0; index < json_array_size(findings); index++) {
        const json_t *finding = json_array_get(findings, index);
        KnownFile *file = file_at(baseline, value_string(finding, "path"));
        array_push(arena, &file->entries,
                   (Entry){value_string(finding, "rule"), value_string(finding, "text")});
    }
    return baseline;
}

static const char *path_of(const Baseline *baseline, Arena *arena, const Inspection *inspection) {
    return path_relative(arena, baseline->folder, absolute_path(arena, inspection->path));
}

static Entry entry_for(Arena *arena, const Diagnostic *finding) {
    const char *line =
        span_text(arena, source_line(finding->span.source, span_line(finding->span)));
    StringList words = string_split(arena, line + strspn(line, " \t0123456789"), " \t");
    Text text = text_start(arena);
    array_each (word, &words)
        text_format(&text, "%s%s", text.length ? " " : "", *word);
    return (Entry){arena_copy(arena, finding->rule), text.bytes};
}

/* How many findings like this one are still to be excused. */
static size_t *allowance(Arena *arena, Map *allowances, Entry entry) {
    const char *key = arena_format(arena, "%s %s", entry.rule, entry.text);
    if (!map_get(allowances, key))
        map_put(arena, allowances, key, arena_new(arena, size_t));
    return map_get(allowances, key);
}

size_t baseline_filter(const Baseline *baseline, Arena *arena, Inspection *inspection) {
    const KnownFile *file = map_get(&baseline->by_path, path_of(baseline, arena, inspection));
    if (!file)
        return 0;
    Map allowances = {0};
    array_each (entry, &file->entries)
        ++*allowance(arena, &allowances, *entry);
    size_t kept = 0;
    size_t before = inspection->diagnostics.list.count;
    array_each (finding, &inspection->diagnostics.list) {
        size_t *left = allowance(arena, &allowances, entry_for(arena, *finding));
        if (*left > 0)
            --*left;
        else
            inspection->diagnostics.list.items[kept++] = *finding;
    }
    inspection->diagnostics.list.count = kept;
    return before - kept;
}

void baseline_record(Baseline *baseline, const Inspection *inspection) {
    Arena *arena = baseline->arena;
    KnownFile *file = file_at(baseline, path_of(baseline, arena, inspection));
    file->entries.count = 0;
    array_each (finding, &inspection->diagnostics.list)
        array_push(arena, &file->entries, entry_for(arena, *finding));
}

static int compare_files(const void *first, const void *second) {
    return strcmp((*(KnownFile *const *)first)->path, (*(KnownFile *const *)second)->path);
}

bool baseline_write(const Baseline *baseline, const char **error) {
    Arena *arena = baseline->arena;
    json_t *findings = json_array();
    array_sort(&baseline->files, compare_files);
    array_each (file, &baseline->files)
        array_each (entry, &(*file)->entries)
            json_array_append_new(
                findings, json_pack("{s:o, s:s, s:o}", "path", report_json_string((*file)->path),
                                    "rule", entry->rule, "text", report_json_string(entry->text)));
    Text text = report_json_text(arena, json_pack("{s:i, s:o}", "format", 1, "findings", findings));
    return file_write(arena, baseline->path, text.bytes, text.length, error);
}
