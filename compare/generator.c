#include "compare/generator.h"

#include "program/walk.h"

#include <string.h>

enum { CHANGES_IN_ALL = 160, FEWEST_CHANGES = 12, MOST_CHANGES = 48 };
enum { LONGEST_PULSE = 1500, LARGEST_USUAL_NUMBER = 9999 };

/* The making of one source's steps. */
typedef struct {
    Arena *arena;
    Generator *generator;
    InputPlan *plan;
    size_t index; /* of the source */
    const InputSource *source;
    size_t count; /* of changes so far */
    Time time, gap;
} Feed;

int64_t generator_below(Generator *generator, int64_t limit) {
    return (int64_t)(random_next(&generator->random) % (uint64_t)limit);
}

static int64_t below(const Feed *feed, int64_t limit) {
    return generator_below(feed->generator, limit);
}

Generator generator_start(const Inputs *inputs, uint64_t seed) {
    Generator generator = {inputs, .random = seed};
    NumberList *boundaries = &generator.boundaries;
    for (size_t side = 0; side < 2; side++)
        array_each (threshold, &inputs->surveys[side].thresholds)
            for (int64_t step = -1; step <= 1; step++)
                array_push(inputs->arena, boundaries, *threshold + step);
    numbers_sort_distinct(boundaries);
    for (size_t count = boundaries->count; count > 1; count--) {
        int64_t *chosen = &boundaries->items[generator_below(&generator, (int64_t)count)],
                kept = *chosen;
        *chosen = boundaries->items[count - 1];
        boundaries->items[count - 1] = kept;
    }
    return generator;
}

/* Most often a number that the source is compared with, or its next boundary; or else any in that
 * range. */
static int64_t choose(const Feed *feed, int64_t lowest, int64_t highest) {
    Generator *generator = feed->generator;
    const NumberList *boundaries = &generator->boundaries;
    while (generator->turns.count <= feed->index)
        array_push(generator->inputs->arena, &generator->turns, 0);
    int64_t *turn = &generator->turns.items[feed->index];
    const NumberList *operands = map_get_pointer(&generator->inputs->operands, feed->source);
    if (operands && below(feed, 2)) {
        int64_t value = operands->items[below(feed, (int64_t)operands->count)] +
                        (below(feed, 3) ? 0 : below(feed, 3) - 1);
        if (value >= lowest && value <= highest)
            return value;
    }
    int64_t lot = below(feed, 13);
    for (size_t tried = 0; lot < 7 && tried < boundaries->count; tried++) {
        int64_t value = boundaries->items[(size_t)(*turn)++ % boundaries->count];
        if (value >= lowest && value <= highest)
            return value;
    }
    if (lot == 7)
        return below(feed, 2) ? lowest : highest;
    if (lot == 8)
        return lowest + generator->favourite % (highest - lowest + 1);
    return lowest + below(feed, highest - lowest + 1);
}

static void add(const Feed *feed, int64_t value) {
    plan_add(feed->arena, feed->plan, (InputStep){feed->time, feed->source, .value = value});
}

/*
 * Where both programs time pulses, the widths are chosen as values are; otherwise they are whole
 * steps of the coarser chip, which polls.
 */
static Time pulse_width(const Feed *feed) {
    Time shortest = feed->gap / MILLISECOND / 32 * MILLISECOND, unit = feed->source->scale;
    if (unit && inputs_partner_scale(feed->generator->inputs, feed->source) && feed->gap < SECOND &&
        feed->gap / unit / 400 < LONGEST_PULSE)
        return choose(feed, feed->gap / unit / 400 + 1, LONGEST_PULSE) * unit;
    Time step = feed->generator->inputs->pulse_step;
    return below(feed, 2) ? shortest + (1 + below(feed, 8)) * MILLISECOND
                          : (1 + below(feed, 3 * MILLISECOND / step)) * step;
}

