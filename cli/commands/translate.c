#include "library/translate.h"
#include "cli/attachments.h"
#include "cli/batch.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "cli/files.h"
#include "frontend/markdown.h"
#include "frontend/markdown_links.h"
#include "reports/html/page.h"
#include "reports/port_json.h"

static const Flag flags[] = {
    {"--to", "TARGET", "the device or the dialect to translate to", NULL},
    {"--output", "PATH", "write to this file or folder, not to standard output", "-o"},
    {"--in-place", NULL, "replace each source with its translation", NULL},
    {"--pin", "SOURCE=TARGET", "put a pin of the program on this pin of the target", NULL},
    {"--strict", NULL, "fail on adapted lines too, and on a port that is not verified", NULL},
    {"--narrow", NULL, "assume that values fit the target's words, for a smaller program", NULL},
    {"--no-verify", NULL, "do not compare the result with the source in the simulator", NULL},
    {"--dump-after", "PASS", "print the model after this pass, in place of the port", NULL},
    {"--report", "FILE", "write a report: a page if it ends with .html, otherwise JSON", NULL},
    {"--jobs", "COUNT", "translate so many files at once; by default one a core", "-j"},
    {0},
};

typedef struct {
    Arena *arena;
    const Session *session;
    Destination destination;
    StringList reports;
    bool wants_json, wants_page, is_strict;

    /* Gathered as the results come in. */
    json_t *files;
    Page page;
    Attachments attachments;
    Map written; /* from each output's path to its source's */
    size_t counts[STATUS_INCOMPLETE + 1], file_count;
    bool fails;
    const char *trouble; /* the last one told */
} Porting;

typedef struct {
    Arena *arena;
    TranslationResult port;
    const char *path; /* to write; NULL for standard output */
    const char *trouble;
    Chapter chapter;
    const InputPath *input;
    StringList links; /* of a lesson that goes to another folder */
} Result;

static bool is_page(Arena *arena, const char *path) {
    const char *extension = path_extension(arena, path);
    return string_equals(extension, ".html") || string_equals(extension, ".htm");
}

static void *port_file(void *context, Session *session, Arena *arena, const InputPath *input) {
    const Porting *porting = context;
    Result *result = arena_new(arena, Result);
    PortOptions options = {0};
    const char *error = input->error;
    const Source *source =
        error ? NULL
              : translation_load(session, arena, (BasportFile){.path = input->path}, &options,
                                 &error);
    result->arena = arena;
    result->input = input;
    if (source) {
        result->path =
            destination_path(&porting->destination, arena, input, options.translate.target);
        options.output_path = result->path ? result->path : options.output_path;
        options.shares_pins |= !input->is_named;
        result->port = translation_make(arena, source, &options);
        if (porting->destination.source_folder && markdown_has_path(arena, source->path))
            result->links = markdown_links(arena, source);
        result->trouble = inspection_refusal(arena, &result->port.source);
    } else {
        result->port = port_start(
            arena, (Inspection){.path = input->path, .diagnostics.refusal = error}, NULL);
        result->trouble = error;
    }
    if (porting->wants_page)
        result->chapter = chapter_of(arena, &result->port);
    return result;
}

/* Gives the file that was written, if any. */
static const char *write_result(Porting *porting, Result *result) {
    const TranslationResult *port = &result->port;
    if (!port->output || result->trouble)
        return NULL;
    if (!result->path) {
        console_write(stdout, port->output->saved, port->output->saved_length);
        fflush(stdout);
        return NULL;
    }
    const char *rival = map_get(&porting->written, result->path);
    if (rival)
        result->trouble = arena_format(result->arena, "%s: not written, as %s holds the port of %s",
                                       port->source.path, result->path, rival);
    if (rival || !destination_write(&porting->destination, result->arena, result->path, port,
                                    &result->trouble))
        return NULL;
    map_put(porting->arena, &porting->written, arena_copy(porting->arena, result->path),
            arena_copy(porting->arena, port->source.path));
    return result->path;
}

