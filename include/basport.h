/*
 * basport as a library: checks, translates, runs and compares programs. See docs/embedding.md.
 *
 * A call borrows its arguments until it returns, and gives a result that the caller owns. Calls
 * share no state, so several threads may make them at once.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Receives bytes and copies them. `add` gives false when it will take no more. */
typedef struct {
    void *context;
    bool (*add)(void *context, const char *bytes, size_t length);
} BasportSink;

/*
 * The only way in which the library reaches files. Any function may be NULL. Each gives NULL for
 * success, or else the cause of its failure, which must stay valid until the host's next call.
 * Paths have "/" between their names.
 */
typedef struct {
    void *context;

    /* Adds the file's bytes, in any number of pieces. */
    const char *(*read_file)(void *context, const char *path, BasportSink content);

    /* Adds the name of each entry, one to a call and in any order. */
    const char *(*list_folder)(void *context, const char *path, BasportSink names);

    /*
     * Adds the absolute path, with links followed, of something that exists. With it, a program may
     * include only from its repository or folder and from -I folders. Without it, a program may
     * include whatever `read_file` serves.
     */
    const char *(*resolve)(void *context, const char *path, BasportSink resolved);

    /* Sets the code point of each byte from 128 to 255 that a single-byte code page defines. */
    const char *(*decode)(void *context, const char *code_page, uint32_t characters[128]);
} BasportHost;

/* The operating system's files and code pages. The path "-" is standard input. */
extern const BasportHost basport_system_host;

/* A file's name and content. If `bytes` is NULL, the host reads the file. */
typedef struct {
    const char *path, *bytes;
    size_t length;
} BasportFile;

typedef struct BasportResult BasportResult;

/*
 * Each does what the command of its name does, and never gives NULL. `options` holds the words of a
 * command line and then NULL. `host` and `options` may themselves be NULL, for none.
 */
BasportResult *basport_check(const BasportHost *host, BasportFile file, const char *const *options);
BasportResult *basport_translate(const BasportHost *host, BasportFile file,
                                 const char *const *options);
BasportResult *basport_run(const BasportHost *host, BasportFile file, const char *const *options);
BasportResult *basport_compare(const BasportHost *host, BasportFile first, BasportFile second,
                               const char *const *options);

/* The command's exit status: 0 done, 1 something found, 2 a bad call or unreadable input. */
int basport_status(const BasportResult *result);

typedef enum {
    BASPORT_OUTPUT,   /* the findings, the translation, the console's bytes or the comparison */
    BASPORT_MESSAGES, /* what the command writes to standard error */
    BASPORT_JSON      /* the report; of a run with --trace, its events as JSON Lines */
} BasportPart;

/* The result owns the text, which ends with a NUL and may hold others. `length` may be NULL. */
const char *basport_text(const BasportResult *result, BasportPart part, size_t *length);

/* Frees a result and its texts. Takes NULL too. */
void basport_free(BasportResult *result);

#ifdef __cplusplus
}
#endif