/* Typed numbers are mostly short, but reach well past the first program's largest threshold. */
static int64_t largest_number(const Feed *feed) {
    const Inputs *inputs = feed->generator->inputs;
    const NumberList *thresholds = &inputs->surveys[0].thresholds;
    int64_t largest = thresholds->count ? array_last(thresholds) : 0;
    if (largest > LARGEST_USUAL_NUMBER && below(feed, 2))
        return 2 * largest < inputs->largest_number ? 2 * largest : inputs->largest_number;
    return below(feed, 4) ? UINT8_MAX : LARGEST_USUAL_NUMBER;
}

static void add_text(const Feed *feed, const char *bytes, size_t length) {
    for (size_t index = 0; index < length; index++)
        add(feed, (uint8_t)bytes[index]);
}

static void add_word(const Feed *feed) {
    const StringList *words = &feed->generator->inputs->surveys[below(feed, 4) == 0].words;
    size_t index = (size_t)below(feed, (int64_t)words->count + 1);
    const char *word = index < words->count ? words->items[index] : "word";
    /* A letter more or less tells a test for the whole word from one for a part. */
    int64_t lot = below(feed, 8);
    add_text(feed, "x", lot == 0);
    add_text(feed, word, strlen(word) - (lot == 1 && *word));
    add_text(feed, "x", lot == 2);
}

static void add_item(const Feed *feed, const Item *item, const Transfer *transfer) {
    int64_t constant;
    if (item->kind == ITEM_TEXT) {
        add_text(feed, item->text, item->length);
    } else if (item->kind == ITEM_BYTE && expression_is_constant(item->value, &constant)) {
        add(feed, (uint8_t)constant);
    } else if (item->kind == ITEM_STRING) {
        add_word(feed);
    } else if (item->kind == ITEM_BYTE) {
        bool is_digit = transfer->is_line || (feed->source->takes_numbers && below(feed, 2));
        add(feed, is_digit ? choose(feed, '0', '9')
                           : choose(feed, feed->generator->inputs->least_byte, UINT8_MAX));
    } else {
        plan_add(feed->arena, feed->plan,
                 (InputStep){feed->time, feed->source, choose(feed, 0, largest_number(feed)),
                             item->kind == ITEM_HEX ? FORM_HEX : FORM_DECIMAL,
                             .separator = item == &array_last(&transfer->items) ? '\n' : ' '});
    }
}

/* What one of the statements that receive here waits for; a key for a program that only polls. */
static void add_message(const Feed *feed) {
    const InputSource *source = feed->source;
    size_t lot = (size_t)below(feed, (int64_t)source->transfers.count + 1);
    if (!source->transfers.count) {
        add(feed, choose(feed, below(feed, 4) ? ' ' : feed->generator->inputs->least_byte, '~'));
        return;
    }
    const Transfer *transfer =
        source->transfers.items[(lot % 2 ? feed->count : lot / 2) % source->transfers.count];
    array_each (item, &transfer->qualifiers) {
        /* A variable that is waited for has often not been set. */
        if (item->kind == ITEM_BYTE && expression_is_place(item->value) && below(feed, 2))
            add(feed, feed->generator->inputs->least_byte);
        else
            add_item(feed, item, transfer);
    }
    array_each (item, &transfer->items)
        add_item(feed, item, transfer);
    if (transfer->is_line &&
        (!transfer->items.count || array_last(&transfer->items).kind == ITEM_BYTE ||
         array_last(&transfer->items).kind == ITEM_STRING))
        add(feed, '\n');
}

/* Lets from 1 ms up to `longest` pass, and keeps to the times at which changes are made. */
static void wait_up_to(Feed *feed, Time longest) {
    feed->time = (feed->time / MILLISECOND + 1 + below(feed, longest / MILLISECOND)) * MILLISECOND +
                 CHANGE_OFFSET;
}

