#include "library/running.h"

#include "program/units.h"
#include "reports/text.h"
#include "simulator/stimulus_reader.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

static void print_finding(Session *session, const Diagnostic *finding) {
    Text text = text_start(session->arena);
    report_finding_text(&text, finding, session->colours_messages);
    sink_write(session->messages, text);
}

void running_report(Session *session, Span span, Severity severity, const char *rule,
                    const char *message) {
    if (span.source)
        print_finding(session, &(Diagnostic){.rule = rule, severity, span, message});
    else
        session_complain(session, "%s", message);
}

static void print_errors(Session *session, const Settings *settings, Diagnostics *diagnostics) {
    policy_apply(&settings->policy, settings->read.rules, diagnostics);
    array_each (finding, &diagnostics->list)
        if ((*finding)->severity == SEVERITY_ERROR)
            print_finding(session, *finding);
}

ExitStatus running_load(Session *session, BasportFile file, Program **program) {
    Settings *settings = arena_new(session->arena, Settings);
    const char *error = NULL;
    const Source *source = session_load(session, session->arena, file, settings, &error);
    return source ? running_read(session, source, settings, program)
                  : session_complain(session, "%s", error);
}

ExitStatus running_read(Session *session, const Source *source, const Settings *settings,
                        Program **program) {
    Diagnostics diagnostics = {.arena = session->arena};
    *program = frontend_read(session->arena, source, &settings->read, &diagnostics);
    if (!*program)
        return session_complain(session, "%s: %s", source->path, diagnostics.refusal);
    print_errors(session, settings, &diagnostics);
    if (!(*program)->has_gaps)
        return EXIT_DONE;
    session_complain(session, "%s: not run, since some of it could not be read", source->path);
    return EXIT_FOUND;
}

static bool read_seed(StimulusReader *reader, const char *text) {
    char *end;
    errno = 0;
    reader->stimulus.seed = strtoull(text, &end, 10);
    return (isdigit((unsigned char)*text) && !*end && !errno) ||
           stimulus_refuse(reader, "--seed takes a whole number, not '%s'", text);
}

bool running_stimulus(Session *session, const Program *program, Stimulus *stimulus) {
    StimulusReader reader = stimulus_reader_start(session->arena, program);
    StringList files = arguments_values(&session->arguments, "--stimulus");
    StringList settings = arguments_values(&session->arguments, "--set");
    const char *seed = arguments_value(&session->arguments, "--seed");
    bool is_read = true;
    array_each (path, &files)
        is_read = is_read && stimulus_read_file(&reader, &session->host, *path);
    array_each (setting, &settings)
        is_read = is_read && stimulus_read_setting(&reader, *setting);
    if (!is_read || (seed && !read_seed(&reader, seed))) {
        session_complain(session, "%s", reader.error);
        return false;
    }
    *stimulus = reader.stimulus;
    stimulus_sort(stimulus);
    return true;
}

bool running_time_limit(Session *session, Time *time) {
    const char *text = arguments_value(&session->arguments, "--for");
    int64_t microseconds;
    if (!text)
        return true;
    if (!units_parse_time(text, &microseconds) || microseconds <= 0 ||
        microseconds >= NEVER / 2 / MICROSECOND) {
        session_complain(session, "--for takes a time such as 2s, in us, ms, s, min or h, not '%s'",
                         text);
        return false;
    }
    *time = microseconds * MICROSECOND;
    return true;
}
