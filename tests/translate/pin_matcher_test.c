#include "tests/support/support.h"
#include "translate/core/pin_matcher.h"

typedef struct {
    const char *suitable; /* names of pins, the cheapest first */
    const Pin *pin;
} Client;

static int cost_by_position(void *context, const void *client, const Pin *pin) {
    (void)context;
    const char *suitable = ((const Client *)client)->suitable, *found = strstr(suitable, pin->name);
    return found ? (int)(found - suitable) : PIN_UNSUITABLE;
}

/* The pin of each client, in order; "-" for none. Clients are separated by "|". */
static const char *wiring_for(const char *wishes, const char *reserved) {
    Arena *arena = test_arena();
    const Device *device = rules_device(test_rules(), "picaxe-20m2");
    PinMatcher *matcher = pin_matcher_new(arena, device, cost_by_position, NULL);
    if (reserved)
        pin_matcher_reserve(matcher, device_pin(device, reserved));
    StringList each = string_split(arena, wishes, "|");
    Client *clients = arena_new_many(arena, Client, each.count);
    for (size_t index = 0; index < each.count; index++) {
        clients[index].suitable = each.items[index];
        pin_matcher_place(matcher, &clients[index], &clients[index].pin);
    }
    Text text = text_start(arena);
    for (size_t index = 0; index < each.count; index++)
        text_format(&text, "%s%s", index ? " " : "",
                    clients[index].pin ? clients[index].pin->name : "-");
    return text.bytes;
}

START_TEST(a_client_takes_its_cheapest_free_pin) {
    ck_assert_str_eq(wiring_for("B.2 B.1|B.2 B.3 B.1", NULL), "B.2 B.3");
    ck_assert_str_eq(wiring_for("B.2 B.1", "B.2"), "B.1");
}
END_TEST

START_TEST(clients_move_to_make_room_but_keep_a_pin) {
    ck_assert_str_eq(wiring_for("B.1 B.2|B.2 B.3|B.1", NULL), "B.2 B.3 B.1");
    ck_assert_str_eq(wiring_for("B.1 B.2|B.2 B.3|B.1", "B.3"), "B.1 B.2 -");
}
END_TEST

Suite *pin_matcher_suite(void) {
    return test_suite("pin_matcher", a_client_takes_its_cheapest_free_pin,
                      clients_move_to_make_room_but_keep_a_pin, NULL);
}
