/* Both programs are run once more, each at its own chip's speed, and drawn over the same time. */
#include "reports/html/markup.h"
#include "reports/tracks.h"

enum {
    EDGES_IN_VIEW = 40,
    MOST_EVENTS = 20000,
    MOST_STEPS = 2000000,
    SLICES = 500,
    MARGIN = 96,
    ROW_HEIGHT = 30,
    SWING = 16,
    TICKS = 4,
};

#define LONGEST_VIEW (60 * SECOND)

typedef struct {
    Arena *arena;
    Trace trace;
    size_t edges, most_edges;
} TraceCapture;

static bool record(void *context, const Event *event) {
    TraceCapture *recording = context;
    array_push(recording->arena, &recording->trace, *event);
    recording->edges += event->kind <= EVENT_INPUT;
    return recording->trace.count < MOST_EVENTS && recording->edges < recording->most_edges;
}

/* Gives the time at which the run stopped. */
static Time capture(TraceCapture *recording, const Program *program, const Stimulus *stimulus,
                    Time limit) {
    RunOptions options = {stimulus, limit, MOST_STEPS, .context = recording, .hear = record};
    return simulator_run(recording->arena, code_compile(recording->arena, program), &options).time;
}

/* An input that changes seldom enough is drawn at its voltage. */
static void add_voltages(Text *page, const Waveform *track, Time end, size_t bottom) {
    array_each (stretch, &track->stretches)
        text_format(page, "H%lldV%zu", (long long)stretch->start * SLICES / end + MARGIN,
                    bottom - (size_t)(stretch->event->value * SWING / FULL_SCALE));
    text_format(page, "H%d", MARGIN + SLICES);
}

/* A single slice that holds both levels is an edge or a spike; a stretch of them is a band. */
static void add_levels(Text *page, const uint8_t *slices, size_t bottom, Text *bands) {
    size_t top = bottom - SWING;
    for (size_t start = 0, next; start < SLICES; start = next) {
        for (next = start; next < SLICES && slices[next] == slices[start];)
            next++;
        if (slices[start] != SLICE_BOTH)
            text_format(page, "V%zuH%zu", slices[start] == SLICE_HIGH ? top : bottom,
                        MARGIN + next);
        else
            text_format(page, "V%zuV%zuH%zu", top, bottom, MARGIN + next);
        if (slices[start] == SLICE_BOTH && next - start > 1)
            text_format(bands, "M%zu %zuh%zuv%dh-%zuz", MARGIN + start, top, next - start, SWING,
                        next - start);
    }
}

static void add_track(Text *page, const Waveform *track, Time end, size_t row) {
    size_t bottom = (row + 1) * ROW_HEIGHT - (ROW_HEIGHT - SWING) / 2;
    Text bands = text_start(page->arena);
    text_format(page, "<text x=\"0\" y=\"%zu\">%s%s</text><path class=\"level%s\" d=\"M%d %zu",
                bottom - 3, html_escape(page->arena, track->name), track->is_input ? " in" : "",
                track->is_input ? " input" : "", MARGIN, bottom);
    if (track->is_input && track->stretches.count < SLICES / 2)
        add_voltages(page, track, end, bottom);
    else
        add_levels(page, track_slices(page->arena, track, end, SLICES), bottom, &bands);
    text_format(page, "\"/><path class=\"busy\" d=\"%s\"/>\n", bands.bytes);
}

static void add_picture(Text *page, const Device *device, const WaveformList *tracks, Time end) {
    const char *title = html_escape(page->arena, device->title);
    size_t height = tracks->count * ROW_HEIGHT;
    text_format(page,
                "<section><p class=\"faint\">%s</p><svg viewBox=\"0 0 %d %zu\" role=\"img\" "
                "aria-label=\"The pins of the %s over time\">\n",
                title, MARGIN + SLICES + 2, height + 20, title);
    for (int tick = 0; tick <= TICKS; tick++) {
        int x = MARGIN + SLICES * tick / TICKS;
        text_format(page,
                    "<path class=\"grid\" d=\"M%d 0V%zu\"/>"
                    "<text x=\"%d\" y=\"%zu\" text-anchor=\"%s\">%s</text>\n",
                    x, height, x, height + 14, tick == TICKS ? "end" : "middle",
                    tick ? time_text(page->arena, end * tick / TICKS) : "0");
    }
    for (size_t row = 0; row < tracks->count; row++)
        add_track(page, tracks->items[row], end, row);
    text_add(page, "</svg></section>\n");
}

/* The least of 1, 2, 4, 10, 20, ... ms that holds the time. */
static Time round_up(Time time) {
    for (Time decade = MILLISECOND;; decade *= 10)
        for (Time view = decade; view <= 4 * decade; view *= 2)
            if (view >= time)
                return view;
}

void html_timelines(Text *page, const TranslationResult *port) {
    Arena *arena = page->arena;
    const Program *programs[2] = {port->source.program, port->result.program};
    const Stimulus *samples = port->comparison.samples;
    if (!port->comparison.runs || !programs[0])
        return;
    TraceCapture preview = {arena, .most_edges = EDGES_IN_VIEW};
    capture(&preview, programs[0], &samples[0], LONGEST_VIEW);
    if (!tracks_of(arena, &preview.trace, 0).count)
        return;
    Time end = round_up(array_last(&preview.trace).time + 1);
    text_add(page, "<h3>Pins over time");
    if (port->first_line)
        text_format(page, ", for the block at line %u", port->first_line);
    text_add(page, "</h3><div class=\"pair\">\n");
    for (size_t side = 0; side < 2; side++) {
        TraceCapture recording = {arena, .most_edges = MOST_EVENTS};
        Time stop = capture(&recording, programs[side], &samples[side], end);
        WaveformList tracks =
            tracks_of(arena, &recording.trace, recording.trace.count < MOST_EVENTS ? end : stop);
        add_picture(page, programs[side]->device, &tracks, end);
    }
    text_add(page, "</div>\n");
}
