/* Tones, between targets that wait for a tone to end and those that hold it in the background. */
#include "translate/passes/hardware/steps.h"

#include "program/units.h"

static bool holds_tones(const Translation *translation) {
    return hardware_has_trait(translation, TRAIT_BACKGROUND_TONES);
}

/* ---- A held tone and the delay after it, as one tone of that length ---- */

static bool is_held_tone(const Statement *statement) {
    return statement->kind == STATEMENT_TONE && !statement->time.count;
}

static bool wants_held(const Translation *translation, const Statement *statement) {
    return is_held_tone(statement) && !holds_tones(translation);
}

static void join_delays(Adapter *adapter, const Block *block) {
    for (size_t index = 0; index < block->count; index++) {
        Statement *tone = block->items[index];
        join_delays(adapter, &tone->body);
        join_delays(adapter, &tone->otherwise);
        size_t next = index + 1;
        while (next < block->count && block->items[next]->kind == STATEMENT_NOTHING)
            next++;
        if (!is_held_tone(tone) || next == block->count ||
            block->items[next]->kind != STATEMENT_DELAY)
            continue;
        tone->time = block->items[next]->time;
        block->items[next]->kind = STATEMENT_NOTHING;
        block->items[next]->time = (Quantity){0};
        translation_remark(adapter->translation, tone->span, STATUS_ADAPTED,
                           "the tone ends with the delay that follows it");
    }
}

static void prepare_held(Adapter *adapter) {
    join_delays(adapter, &adapter->program->body);
}

static void adapt_held(Adapter *adapter, Statement *statement) {
    if (adapter_range(adapter, statement->rate.count).high > 0)
        adapter_give_up(adapter, "%s cannot hold a tone while the program goes on",
                        adapter->target->title);
}

const HardwareStep held_tone_step = {
    .wants = wants_held, .adapt = adapt_held, .prepare = prepare_held};

/* ---- Every tone in the target's terms ---- */

static bool wants(const Translation *translation, const Statement *statement) {
    (void)translation;
    return statement->kind == STATEMENT_TONE;
}

static void hold_tone(Adapter *adapter, PinUse pin, Expression *hertz) {
    adapter_on_pin(adapter, STATEMENT_TONE, pin, NULL)->rate = quantity_of(hertz, 1, 1);
}

static void play_by_holding(Adapter *adapter, const Statement *tone, Expression *hertz) {
    int64_t count = 1;
    bool is_constant = expression_is_constant(tone->time.count, &count);
    Unit length = {count * tone->time.numerator, tone->time.denominator};
    Unit unit = unit_ratio(length, MILLISECONDS).denominator == 1 ? MILLISECONDS : WHOLE(1);
    bool is_fine = unit.numerator == 1;
    Label *helper = NULL;
    if (adapter_open_helper(adapter, &helper, is_fine ? "play_note" : "beep",
                            tone->pin.fixed ? tone->pin.fixed->name : "",
                            is_fine ? "Sounds a pitch in Hz for some microseconds"
                                    : "Sounds a pitch in Hz for some milliseconds")) {
        Variable *pitch = adapter_parameter(adapter, helper, "pitch", TYPE_INT32);
        Variable *duration = adapter_parameter(adapter, helper, "duration", TYPE_INT32);
        hold_tone(adapter, tone->pin, value_of(adapter, pitch));
        adapter_delay(adapter, value_of(adapter, duration), unit);
        hold_tone(adapter, tone->pin, number(adapter, 0));
        adapter_close(adapter);
    }
    Quantity time = tone->time;
    if (is_constant && is_fine)
        time.count = number(adapter, count);
    adapter_call(adapter, helper, hertz, adapter_count_in(adapter, time, unit));
}

static Range bounds_of(const NumberList *ends) {
    return ends->count == 2 ? range_of(ends->items[0], ends->items[1]) : range_of(0, 0);
}

static void allow_pitches(const Adapter *adapter, Range hertz) {
    translation_allow(adapter->translation, ADAPTATION_AT_LEAST, hertz.low * 1000);
    translation_allow(adapter->translation, ADAPTATION_AT_MOST, hertz.high * 1000);
}

