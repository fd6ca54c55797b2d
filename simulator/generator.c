#include "simulator/generator.h"

#include "program/walk.h"

#include <string.h>

enum { CHANGES_IN_ALL = 160, FEWEST_CHANGES = 12, MOST_CHANGES = 48 };
enum { LARGEST_SENSOR_VALUE = 255, LONGEST_PULSE = 1500 };

/* Changes keep clear of whole milliseconds, when a rounded delay could end on either side of one.
 */
#define OFFSET (437 * MICROSECOND)

/* The making of one source's changes. */
typedef struct {
    Arena *arena;
    Generator *generator;
    Stimulus *stimulus;
    const InputSource *source;
    size_t count; /* of changes so far */
    Time time;
} Feed;

static int64_t below(Generator *generator, int64_t limit) {
    return (int64_t)(random_next(&generator->random) % (uint64_t)limit);
}

static void add_boundaries(Arena *arena, NumberList *boundaries, const Survey *survey) {
    array_each (threshold, &survey->thresholds)
        for (int64_t step = -1; step <= 1; step++)
            array_push(arena, boundaries, *threshold + step);
}

Generator generator_start(Arena *arena, const Survey *first, const Survey *second,
                          const PinPairList *pairs, uint64_t seed) {
    Generator generator = {first, second, pairs, .random = seed,
                           .turns = arena_new_many(arena, size_t, first->sources.count)};
    NumberList *boundaries = &generator.boundaries;
    add_boundaries(arena, boundaries, first);
    add_boundaries(arena, boundaries, second);
    numbers_sort_distinct(boundaries);
    for (size_t count = boundaries->count; count > 1; count--) {
        int64_t *chosen = &boundaries->items[below(&generator, (int64_t)count)], kept = *chosen;
        *chosen = boundaries->items[count - 1];
        boundaries->items[count - 1] = kept;
    }
    return generator;
}

bool generator_matters(const Generator *generator) {
    array_each (source, &generator->first->sources)
        if (source->kind != SOURCE_DRIVEN)
            return true;
    return generator->first->is_random;
}

/* Most often the source's next boundary in that range; otherwise an end of it, or anything. */
static int64_t choose(const Feed *feed, int64_t lowest, int64_t highest) {
    Generator *generator = feed->generator;
    const NumberList *boundaries = &generator->boundaries;
    size_t *turn = &generator->turns[feed->source - generator->first->sources.items];
    int64_t lot = below(generator, 13);
    for (size_t tried = 0; lot < 7 && tried < boundaries->count; tried++) {
        int64_t value = boundaries->items[(*turn)++ % boundaries->count];
        if (value >= lowest && value <= highest)
            return value;
    }
    if (lot == 7)
        return below(generator, 2) ? lowest : highest;
    if (lot == 8)
        return lowest + generator->favourite % (highest - lowest + 1);
    return lowest + below(generator, highest - lowest + 1);
}

static void add(const Feed *feed, ChangeKind kind, int64_t value) {
    const InputSource *source = feed->source;
    stimulus_add(feed->arena, feed->stimulus,
                 (Change){feed->time, kind, source->pin, source->name, .value = value});
}

/* The scale at which the other program measures this pin in the same way; 0 if it does not. */
static int64_t partner_scale(const Feed *feed) {
    array_each (other, &feed->generator->second->sources)
        if (other->kind == feed->source->kind &&
            pairs_have(feed->generator->pairs, feed->source->pin, other->pin))
            return other->scale;
    return 0;
}

/* Whether the other converter's reading scales to this one's; a finer one's, by any usual formula.
 */
static bool readings_agree(int64_t voltage, int64_t scale, int64_t other_scale) {
    int64_t reading = analog_reading(voltage, scale), other = analog_reading(voltage, other_scale);
    if (other * (scale + 1) / (other_scale + 1) != reading)
        return false;
    return other_scale < scale || other * scale / other_scale == reading;
}

