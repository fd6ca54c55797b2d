#include "cli/destination.h"

#include "cli/files.h"
#include "frontend/markdown.h"

#include <string.h>

static void drop_earlier_results(Arena *arena, const char *source, const char *output,
                                 InputPathList *inputs) {
    const char *folder = absolute_path(arena, output);
    if (path_within(folder, absolute_path(arena, source)) || host_is_same_file(source, output))
        return;
    size_t kept = 0;
    array_each (input, inputs)
        if (!path_within(folder, absolute_path(arena, input->path)))
            inputs->items[kept++] = *input;
    inputs->count = kept;
}

bool destination_start(Destination *destination, Session *session, InputPathList *inputs,
                       const char **error) {
    Arena *arena = session->arena;
    const char *source = session->arguments.operands.items[0];
    const char *output = arguments_value(&session->arguments, "--output");
    bool is_piped = string_equals(source, "-"), reads_folder = !is_piped && host_is_folder(source);
    output = string_equals(output, "-") ? NULL : output;
    *destination = (Destination){.output = output,
                                 .source_folder = reads_folder && output ? source : NULL,
                                 .is_folder = output && (reads_folder || host_is_folder(output) ||
                                                         string_ends_with(output, "/")),
                                 .is_in_place = arguments_has(&session->arguments, "--in-place")};
    if (destination->is_in_place && (output || is_piped))
        *error = "--in-place replaces a file, so it goes with neither -o nor standard input";
    else if (reads_folder && !output && !destination->is_in_place)
        *error = "a folder needs -o FOLDER for its translations, or --in-place";
    else if (reads_folder && output && host_exists(output) && !host_is_folder(output))
        *error =
            arena_format(arena, "%s is a file, and a folder's translations need a folder", output);
    else if (destination->source_folder)
        drop_earlier_results(arena, source, output, inputs);
    array_each (input, inputs)
        map_put(arena, &destination->inputs, absolute_path(arena, input->path), input);
    return !*error;
}

/* A lesson keeps its extension; a program gets the one that its new dialect goes by. */
static const char *with_extension(Arena *arena, const char *path, const Device *target) {
    const char *wanted = target->dialect->facts.extension;
    const char *present = path_extension(arena, path);
    wanted = wanted ? wanted : ".bas";
    if (markdown_has_path(arena, path) || string_equals(present, wanted))
        return path;
    return arena_format(arena, "%.*s%s", (int)(strlen(path) - strlen(present)), path, wanted);
}

const char *destination_path(const Destination *destination, Arena *arena, const InputPath *input,
                             const Device *target) {
    if (destination->is_in_place)
        return with_extension(arena, input->path, target);
    if (!destination->is_folder)
        return destination->output;
    return with_extension(arena, path_join(arena, destination->output, input->relative), target);
}

bool destination_is_input(const Destination *destination, Arena *arena, const char *path) {
    return map_get(&destination->inputs, absolute_path(arena, path)) != NULL;
}

/* Why an input must not be replaced, or NULL. */
static const char *reason_to_keep(const Destination *destination, Arena *arena, const char *path,
                                  const TranslationResult *port) {
    bool is_own = host_is_same_file(path, port->source.path);
    if (!is_own && !destination_is_input(destination, arena, path))
        return NULL;
    if (!is_own)
        return arena_format(arena, "%s: its translation would replace %s, which is a source too",
                            port->source.path, path);
    if (!destination->is_in_place)
        return arena_format(arena, "%s: its translation would replace it; --in-place allows that",
                            path);
    if (port->status == STATUS_INCOMPLETE)
        return arena_format(arena, "%s: not replaced, as its translation is incomplete; use -o",
                            path);
    return NULL;
}

/* Whether the path promises a memory image that the target's dialect does not have. */
static bool names_foreign_image(Arena *arena, const char *path, const Dialect *dialect) {
    for (size_t index = 0; frontend_at(index); index++) {
        const FrontEnd *front_end = frontend_at(index);
        if (front_end->pack &&
            string_equals(path_extension(arena, path), front_end->image_extension))
            return !string_equals(front_end->dialect, dialect->name);
    }
    return false;
}

bool destination_write(const Destination *destination, Arena *arena, const char *path,
                       const TranslationResult *port, const char **error) {
    const Dialect *dialect = port->target->dialect;
    *error =
        names_foreign_image(arena, path, dialect)
            ? arena_format(arena, "cannot write %s: %s has no such images", path, dialect->title)
            : reason_to_keep(destination, arena, path, port);
    if (*error)
        return false;
    return (!destination->is_folder || folder_make(arena, path_folder(arena, path), error)) &&
           file_write(arena, path, port->output->saved, port->output->saved_length, error);
}