static void take_result(void *context, void *delivered) {
    Porting *porting = context;
    Result *result = delivered;
    const TranslationResult *port = &result->port;
    const char *written = write_result(porting, result);
    attachments_note_port(&porting->attachments, result->input->path, written);
    if (written && result->links.count)
        attachments_note_links(&porting->attachments, result->input->relative, &result->links);
    console_write_coloured(stderr, translation_messages(porting->session, result->arena, port));
    if (result->trouble && !string_equals(porting->trouble, result->trouble)) {
        complain("%s", result->trouble);
        porting->trouble = arena_copy(porting->arena, result->trouble);
    }
    if (porting->wants_json)
        json_array_append_new(porting->files, report_json_port(result->arena, port, written));
    if (porting->wants_page)
        page_add(&porting->page, &result->chapter);
    porting->file_count++;
    porting->counts[result->trouble ? STATUS_INCOMPLETE : port->status]++;
    porting->fails |= translation_fails(port, porting->is_strict);
}

static ExitStatus conclude(Porting *porting) {
    Arena *arena = porting->arena;
    const size_t *counts = porting->counts;
    const char *error = NULL;
    if (!porting->file_count)
        return complain("there is no program to translate in %s",
                        porting->session->arguments.operands.items[0]);
    bool is_all_copied = attachments_copy(&porting->attachments);
    if (porting->file_count > 1)
        console_print(stderr, "%zu files: %zu exact, %zu adapted, %zu incomplete.\n",
                      porting->file_count, counts[STATUS_EXACT], counts[STATUS_ADAPTED],
                      counts[STATUS_INCOMPLETE]);
    array_each (path, &porting->reports) {
        Text text = is_page(arena, *path)
                        ? page_text(&porting->page)
                        : report_json_text(arena, report_json(json_incref(porting->files)));
        if (string_equals(*path, "-"))
            console_write(stdout, text.bytes, text.length);
        else if (!file_write(arena, *path, text.bytes, text.length, &error))
            return complain("%s", error);
    }
    if (porting->trouble || !is_all_copied)
        return EXIT_TROUBLE;
    return porting->fails ? EXIT_FOUND : EXIT_DONE;
}

/* What is wrong with the call as a whole, or NULL. */
static const char *prepare(Porting *porting, Session *session, InputPathList *inputs) {
    Arena *arena = session->arena;
    const char *error = NULL;
    if (!destination_start(&porting->destination, session, inputs, &error))
        return error;
    const char *output = porting->destination.output;
    array_each (path, &porting->reports) {
        bool is_printed = string_equals(*path, "-");
        if (is_printed && !output && !porting->destination.is_in_place)
            return "--report - needs -o, as the program would go to standard output too";
        if (!is_printed &&
            (destination_is_input(&porting->destination, arena, *path) ||
             (output && string_equals(absolute_path(arena, output), absolute_path(arena, *path)))))
            return arena_format(arena, "the report %s would replace a program", *path);
        porting->wants_page |= is_page(arena, *path);
        porting->wants_json |= !is_page(arena, *path);
    }
    return NULL;
}

static ExitStatus run(Session *session) {
    const Arguments *arguments = &session->arguments;
    Porting porting = {.arena = session->arena,
                       .session = session,
                       .reports = arguments_values(arguments, "--report"),
                       .is_strict = arguments_has(arguments, "--strict"),
                       .files = json_array()};
    porting.page.arena = porting.arena;
    porting.attachments = (Attachments){porting.arena, .destination = &porting.destination};
    InputPathList inputs = paths_expand(session->arena, &arguments->operands);
    Batch batch = {"translating", &porting, port_file, take_result};
    const char *error = prepare(&porting, session, &inputs);
    ExitStatus status = !error && batch_run(&batch, session, &inputs, &error)
                            ? conclude(&porting)
                            : complain("%s", error);
    json_decref(porting.files);
    return status;
}

const Subcommand translate_command = {
    .name = "translate",
    .operands = "PATH",
    .summary = "Port a program, a folder of them or a Markdown lesson to another device",
    .flags = flags,
    .reads_programs = true,
    .fewest_operands = 1,
    .most_operands = 1,
    .run = run,
};