/* Notes are numbered so that the period falls by the same step from each to the next. */
static void number_note(Adapter *adapter, Statement *tone, Range pitches) {
    int64_t highest = adapter->translation->hardware.highest_note_hz;
    int64_t notes = adapter->translation->hardware.note_count;
    Range bounds = range_of(highest / (notes - 1) + 1, highest);
    Expression *hertz =
        adapter_settle(adapter, adapter_clamp(adapter, tone->rate.count, pitches, bounds), "pitch");
    Expression *rounded = apply(adapter, apply(adapter, again(adapter, hertz), OPERATOR_DIVIDE, 2),
                                OPERATOR_ADD, highest);
    tone->value = adapter_combine(adapter, number(adapter, notes), OPERATOR_SUBTRACT,
                                  adapter_combine(adapter, rounded, OPERATOR_DIVIDE, hertz));
    tone->rate.count = number(adapter, 0);
    adapter_remark(adapter, "the pitch becomes the nearest of the %lld notes that %s has",
                   (long long)notes - 1, adapter->target->title);
    translation_allow(adapter->translation, ADAPTATION_TONE_PERIOD, SECOND / highest);
    allow_pitches(adapter, bounds);
}

static void fit_pitch(Adapter *adapter, Statement *tone, Range pitches) {
    if (adapter->translation->hardware.note_count) {
        number_note(adapter, tone, pitches);
        return;
    }
    Range bounds = bounds_of(&adapter->translation->hardware.tone_pitches);
    tone->rate.count = adapter_clamp(adapter, tone->rate.count, pitches, bounds);
    if (!range_contains(bounds, pitches)) {
        adapter_remark(adapter, "the pitch is held between %lld and %lld Hz", (long long)bounds.low,
                       (long long)bounds.high);
        allow_pitches(adapter, bounds);
    }
}

static void play_and_wait(Adapter *adapter, const Statement *model, Expression *hertz,
                          Range pitches, Range lengths) {
    Unit unit = WHOLE(adapter->translation->hardware.tone_unit_us);
    Range bounds = bounds_of(&adapter->translation->hardware.tone_lengths);
    Statement *tone = statement_derive(adapter->program, STATEMENT_TONE, model);
    if (!hardware_has_trait(adapter->translation, TRAIT_SPEAKER))
        tone->pin = model->pin;
    tone->rate = quantity_of(hertz, 1, 1);
    fit_pitch(adapter, tone, pitches);
    if (!range_contains(bounds, lengths) ||
        unit_ratio(unit_of(model->time), unit).denominator != 1) {
        adapter_remark(adapter, "a tone lasts from %s to %s, in steps of %s",
                       units_time_text(adapter->arena, (double)bounds.low * unit_size(unit)),
                       units_time_text(adapter->arena, (double)bounds.high * unit_size(unit)),
                       units_time_text(adapter->arena, unit_size(unit)));
        Time step = unit.numerator * MICROSECOND;
        translation_allow(adapter->translation, ADAPTATION_SHORTEST_WAIT, bounds.low * step);
        translation_allow(adapter->translation, ADAPTATION_LONGEST_WAIT, bounds.high * step);
        translation_allow(adapter->translation, ADAPTATION_WAIT_STEP, step);
    }
    tone->time = quantity_in(
        adapter_clamp(adapter, adapter_count_in(adapter, model->time, unit), lengths, bounds),
        unit);
    adapter_keep(adapter, tone);
}

static void play_or_rest(Adapter *adapter, const Statement *tone, Expression *hertz,
                         Range pitches) {
    Unit unit = WHOLE(adapter->translation->hardware.tone_unit_us);
    Range lengths = adapter_range_in(adapter, tone->time, unit);
    if (pitches.low > 0) {
        play_and_wait(adapter, tone, hertz, pitches, lengths);
        return;
    }
    Expression *length = again(adapter, tone->time.count);
    hertz = adapter_settle(adapter, hertz, "pitch");
    Statement *sounds =
        adapter_open_if(adapter, apply(adapter, again(adapter, hertz), OPERATOR_GREATER, 0));
    play_and_wait(adapter, tone, hertz, range_clip(pitches, 1, pitches.high), lengths);
    adapter_else(adapter, sounds);
    adapter_delay(adapter, length, unit_of(tone->time));
    adapter_close(adapter);
}

static void adapt(Adapter *adapter, Statement *tone) {
    if (!target_has_statement(adapter->translation, STATEMENT_TONE)) {
        adapter_give_up(adapter, "%s cannot play tones", adapter->target->title);
        return;
    }
    Range pitches = adapter_range_in(adapter, tone->rate, WHOLE(1));
    Expression *hertz = adapter_count_in(adapter, tone->rate, WHOLE(1));
    if (!tone->time.count)
        hold_tone(adapter, tone->pin, hertz);
    else if (pitches.high <= 0)
        adapter_delay(adapter, tone->time.count, unit_of(tone->time));
    else if (holds_tones(adapter->translation))
        play_by_holding(adapter, tone, hertz);
    else
        play_or_rest(adapter, tone, hertz, pitches);
}

const HardwareStep tone_step = {.wants = wants, .adapt = adapt};
