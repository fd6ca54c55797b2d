/*
 * Two sets of equations, each swept until nothing changes: backward for the RETURNs that a line
 * leads to, then forward for the depth of the stack. Slot ANY_LINE of a file sums up its lines, so
 * that a computed jump costs no more than a plain one.
 */
#include "frontend/tinybasic/routes.h"

#include <string.h>

enum { ANY_LINE = FILE_LINES, NO_LINE };

struct Routes {
    TinyReader *reader;
    int most_depth;
    Returns returns[DISK_FILES][FILE_LINES + 1];
    int8_t levels[DISK_FILES][FILE_LINES + 1]; /* the depth plus one; 0 while unreached */
    bool has_changed;
};

/* One way out of a line. */
typedef struct {
    enum { EXIT_JUMP, EXIT_CALL, EXIT_RETURN, EXIT_RUN } kind;
    unsigned files;
    int line;
} Exit;

typedef void ExitVisitor(Routes *routes, int file, int number, Exit exit);

unsigned routes_files_after(const TinyStep *step, unsigned files) {
    int64_t file = 0;
    if (step->kind != STEP_FILE || !step->value)
        return files;
    return expression_is_constant(step->value, &file) ? 1U << (file & (DISK_FILES - 1)) : ALL_FILES;
}

static int line_after(int number, int distance) {
    return number + distance < FILE_LINES ? number + distance : NO_LINE;
}

static int target_of(const TinyStep *step) {
    int64_t target = 0;
    if (!expression_is_constant(step->value, &target))
        return ANY_LINE;
    return target >= 0 && target < FILE_LINES ? (int)target : NO_LINE;
}

static bool merge(Returns *into, const Returns *more) {
    Returns old = *into;
    into->files |= more->files;
    into->is_guess |= more->is_guess;
    for (size_t word = 0; word < COUNT_OF(into->lines.words); word++)
        into->lines.words[word] |= more->lines.words[word];
    return old.files != into->files || old.is_guess != into->is_guess ||
           memcmp(&old.lines, &into->lines, sizeof old.lines) != 0;
}

static Returns returns_at(const Routes *routes, unsigned files, int line) {
    Returns returns = {.is_guess = line == ANY_LINE};
    for (int file = 0; file < DISK_FILES && line != NO_LINE; file++)
        if (files >> file & 1)
            merge(&returns, &routes->returns[file][line]);
    return returns;
}

Returns routes_returns(const Routes *routes, const TinyLine *line, const TinyStep *step,
                       unsigned files) {
    int target = target_of(step);
    Returns returns = returns_at(routes, files, target);
    /* A call of its own line goes on with the rest of it, which that line's summary covers. */
    if (target == line->number || target == ANY_LINE)
        merge(&returns, &routes->returns[line->file][line->number]);
    return returns;
}

static void visit_call(Routes *routes, const TinyLine *line, const TinyStep *step, unsigned files,
                       ExitVisitor *visit) {
    Returns returns = routes_returns(routes, line, step, files);
    int next = line_after(line->number, 1);
    visit(routes, line->file, line->number, (Exit){EXIT_CALL, files, target_of(step)});
    visit(routes, line->file, line->number, (Exit){EXIT_JUMP, returns.files, next});
    if (line_set_has(&returns.lines, next))
        visit(routes, line->file, line->number,
              (Exit){EXIT_JUMP, returns.files, line_after(line->number, 2)});
    if (routes->levels[line->file][line->number] > routes->most_depth)
        visit(routes, line->file, line->number, (Exit){EXIT_JUMP, files, next});
}

static void each_exit(Routes *routes, int file, int number, ExitVisitor *visit) {
    const TinyLine *line = routes->reader->lines[file][number];
    Exit next_line = {EXIT_JUMP, 1U << file, line_after(number, 1)};
    for (size_t index = 0; line && index < line->steps.count; index++) {
        const TinyStep *step = line->steps.items[index];
        next_line.files = routes_files_after(step, next_line.files);
        bool jumps = step_is_jump(step);
        int target = jumps ? target_of(step) : NO_LINE;
        if (step->kind == STEP_TEST)
            visit(routes, file, number, next_line);
        else if (step->kind == STEP_GOTO && target != number)
            visit(routes, file, number, (Exit){EXIT_JUMP, next_line.files, target});
        else if (step->kind == STEP_GOSUB)
            visit_call(routes, line, step, next_line.files, visit);
        else if (step->kind == STEP_RETURN)
            visit(routes, file, number, (Exit){EXIT_RETURN, next_line.files, number});
        else if (step->kind == STEP_RUN)
            visit(routes, file, number, (Exit){EXIT_RUN, next_line.files, number == 0});
        if (jumps ? target != number && target != ANY_LINE : step_leaves_line(step))
            return;
    }
    visit(routes, file, number, next_line);
}

static void gather_returns(Routes *routes, int file, int number, Exit exit) {
    Returns found = {0};
    if (exit.kind == EXIT_JUMP)
        found = returns_at(routes, exit.files, exit.line);
    if (exit.kind == EXIT_RETURN) {
        found.files = exit.files;
        line_set_add(&found.lines, number);
    }
    routes->has_changed |= merge(&routes->returns[file][number], &found);
    merge(&routes->returns[file][ANY_LINE], &found);
}

static int level_of(const Routes *routes, int file, int number) {
    const int8_t *levels = routes->levels[file];
    return levels[number] > levels[ANY_LINE] ? levels[number] : levels[ANY_LINE];
}

static void spread_depth(Routes *routes, int file, int number, Exit exit) {
    int level = level_of(routes, file, number);
    if (level == 0 || exit.kind == EXIT_RETURN || exit.line == NO_LINE)
        return;
    routes->levels[file][number] = (int8_t)level;
    level =
        exit.kind == EXIT_RUN ? 1 : level + (exit.kind == EXIT_CALL && level <= routes->most_depth);
    for (int other = 0; other < DISK_FILES; other++) {
        if (!(exit.files >> other & 1) || routes->levels[other][exit.line] >= level)
            continue;
        routes->levels[other][exit.line] = (int8_t)level;
        routes->has_changed = true;
    }
}

static void sweep(Routes *routes, ExitVisitor *visit, bool backward) {
    for (int step = 0; step < FILE_LINES; step++)
        for (int file = 0; file < DISK_FILES; file++)
            if (routes->reader->files >> file & 1)
                each_exit(routes, file, backward ? FILE_LINES - 1 - step : step, visit);
}

Routes *routes_new(TinyReader *reader, int first_file) {
    Routes *routes = arena_new(reader->arena, Routes);
    routes->reader = reader;
    int64_t most_depth = reader->device->limits.gosub_depth;
    routes->most_depth = most_depth < INT8_MAX ? (int)most_depth : INT8_MAX - 1;
    routes->levels[first_file][1] = 1;
    do {
        routes->has_changed = false;
        sweep(routes, gather_returns, true);
        sweep(routes, spread_depth, false);
    } while (routes->has_changed);
    return routes;
}

int routes_depth(const Routes *routes, int file, int line) {
    return level_of(routes, file, line) - 1;
}
