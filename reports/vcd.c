/* Value change dumps (IEEE 1364), in microseconds: each track becomes edges, which are merged. */
#include "reports/trace.h"
#include "reports/tracks.h"

#include <ctype.h>

typedef struct {
    Time time;
    uint32_t order, track;
    bool level;
} Edge;

typedef struct {
    Arena *arena;
    ARRAY(Edge) edges;
    uint32_t track;
    bool level;
} Dump;

static void add_edge(Dump *dump, Time time, bool level) {
    if (level != dump->level)
        array_push(dump->arena, &dump->edges,
                   (Edge){time, (uint32_t)dump->edges.count, dump->track, level});
    dump->level = level;
}

/* A start bit, eight bits from the lowest, and a stop bit. */
static void add_frame(Dump *dump, const Event *event) {
    unsigned bits = 0x200 | (unsigned)event->value << 1;
    for (Time bit = 0; bit < 10; bit++)
        add_edge(dump, event->time + bit * event_bit_time(event),
                 (bits >> bit & 1) != event->is_inverted);
}

static void add_stretch(Dump *dump, const Stretch *stretch) {
    Wave wave = event_wave(stretch->event);
    if (event_bit_time(stretch->event)) {
        add_frame(dump, stretch->event);
        return;
    }
    if (!wave.period)
        add_edge(dump, stretch->start, wave.high);
    for (Time time = stretch->start;
         wave.period && time < stretch->end && dump->edges.count <= LIMIT_TRACE_EVENTS;
         time += wave.period) {
        add_edge(dump, time, true);
        if (time + wave.high < stretch->end)
            add_edge(dump, time + wave.high, false);
    }
}

static int compare_edges(const void *first, const void *second) {
    const Edge *one = first, *other = second;
    if (one->time != other->time)
        return one->time < other->time ? -1 : 1;
    return (one->order > other->order) - (one->order < other->order);
}

/* Viewers take a dot for a level of hierarchy, so C.1 is written C_1. */
static void declare(Text *text, const Waveform *track, size_t number) {
    text_format(text, "$var wire 1 p%zu ", number);
    for (const char *letter = track->name; *letter; letter++)
        text_add_byte(text, isalnum((unsigned char)*letter) ? *letter : '_');
    text_format(text, "%s $end\n", track->is_input ? "_in" : "");
}

bool trace_write_vcd(Text *text, const Trace *trace, Time end) {
    WaveformList tracks = tracks_of(text->arena, trace, end);
    Dump dump = {.arena = text->arena};
    text_add(text, "$version basport " BASPORT_VERSION " $end\n$timescale 1 us $end\n"
                   "$scope module board $end\n");
    for (; dump.track < tracks.count; dump.track++) {
        declare(text, tracks.items[dump.track], dump.track);
        dump.level = false;
        array_each (stretch, &tracks.items[dump.track]->stretches)
            add_stretch(&dump, stretch);
    }
    if (dump.edges.count > LIMIT_TRACE_EVENTS)
        return false;
    text_add(text, "$upscope $end\n$enddefinitions $end\n#0\n");
    for (size_t number = 0; number < tracks.count; number++)
        text_format(text, "0p%zu\n", number);
    array_sort(&dump.edges, compare_edges);
    long long written = 0;
    array_each (edge, &dump.edges) {
        if (edge->time / MICROSECOND > written)
            text_format(text, "#%lld\n", written = edge->time / MICROSECOND);
        text_format(text, "%dp%u\n", edge->level, edge->track);
    }
    text_format(text, "#%lld\n", end / MICROSECOND > written ? end / MICROSECOND : written + 1);
    return true;
}