static void feed_source(Feed *feed, size_t change_count) {
    SourceKind kind = feed->source->kind;
    size_t first_level = (size_t)below(feed, 2);
    Time ends = feed->time + (Time)change_count * feed->gap;
    int64_t slowness[2] = {1, 1}; /* a button is mostly at one level */
    slowness[below(feed, 2)] = below(feed, 2) ? 1 : 6;
    if (kind == SOURCE_REGISTER)
        slowness[0] = slowness[1] = 4;
    if (feed->time)
        wait_up_to(feed, feed->gap);
    for (; feed->count < change_count && feed->time < ends; feed->count++) {
        size_t level = (first_level + feed->count) % 2;
        if (kind == SOURCE_LEVEL)
            add(feed, (int64_t)level);
        else if (kind == SOURCE_PULSES)
            add(feed, feed->count % 2 ? pulse_width(feed) : 0);
        else if (kind != SOURCE_BYTES)
            add(feed, choose(feed, 0, kind == SOURCE_VOLTAGE ? feed->source->scale : UINT8_MAX));
        else if (feed->time || first_level)
            add_message(feed);
        wait_up_to(feed,
                   2 * feed->gap *
                       (kind == SOURCE_LEVEL || kind == SOURCE_REGISTER ? slowness[level] : 1));
    }
    if (kind == SOURCE_PULSES)
        add(feed, 0);
}

static void set_button(Feed *feed, size_t index, bool is_pressed) {
    feed->source = feed->generator->inputs->sources.items[index];
    add(feed, (int64_t)((feed->plan->resting >> index % 64 & 1) ^ is_pressed));
}

/* All levels rest, and one at a time is changed and changed back, as on a keypad. */
static void press_buttons(Feed *feed, size_t count) {
    NumberList buttons = {0};
    const Inputs *inputs = feed->generator->inputs;
    if (feed->time)
        wait_up_to(feed, feed->gap);
    for (size_t index = 0; index < inputs->sources.count; index++) {
        if (inputs->sources.items[index]->kind == SOURCE_LEVEL) {
            array_push(feed->arena, &buttons, (int64_t)index);
            set_button(feed, index, false);
        }
    }
    size_t button = 0;
    for (size_t press = 0; buttons.count && press < count; press++) {
        if (!press || below(feed, 3))
            button = (size_t)buttons.items[below(feed, (int64_t)buttons.count)];
        for (int is_pressed = 1; is_pressed >= 0; is_pressed--) {
            feed->time += feed->gap / 2;
            wait_up_to(feed, feed->gap);
            set_button(feed, button, is_pressed);
        }
    }
}

/* Every other plan is squeezed into the time that a busy program has been seen to reach. */
static Time next_gap(Generator *generator, size_t change_count) {
    static const Time gaps[] = {400 * MILLISECOND, 40 * MILLISECOND, 3 * SECOND,
                                150 * MILLISECOND, SECOND,           10 * MILLISECOND,
                                20 * SECOND};
    Time gap = gaps[generator->made++ % COUNT_OF(gaps)];
    Time fitting = generator->reach / (Time)change_count + MILLISECOND;
    return generator->reach && generator->made % 2 && fitting < gap ? fitting : gap;
}

void generator_extend(Arena *arena, Generator *generator, InputPlan *plan, Time from,
                      size_t count) {
    const Inputs *inputs = generator->inputs;
    Feed start = {arena, generator, plan, .time = from, .gap = next_gap(generator, count)};
    bool presses = from ? generator_below(generator, 2) : generator->made % 3 == 2;
    generator->favourite = generator_below(generator, INT16_MAX);
    for (size_t index = 0; index < inputs->sources.count; index++) {
        Feed feed = start;
        feed.index = index;
        feed.source = inputs->sources.items[index];
        if (!presses || feed.source->kind != SOURCE_LEVEL)
            feed_source(&feed, count);
    }
    if (presses)
        press_buttons(&start, count);
    plan_sort(plan);
}

InputPlan generator_plan(Arena *arena, Generator *generator, size_t length) {
    const Inputs *inputs = generator->inputs;
    uint64_t bits = random_next(&generator->random), restings[] = {0, UINT64_MAX, bits};
    InputPlan plan = {.resting = restings[generator->made / 3 % COUNT_OF(restings)]};
    if (inputs->surveys[0].is_random || inputs->surveys[1].is_random)
        plan.seed = bits >> 40;
    size_t count = CHANGES_IN_ALL / (inputs->sources.count + 1);
    count = count < FEWEST_CHANGES ? FEWEST_CHANGES : count > MOST_CHANGES ? MOST_CHANGES : count;
    generator_extend(arena, generator, &plan, 0, count * length);
    return plan;
}
