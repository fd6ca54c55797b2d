/* Tiny BASIC for TinyBasRO. reader.h describes the stages. */
#include "frontend/tinybasic/image.h"
#include "frontend/tinybasic/reader.h"
#include "frontend/typography.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const TSLanguage *tree_sitter_tinybasic(void);

static const char file_define[] = "FILE=";

static bool is_letter_alone(const char *text) {
    return *text == '@' || (isupper((unsigned char)text[0]) && !isalpha((unsigned char)text[1]));
}

static int recognise(const char *line) {
    static const char shared[] = "PRINT IF GOSUB RETURN END LET INPUT REM RUN LIST CLEAR";
    size_t digits = strspn(line, "0123456789");
    const char *rest = line + digits + strspn(line + digits, " \t");
    const char *keyword = storage_keyword_at(rest, strlen(rest));
    if (!keyword)
        return 0;
    const char *argument = rest + strlen(keyword) + strspn(rest + strlen(keyword), " \t");
    if (digits == 0)
        return string_equals(keyword, "FILE") && isdigit((unsigned char)*argument) ? 10 : 0;
    if (islower((unsigned char)rest[strlen(keyword)]) || *argument == '=')
        return 0;
    if (strtoul(line, NULL, 10) >= FILE_LINES)
        return 1;
    bool in_string_or_remark = string_equals(keyword, "REM") || strchr(rest, '"');
    if (!in_string_or_remark && (strchr(rest, '@') || strchr(rest, ';')))
        return 3;
    if (!strstr(shared, keyword) || (strstr(rest, "\\n\"") && *keyword == 'P'))
        return 3;
    return isupper((unsigned char)*rest) ? 3 : is_letter_alone(argument) ? 2 : 1;
}

/* A disk may hold a program in each file. `-D FILE=3` chooses; otherwise the first is read. */
static int first_file(TinyReader *reader, const ReadOptions *options) {
    int file = reader->files ? __builtin_ctz(reader->files) : 0;
    array_each (define, &options->defines) {
        if (!string_starts_with(*define, file_define))
            continue;
        char *end = NULL;
        unsigned long wanted = strtoul(*define + strlen(file_define), &end, 10);
        if (*end || wanted >= DISK_FILES || !(reader->files >> wanted & 1))
            diagnostics_refuse(reader->diagnostics, "-D %s names no file that has lines", *define);
        else
            file = (int)wanted;
    }
    return file;
}

static void count_resources(TinyReader *reader, unsigned files) {
    int64_t counts[DISK_FILES] = {0}, fullest = 0, total = 0;
    array_each (line, &reader->stored) {
        int64_t count = counts[(*line)->file] += files >> (*line)->file & 1;
        fullest = count > fullest ? count : fullest;
        total += files >> (*line)->file & 1;
    }
    ResourceList *resources = &reader->program->resources;
    array_push(reader->arena, resources,
               (Resource){.name = "program_bytes",
                          .used = total * LINE_BYTES,
                          .limit = reader->device->limits.program_bytes});
    array_push(reader->arena, resources,
               (Resource){.name = "lines_in_file", .used = fullest, .limit = FILE_LINES});
}

static Program *read_program(Arena *arena, const Source *source, const ReadOptions *options,
                             Diagnostics *diagnostics) {
    static const char *const comment_signs[] = {"rem", NULL};
    static const Lexicon lexicon = {comment_signs, .has_strings = true, .has_escapes = true};
    TinyReader *reader = arena_new(arena, TinyReader);
    reader->arena = arena;
    reader->source = source;
    reader->text = typography_fold(arena, source, &lexicon, diagnostics);
    reader->rules = options->rules;
    reader->device = frontend_device(options, "tinybasic");
    reader->diagnostics = diagnostics;
    reader->program = program_new(arena, source, reader->device, reader->device->clock_hz);
    reader->program->is_fragment = options->is_fragment;
    listing_read(reader,
                 syntax_parse(arena, tree_sitter_tinybasic(), reader->text, source->length));
    unsigned reached = link_program(reader, first_file(reader, options));
    count_resources(reader, reached);
    for (int file = 0; file < DISK_FILES; file++)
        if ((reader->files & ~reached) >> file & 1)
            array_push(arena, &reader->program->other_programs,
                       arena_format(arena, "%s%d", file_define, file));
    return diagnostics->refusal ? NULL : reader->program;
}

const FrontEnd tinybasic_front_end = {
    .dialect = "tinybasic",
    .language = tree_sitter_tinybasic,
    .recognise = recognise,
    .read = read_program,
    .image_extension = ".hex",
    .unpack = image_unpack,
    .pack = image_pack,
};
