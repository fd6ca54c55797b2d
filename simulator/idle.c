/*
 * Skips idle time. Now and then the state is saved, and for a while compared at every step. If it
 * comes round again, with no event and no reading of the clock between, the program will repeat
 * itself until something outside changes: so as many whole passes as fit before that are skipped.
 * Probes that find nothing grow rarer, so that a program at work loses little to them.
 */
#include "simulator/machine.h"

#include <string.h>

enum { SHORTEST_INTERVAL = 64, LONGEST_INTERVAL = 500000 };
enum { SHORTEST_PROBE = 48, LONGEST_PROBE = 2048, PROBE_SHARE = 32 };

static uint64_t mix(uint64_t hash, uint64_t value) {
    return (hash ^ value) * UINT64_C(0x9e3779b97f4a7c15) + 1;
}

/* The stacks, the clock and who is waiting for what. */
static uint64_t control_state(const Machine *machine) {
    uint64_t hash = mix((uint64_t)(machine->task - machine->tasks), machine->clock_hz);
    for (size_t index = 0; index < machine->task_count; index++) {
        const Task *task = &machine->tasks[index];
        hash = mix(hash, task == machine->task ? 0 : task->address);
        hash = mix(hash, task->wake > machine->now ? (uint64_t)task->wake : task->is_suspended);
        array_each (frame, &task->frames)
            hash = mix(hash, frame->return_address);
    }
    return hash;
}

void snapshot_take(Machine *machine, Snapshot *snapshot, uint32_t address) {
    if (!snapshot->memory.arena)
        snapshot->memory = text_start(machine->arena);
    text_truncate(&snapshot->memory, 0);
    text_add_bytes(&snapshot->memory, machine->memory.bytes, machine->memory.length);
    snapshot->address = address;
    snapshot->control = control_state(machine);
    snapshot->activity = machine->activity;
    snapshot->time = machine->now;
}

bool snapshot_matches(const Machine *machine, const Snapshot *snapshot, uint32_t address) {
    return snapshot->address == address && snapshot->activity == machine->activity &&
           snapshot->memory.length == machine->memory.length &&
           !memcmp(snapshot->memory.bytes, machine->memory.bytes, machine->memory.length) &&
           snapshot->control == control_state(machine);
}

static void skip_passes(Machine *machine) {
    Probe *probe = &machine->probe;
    Time period = machine->now - probe->snapshot.time, limit = machine->options.time_limit;
    Time wake = machine_next_wake(machine);
    if (machine->activity != probe->snapshot.activity)
        return;
    probe->awaits_key = probe->has_read_key && machine->until.needs_input;
    if (probe->awaits_key)
        return;
    if (wake >= NEVER && probe->polled) {
        machine->now = limit;
        machine_stop(machine, OUTCOME_WAITING, probe->polled);
    }
    if (wake > limit)
        wake = limit;
    if (period) /* stops short of the change, which a read in the last pass must not miss */
        machine->now += (wake - 1 - machine->now) / period * period;
    else if (!probe->polled || !machine->options.pace)
        machine_block(machine, wake);
}

int64_t idle_probe(Machine *machine) {
    Probe *probe = &machine->probe;
    uint32_t address = machine->task->address;
    if (!probe->remaining) {
        snapshot_take(machine, &probe->snapshot, address);
        probe->remaining = SHORTEST_PROBE + probe->interval / PROBE_SHARE;
        if (probe->remaining > LONGEST_PROBE)
            probe->remaining = LONGEST_PROBE;
        probe->clock_reads = machine->clock_reads;
        probe->polled = NULL;
        probe->has_read_key = false;
        return 1;
    }
    bool is_quiet =
        probe->clock_reads == machine->clock_reads && probe->snapshot.activity == machine->activity;
    if (is_quiet && snapshot_matches(machine, &probe->snapshot, address)) {
        skip_passes(machine);
        probe->interval = SHORTEST_INTERVAL;
    } else if (is_quiet && --probe->remaining) {
        return 1;
    } else if (probe->interval < LONGEST_INTERVAL) {
        probe->interval = probe->interval * 2 + SHORTEST_INTERVAL;
    }
    probe->remaining = 0;
    return probe->interval;
}
