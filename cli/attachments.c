#include "cli/attachments.h"

#include "cli/command.h"
#include "cli/files.h"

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
    char *translation = written ? absolute_path(arena, written) : "";
    map_put(arena, &attachments->ports, absolute_path(arena, source), translation);
    map_put(arena, &attachments->taken, translation, translation);
}

void attachments_note_links(Attachments *attachments, const char *lesson, const StringList *links) {
    Arena *arena = attachments->arena;
    const char *root = attachments->destination->source_folder;
    const char *folder = path_folder(arena, lesson), *path = path_join(arena, root, lesson);
    array_each (link, links) {
        const char *relative = normalise(arena, path_join(arena, folder, *link));
        array_push(arena, &attachments->list,
                   (Attachment){path, arena_copy(arena, *link), relative});
        char *original =
            relative ? path_resolve(arena, &basport_system_host, path_join(arena, root, relative))
                     : NULL;
        if (original)
            map_put(arena, &attachments->taken, original, original);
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

/* Why the copy must not go there, or NULL. The output folder may lie inside the source folder. */
static const char *target_obstacle(const Attachments *attachments, const char *to) {
    Arena *arena = attachments->arena;
    const Destination *destination = attachments->destination;
    const char *root = absolute_path(arena, destination->source_folder);
    const char *output = absolute_path(arena, destination->output);
    if (!path_within(output, to))
        return "a link would lead its copy out of the output folder";
    if (map_get(&attachments->taken, to) || destination_is_input(destination, arena, to) ||
        (path_within(root, to) && !path_within(root, output)))
        return "its copy would replace a source or a translation";
    return host_exists(to) && !host_is_regular_file(to) ? "its place is taken" : NULL;
}

static void report_broken(const Attachment *attachment, const char *reason) {
    complain("%s links to %s, which is not copied: %s", attachment->lesson, attachment->link,
             reason);
}

static bool copy(const Attachments *attachments, const Attachment *attachment) {
    Arena *arena = attachments->arena;
    const Destination *destination = attachments->destination;
    const char *path = path_join(arena, destination->output, attachment->relative);
    const char *to = absolute_path(arena, path);
    const char *from =
        absolute_path(arena, path_join(arena, destination->source_folder, attachment->relative));
    const char *port = map_get(&attachments->ports, from), *error = NULL;
    if (string_equals(port, to) || string_equals(from, to) ||
        (host_is_folder(from) && host_is_folder(to)))
        return true;
    const char *reason = !port   ? source_obstacle(attachments, from)
                         : *port ? arena_format(arena, "its translation is %s", path_name(port))
                                 : "it could not be translated";
    if (reason) {
        report_broken(attachment, reason);
        return true;
    }
    error = target_obstacle(attachments, to);
    if (!error && folder_make(arena, path_folder(arena, path), &error) &&
        file_copy(arena, from, path, &error))
        return true;
    report_broken(attachment, error);
    return false;
}

bool attachments_copy(Attachments *attachments) {
    Map seen = {0};
    bool is_done = true;
    array_each (attachment, &attachments->list) {
        if (!attachment->relative) {
            report_broken(attachment, "it lies outside the course");
        } else if (!map_get(&seen, attachment->relative)) {
            map_put(attachments->arena, &seen, attachment->relative, attachment);
            is_done &= copy(attachments, attachment);
        }
    }
    return is_done;
}