/*
 * Two converters round differently, which is no fault of a program. So the voltage is the nearest
 * to the wanted reading on which they agree.
 */
static void add_voltage(const Feed *feed) {
    int64_t scale = feed->source->scale, other_scale = partner_scale(feed);
    other_scale = other_scale ? other_scale : scale;
    int64_t steps = (scale > other_scale ? scale : other_scale) + 1;
    int64_t wanted = (2 * choose(feed, 0, scale) + 1) * steps / (2 * (scale + 1));
    for (int64_t tried = 0; scale > 0 && other_scale > 0 && tried < 2 * steps; tried++) {
        int64_t step = wanted + (tried % 2 ? -(tried + 1) / 2 : tried / 2);
        int64_t voltage = (2 * step + 1) * FULL_SCALE / (2 * steps);
        if (step >= 0 && step < steps && readings_agree(voltage, scale, other_scale)) {
            add(feed, CHANGE_VOLTAGE, voltage);
            return;
        }
    }
}

/*
 * A burst of pulses, or quiet. Where both programs time pulses, the widths are chosen as values
 * are; otherwise they are whole milliseconds, which any chip can measure.
 */
static void add_pulses(const Feed *feed, Time gap) {
    Time shortest = gap / MILLISECOND / 32 * MILLISECOND, unit = feed->source->scale;
    if (feed->count % 2 == 0)
        add(feed, CHANGE_VOLTAGE, 0);
    else if (unit && partner_scale(feed) && gap < SECOND)
        add(feed, CHANGE_WAVE, choose(feed, gap / unit / 400 + 1, LONGEST_PULSE) * unit);
    else
        add(feed, CHANGE_WAVE, shortest + (1 + below(feed->generator, 8)) * MILLISECOND);
}

/* Typed numbers are mostly short, but reach well past the first program's largest threshold. */
static int64_t largest_number(Generator *generator) {
    enum { LARGEST_USUAL = 9999 };
    const NumberList *thresholds = &generator->first->thresholds;
    int64_t largest = thresholds->count ? array_last(thresholds) : 0;
    int64_t bound = largest <= UINT16_MAX ? UINT16_MAX : INT32_MAX;
    if (largest > LARGEST_USUAL && below(generator, 2))
        return 2 * largest < bound ? 2 * largest : bound;
    return below(generator, 4) ? UINT8_MAX : LARGEST_USUAL;
}

static void add_item(const Feed *feed, const Item *item, const Transfer *transfer, Text *message) {
    int64_t constant;
    if (item->kind == ITEM_TEXT) {
        text_add_bytes(message, item->text, item->length);
    } else if (item->kind == ITEM_BYTE && expression_is_constant(item->value, &constant)) {
        text_add_byte(message, (char)constant);
    } else if (item->kind == ITEM_STRING) {
        const StringList *words = &feed->generator->first->words;
        size_t index = (size_t)below(feed->generator, (int64_t)words->count + 1);
        text_add(message, index < words->count ? words->items[index] : "word");
    } else if (item->kind == ITEM_BYTE) {
        bool is_typed = transfer->is_line || feed->source->takes_numbers;
        text_add_byte(message, (char)(is_typed ? choose(feed, '0', '9') : choose(feed, 1, 254)));
    } else {
        int64_t number = choose(feed, 0, largest_number(feed->generator));
        text_format(message, item->kind == ITEM_HEX ? "%llx" : "%lld", (long long)number);
        text_add_byte(message, item == &array_last(&transfer->items) ? '\n' : ' ');
    }
}

