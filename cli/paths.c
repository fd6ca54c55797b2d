#include "cli/paths.h"

#include "frontend/detect.h"
#include "frontend/markdown.h"
#include "program/file.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { NO_PROGRAM, PERHAPS_A_PROGRAM, A_PROGRAM } Promise;

static Promise promise_of(Arena *arena, const char *path) {
    const char *extension = path_extension(arena, path);
    if (string_equals(extension, ".bas") || markdown_has_path(arena, path) ||
        detect_by_extension(arena, path))
        return A_PROGRAM;
    bool is_open =
        !*extension || string_equals(extension, ".txt") || string_equals(extension, ".hex");
    return is_open ? PERHAPS_A_PROGRAM : NO_PROGRAM;
}

static int compare_names(const void *first, const void *second) {
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

static void add_folder(Arena *arena, const char *root, const char *folder, const char *relative,
                       InputPathList *inputs) {
    DIR *listing = opendir(folder);
    if (!listing) {
        const char *error = arena_format(arena, "cannot read %s: %s", folder, strerror(errno));
        array_push(arena, inputs, (InputPath){folder, relative, true, error});
        return;
    }
    StringList names = {0};
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (entry->d_name[0] != '.' && !string_equals(entry->d_name, "-"))
            array_push(arena, &names, arena_copy(arena, entry->d_name));
    closedir(listing);
    array_sort(&names, compare_names);
    array_each (name, &names) {
        InputPath input = {.path = path_join(arena, folder, *name),
                           .relative = path_join(arena, relative, *name)};
        struct stat status;
        bool exists = lstat(input.path, &status) == 0;
        if (exists && S_ISLNK(status.st_mode) && !path_is_at_home(arena, root, input.path))
            input.error = arena_format(arena,
                                       "%s is a link that leads outside its repository or folder; "
                                       "name it to have it read",
                                       input.path);
        if (exists && S_ISDIR(status.st_mode))
            add_folder(arena, root, input.path, input.relative, inputs);
        else if (promise_of(arena, input.path) != NO_PROGRAM && !path_is_folder(input.path))
            array_push(arena, inputs, input);
    }
}

InputPathList paths_expand(Arena *arena, const StringList *operands) {
    InputPathList inputs = {0};
    array_each (operand, operands)
        if (!string_equals(*operand, "-") && path_is_folder(*operand))
            add_folder(arena, *operand, *operand, ".", &inputs);
        else
            array_push(arena, &inputs, (InputPath){*operand, path_name(*operand), true, NULL});
    return inputs;
}

bool paths_is_bystander(Session *session, Arena *arena, const InputPath *input) {
    Settings settings;
    const char *error = NULL;
    if (!session_settings(session, arena, input->path, &settings, &error))
        return false;
    if (settings.is_excluded)
        return true;
    if (input->is_named || promise_of(arena, input->path) == A_PROGRAM)
        return false;
    if (input->error)
        return true;
    const Source *source = source_load(arena, input->path, settings.read.encoding, &error);
    return !source || !detect_is_program(arena, source);
}
