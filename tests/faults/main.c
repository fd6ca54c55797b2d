/*
 * plant-faults DIALECT TARGET SEED COUNT < PROGRAM: ports a program, plants COUNT faults of each
 * kind in the port, one at a time, and prints as JSON what became of them. See planted_faults.py.
 */
#include "program/file.h"
#include "tests/faults/oracle.h"
#include "tests/faults/plant.h"
#include "translate/port.h"
#include "translate/verify.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    Rules *rules;
    const TranslationResult *port;
    Oracle *oracle;
    uint64_t random;
    json_t *faults;
} Experiment;

static void try_fault(Arena *arena, Experiment *experiment, FaultKind kind) {
    const TranslationResult *port = experiment->port;
    ReadOptions read = {.rules = experiment->rules, .device = port->target};
    Program *mutant = frontend_read(arena, port->output, &read, &(Diagnostics){.arena = arena});
    Fault fault = fault_plant(mutant, kind, &experiment->random);
    if (!fault.change)
        return;
    const char *title = arena_format(arena, "line %u: %s", span_line(fault.span), fault.change);
    if (json_object_get(experiment->faults, title))
        return;
    const char *change = oracle_find_change(arena, experiment->oracle, mutant);
    const char *verdict = change ? verdict_name(port_compare(arena, port, mutant).verdict) : NULL;
    json_object_set_new(experiment->faults, title,
                        json_pack("{ss ss? ss?}", "kind", fault_kind_name(kind), "change", change,
                                  "verdict", verdict));
}

/* An object with a member for each fault, named by its place and what was done there. */
static json_t *try_faults(Arena *arena, Rules *rules, const TranslationResult *port, uint64_t seed,
                          long count) {
    Experiment experiment = {rules, port, oracle_new(arena, port->result.program, seed), seed,
                             json_object()};
    for (FaultKind kind = 0; kind < FAULT_KIND_COUNT; kind++) {
        for (long index = 0; index < count; index++) {
            Arena *scratch = arena_create();
            try_fault(scratch, &experiment, kind);
            arena_destroy(scratch);
        }
    }
    return experiment.faults;
}

static bool run(Arena *arena, char **words) {
    Rules *rules = rules_new(arena);
    Policy policy = {0};
    PortOptions options = {.read = {.rules = rules, .dialect = words[1]},
                           .policy = &policy,
                           .translate = {.rules = rules, .target = rules_device(rules, words[2])},
                           .output_path = "port",
                           .verifies = true};
    Text text;
    const char *error = NULL;
    if (!options.translate.target || !file_read(arena, &basport_system_host, "-", &text, &error))
        return false;
    TranslationResult port =
        port_program(arena, source_from_text(arena, "source", text.bytes), &options);
    json_t *faults = port.status == STATUS_INCOMPLETE
                         ? json_object()
                         : try_faults(arena, rules, &port, strtoull(words[3], NULL, 10),
                                      strtol(words[4], NULL, 10));
    json_t *report = json_pack("{ss ss ss? so}", "status", status_name(port.status), "verdict",
                               verdict_name(port.comparison.verdict), "port",
                               port.output ? port.output->text : NULL, "faults", faults);
    bool is_written = json_dumpf(report, stdout, 0) == 0;
    json_decref(report);
    return is_written;
}

int main(int count, char **words) {
    Arena *arena = arena_create();
    bool has_run = count == 5 && run(arena, words);
    if (!has_run)
        fputs("usage: plant-faults DIALECT TARGET SEED COUNT < PROGRAM\n", stderr);
    arena_destroy(arena);
    return has_run ? 0 : 2;
}
