#include "reports/trace.h"
#include "reports/tracks.h"

#include <string.h>

static const char *track_title(Arena *arena, const Waveform *track) {
    return track->is_input ? arena_format(arena, "%s in", track->name) : track->name;
}

/* An edge is drawn where a slice holds both levels and its neighbours differ; else it is busy. */
static const char *slice_glyph(const uint8_t *slices, size_t index, size_t count) {
    if (slices[index] != SLICE_BOTH)
        return slices[index] == SLICE_HIGH ? "▔" : "▁";
    uint8_t before = index ? slices[index - 1] : SLICE_LOW;
    uint8_t after = index + 1 < count ? slices[index + 1] : SLICE_BOTH;
    if (before == SLICE_BOTH || after == SLICE_BOTH)
        return "▒";
    return before == after ? "│" : after == SLICE_HIGH ? "╱" : "╲";
}

void trace_write_timeline(Text *text, const Trace *trace, Time end, size_t width) {
    Arena *arena = text->arena;
    WaveformList tracks = tracks_of(arena, trace, end);
    if (!tracks.count) {
        text_add(text, "no pin changed\n");
        return;
    }
    size_t margin = 0;
    array_each (track, &tracks)
        if (strlen(track_title(arena, *track)) > margin)
            margin = strlen(track_title(arena, *track));
    array_each (track, &tracks) {
        const uint8_t *slices = track_slices(arena, *track, end, width);
        text_format(text, "%-*s ", (int)margin, track_title(arena, *track));
        for (size_t index = 0; index < width; index++)
            text_add(text, slice_glyph(slices, index, width));
        text_add(text, "\n");
    }
    int half = (int)width / 2;
    text_format(text, "%*s %-*s%-*s%*s\n", (int)margin, "", half, "0", half / 2,
                time_text(arena, end / 2), (int)width - half - half / 2, time_text(arena, end));
}
