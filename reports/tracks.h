/* A trace sorted by pin, for drawing. */
#pragma once

#include "simulator/event.h"

/* From `start` until the next stretch, the pin does what `event` began. */
typedef struct {
    Time start, end;
    const Event *event;
} Stretch;

typedef struct {
    const char *name;
    bool is_input;
    ARRAY(Stretch) stretches; /* the pin is low before the first */
} Waveform;
typedef ARRAY(Waveform *) WaveformList;

/* In order of first appearance. A pin that is both driven and given input has two. */
WaveformList tracks_of(Arena *arena, const Trace *trace, Time end);

/* The pin's period and its time high. A period of 0 is a steady level: `high` is then 0 or 1. */
typedef struct {
    Time period, high;
} Wave;

/* Of a serial byte, the level at which the line rests. */
Wave event_wave(const Event *event);

/* The length of one bit of a serial byte; 0 for any other event. */
Time event_bit_time(const Event *event);

/* What a slice of time holds, as a set. */
enum { SLICE_LOW = 1, SLICE_HIGH = 2, SLICE_BOTH = 3 };

/* The track in `count` equal slices from 0 to `end`. */
uint8_t *track_slices(Arena *arena, const Waveform *track, Time end, size_t count);