/* What one of the statements that receive here waits for; a key for a program that only polls. */
static void add_message(const Feed *feed) {
    const InputSource *source = feed->source;
    Text message = text_start(feed->arena);
    size_t lot = (size_t)below(feed->generator, (int64_t)source->transfers.count + 1);
    if (source->transfers.count) {
        const Transfer *transfer =
            source->transfers.items[(lot ? feed->count : 0) % source->transfers.count];
        array_each (item, &transfer->qualifiers)
            add_item(feed, item, transfer, &message);
        array_each (item, &transfer->items)
            add_item(feed, item, transfer, &message);
        if (transfer->is_line && !string_ends_with(message.bytes, "\n"))
            text_add_byte(&message, '\n');
    } else {
        text_add_byte(&message, (char)choose(feed, lot ? 1 : ' ', '~'));
    }
    for (size_t index = 0; index < message.length; index++)
        add(feed, CHANGE_BYTE, (uint8_t)message.bytes[index]);
}

/* A pin that is also measured gets its levels from those voltages. */
static bool is_measured(const Survey *survey, const Pin *pin) {
    array_each (source, &survey->sources)
        if (source->kind == SOURCE_VOLTAGE && source->pin == pin)
            return true;
    return false;
}

static void feed_source(Feed *feed, size_t change_count, Time gap) {
    Generator *generator = feed->generator;
    SourceKind kind = feed->source->kind;
    if (kind == SOURCE_LEVEL && is_measured(generator->first, feed->source->pin))
        return;
    size_t first_level = (size_t)below(generator, 2);
    Time ends = (Time)change_count * gap;
    int64_t slowness[2] = {1, 1}; /* a button is mostly at one level */
    slowness[below(generator, 2)] = below(generator, 2) ? 1 : 6;
    for (; feed->count < change_count && feed->time < ends; feed->count++) {
        size_t level = (first_level + feed->count) % 2;
        if (kind == SOURCE_LEVEL)
            add(feed, CHANGE_VOLTAGE, level ? FULL_SCALE : 0);
        else if (kind == SOURCE_VOLTAGE)
            add_voltage(feed);
        else if (kind == SOURCE_PULSES)
            add_pulses(feed, gap);
        else if (kind == SOURCE_SENSOR)
            add(feed, CHANGE_SENSOR, choose(feed, 0, LARGEST_SENSOR_VALUE));
        else if (kind == SOURCE_BYTES && (feed->count || first_level))
            add_message(feed);
        int64_t longest = 2 * gap / MILLISECOND * (kind == SOURCE_LEVEL ? slowness[level] : 1);
        feed->time += (1 + below(generator, longest)) * MILLISECOND + (feed->count ? 0 : OFFSET);
    }
    if (kind == SOURCE_PULSES)
        add(feed, CHANGE_VOLTAGE, 0);
}

/* Every other stimulus is squeezed into the time that a busy program has been seen to reach. */
static Time next_gap(Generator *generator, size_t change_count) {
    static const Time gaps[] = {400 * MILLISECOND, 40 * MILLISECOND, 3 * SECOND,
                                150 * MILLISECOND, SECOND,           10 * MILLISECOND,
                                20 * SECOND};
    Time gap = gaps[generator->made++ % COUNT_OF(gaps)];
    Time fitting = generator->reach / (Time)change_count + MILLISECOND;
    return generator->reach && generator->made % 2 && fitting < gap ? fitting : gap;
}

Stimulus generator_next(Arena *arena, Generator *generator, size_t length) {
    Stimulus stimulus = {.seed = random_next(&generator->random) >> 40};
    size_t inputs = 1;
    array_each (source, &generator->first->sources)
        inputs += source->kind != SOURCE_DRIVEN;
    size_t count = CHANGES_IN_ALL / inputs;
    count = count < FEWEST_CHANGES ? FEWEST_CHANGES : count > MOST_CHANGES ? MOST_CHANGES : count;
    Time gap = next_gap(generator, count);
    generator->favourite = below(generator, INT16_MAX);
    array_each (source, &generator->first->sources) {
        if (source->kind == SOURCE_I2C)
            stimulus.fill = stimulus.seed + 1;
        else if (source->kind != SOURCE_DRIVEN)
            feed_source(&(Feed){arena, generator, &stimulus, .source = source}, count * length,
                        gap);
    }
    stimulus_sort(&stimulus);
    return stimulus;
}
