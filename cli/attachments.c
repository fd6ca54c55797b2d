#include "cli/attachments.h"

#include "cli/command.h"
#include "cli/files.h"

#include <string.h>

/* Takes out "." and ".." by their spelling, as a browser does. NULL if that leaves the folder. */
static const char *normalise(Arena *arena, const char *path) {
    StringList names = string_split(arena, path, "/");
    const char *kept = ".";
    array_each (name, &names) {
        bool goes_up = string_equals(*name, "..");
        if (goes_up && string_equals(kept, "."))
            return NULL;
        if (goes_up)
            kept = path_folder(arena, kept);
        else if (**name && !string_equals(*name, "."))
            kept = path_join(arena, kept, *name);
    }
    return kept;
}

void attachments_note_port(Attachments *attachments, const char *source, const char *written) {
    Arena *arena = attachments->arena;
    char *translation = written ? landing_path(arena, written) : "";
    map_put(arena, &attachments->ports, absolute_path(arena, source), translation);
}

void attachments_note_links(Attachments *attachments, const char *lesson, const StringList *links) {
    Arena *arena = attachments->arena;
    const char *root = attachments->destination->source_folder;
    const char *folder = path_folder(arena, lesson), *path = path_join(arena, root, lesson);
    array_each (link, links) {
        const char *relative = normalise(arena, path_join(arena, folder, *link));
        array_push(arena, &attachments->list,
                   (Attachment){path, arena_copy(arena, *link), .relative = relative});
    }
}

/* Why the file is not one to copy, or NULL. */
static const char *source_obstacle(const Attachments *attachments, const char *from) {
    Arena *arena = attachments->arena;
    const char *root = absolute_path(arena, attachments->destination->source_folder);
    if (!path_within(root, from) || !path_is_in_project(arena, &basport_system_host, root, from))
        return "it lies outside the course";
    if (!host_exists(from))
        return "it does not exist";
    return host_is_regular_file(from) ? NULL : "it is not a regular file";
}

typedef struct {
    const char *other; /* the file to compare with */
    const char *bytes;
    size_t length;
    bool is_equal;
} Comparing;

static bool compare_bytes(void *context, const char *bytes, size_t length) {
    Comparing *files = context;
    files->is_equal =
        length == files->length && (!length || memcmp(bytes, files->bytes, length) == 0);
    return false;
}

static bool compare_with_other(void *context, const char *bytes, size_t length) {
    Comparing *files = context;
    files->bytes = bytes;
    files->length = length;
    host_map_file(files->other, (Sink){files, compare_bytes});
    return false;
}

static bool have_same_bytes(const char *first, const char *second) {
    Comparing files = {.other = second};
    host_map_file(first, (Sink){&files, compare_with_other});
    return files.is_equal;
}

/* Why the copy must not go there, or NULL. The output folder may lie inside the source folder. */
static const char *target_obstacle(const Attachments *attachments, const char *from,
                                   const char *to) {
    Arena *arena = attachments->arena;
    const Destination *destination = attachments->destination;
    const char *output = landing_path(arena, destination->output);
    if (!path_within(output, to))
        return "a link would lead its copy out of the output folder";
    if (host_exists(to) && !host_is_regular_file(to))
        return "its place is taken";
    bool joins_sources =
        path_within(destination->home, to) && !path_within(destination->home, output);
    bool replaces_own_work = host_exists(to) &&
                             destination_is_among_sources(destination, arena, to) &&
                             !destination_holds_ports(destination) && !have_same_bytes(from, to);
    return joins_sources || replaces_own_work ? "its copy would replace a source" : NULL;
}

static void report_broken(const Attachment *attachment, const char *reason) {
    complain("%s links to %s, which is not copied: %s", attachment->lesson, attachment->link,
             reason);
}

static bool claim(const Attachments *attachments, Attachment *attachment) {
    Arena *arena = attachments->arena;
    Destination *destination = attachments->destination;
    const char *path = path_join(arena, destination->output, attachment->relative);
    const char *to = landing_path(arena, path);
    const char *from =
        absolute_path(arena, path_join(arena, destination->source_folder, attachment->relative));
    const char *port = map_get(&attachments->ports, from);
    attachment->folder = host_is_folder(from) ? path : NULL;
    if (attachment->folder || string_equals(port, to) || string_equals(from, to) ||
        (!port && host_exists(to) && file_is_same(arena, from, to)))
        return true;
    const char *reason = !port   ? source_obstacle(attachments, from)
                         : *port ? arena_format(arena, "its translation is %s", path_name(port))
                                 : "it could not be translated";
    if (reason) {
        report_broken(attachment, reason);
        return true;
    }
    attachment->copy = (Output){path, arena_format(arena, "the copy of %s", attachment->relative),
                                .original = from, .makes_folders = true};
    reason = target_obstacle(attachments, from, to);
    if (!reason)
        reason = plan_claim(&destination->plan, &attachment->copy);
    if (reason) {
        report_broken(attachment, reason);
        attachment->copy.path = NULL;
    }
    return !reason;
}

bool attachments_claim(Attachments *attachments) {
    Destination *destination = attachments->destination;
    array_each (attachment, &attachments->list) {
        const char *original =
            attachment->relative
                ? path_join(attachments->arena, destination->source_folder, attachment->relative)
                : NULL;
        if (original && host_is_regular_file(original))
            plan_add_source(&destination->plan, original);
    }
    Map seen = {0};
    bool is_done = true;
    array_each (attachment, &attachments->list) {
        if (!attachment->relative) {
            report_broken(attachment, "it lies outside the course");
        } else if (!map_get(&seen, attachment->relative)) {
            map_put(attachments->arena, &seen, attachment->relative, attachment);
            is_done &= claim(attachments, attachment);
        }
    }
    return is_done;
}

bool attachments_copy(Attachments *attachments) {
    bool is_done = true;
    array_each (attachment, &attachments->list) {
        const char *error = NULL;
        if (attachment->folder && !host_is_folder(attachment->folder))
            report_broken(attachment, "it is not a regular file");
        if (attachment->copy.path &&
            !plan_write(&attachments->destination->plan, &attachment->copy, &error)) {
            report_broken(attachment, error);
            is_done = false;
        }
    }
    return is_done;
}
