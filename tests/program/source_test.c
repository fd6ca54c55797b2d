#include "program/file.h"
#include "program/suggest.h"
#include "program/units.h"
#include "tests/support/support.h"

#define decode(bytes, encoding) decode_bytes(bytes, sizeof(bytes) - 1, encoding)

static const Source *decode_bytes(const char *bytes, size_t length, const char *encoding) {
    const char *error = NULL;
    const Source *source =
        source_decode(test_arena(), &basport_system_host, "a.bas", bytes, length, encoding, &error);
    ck_assert_msg(source, "%s", error);
    return source;
}

START_TEST(every_encoding_and_line_end_gives_the_same_text) {
    const char *text = "é\nb\n";
    ck_assert_str_eq(decode("é\nb", NULL)->text, text);
    ck_assert_str_eq(decode("\xEF\xBB\xBFé\r\nb\r\x1A", NULL)->text, text);
    ck_assert_str_eq(decode("\xE9\rb\n\0", NULL)->text, text);
    ck_assert_str_eq(decode("\xFF\xFE\xE9\0\n\0b\0", NULL)->text, text);
    ck_assert_str_eq(decode("\xFE\xFF\0\xE9\0\n\0b", NULL)->text, text);
    ck_assert_str_eq(decode("\xE8", "windows-1250")->text, "č\n");
    ck_assert_str_eq(decode("\xFF\xFE\x3D\xD8\x00\xDE", NULL)->text, "😀\n");
    ck_assert_str_eq(decode("\xFF\xFE\x3D\xD8x\0", NULL)->text, "\uFFFDx\n");
}
END_TEST

START_TEST(columns_count_characters) {
    const Source *source = decode("a\n😀é b\n", NULL);
    Position position = source_position(source, 9);
    ck_assert_uint_eq(position.line, 2);
    ck_assert_uint_eq(position.column, 4);
    ck_assert_str_eq(span_text(test_arena(), source_line(source, 2)), "😀é b");
    ck_assert_uint_eq(span_line((Span){0}), 0);
}
END_TEST

START_TEST(edits_keep_the_encoding_and_skip_overlaps) {
    const Source *source = decode("\xE9 a\r\nb c\r\n", NULL);
    EditList edits = {0};
    array_push(test_arena(), &edits, (Edit){span_of(source, 7, 8), "č\nü"});
    array_push(test_arena(), &edits, (Edit){span_of(source, 3, 6), "x"});
    array_push(test_arena(), &edits, (Edit){span_of(source, 5, 6), "lost"});
    ck_assert_str_eq(source_apply_edits(test_arena(), source, &edits).bytes,
                     "\xE9 x ?\r\n\xFC\r\n");
}
END_TEST

START_TEST(patterns_cross_folders_only_with_two_stars) {
    ck_assert(path_matches("*.bas", "a.bas") && !path_matches("*.bas", "x/a.bas"));
    ck_assert(path_matches("**/a.ba?", "a.bas") && path_matches("**/a.ba?", "x/y/a.bas"));
    ck_assert(path_matches("x/**", "x/y/a.bas") && !path_matches("x/**", "xx/a.bas"));
}
END_TEST

START_TEST(paths_are_taken_apart_and_joined) {
    Arena *arena = test_arena();
    ck_assert_str_eq(path_folder(arena, "a.bas"), ".");
    ck_assert_str_eq(path_folder(arena, "/a.bas"), "/");
    ck_assert_str_eq(path_extension(arena, "x.d/A.BAS"), ".bas");
    ck_assert_str_eq(path_extension(arena, "x.d/a"), "");
    ck_assert_str_eq(path_relative(arena, "/a/b", "/a/bc/d"), "../bc/d");
    ck_assert_str_eq(path_absolute(arena, &basport_system_host, "/no such/x/../y"), "/no such/y");
    ck_assert_str_eq(path_uri(arena, "/a b/é"), "file:///a%20b/%C3%A9");
    ck_assert_ptr_null(path_within("/a/b", "/a/bc"));
}
END_TEST

START_TEST(times_and_clocks_need_their_units) {
    int64_t time = 0;
    uint32_t hertz = 0;
    ck_assert(units_parse_time("1.5s", &time) && time == 1500000);
    ck_assert(units_parse_time("2min", &time) && time == 120000000);
    ck_assert(!units_parse_time("5", &time) && !units_parse_time("-1s", &time));
    ck_assert(units_parse_frequency("31.25khz", &hertz) && hertz == 31250);
    ck_assert(!units_parse_frequency("0Hz", &hertz) && !units_parse_frequency("9999MHz", &hertz));
    ck_assert_str_eq(units_time_text(test_arena(), 9e7), "90 s");
    ck_assert_str_eq(units_frequency_text(test_arena(), 16e6), "16 MHz");
}
END_TEST

START_TEST(only_a_close_name_is_suggested) {
    Suggestion suggestion = {.wanted = "puase"};
    suggestion_offer(&suggestion, "serout");
    ck_assert_str_eq(suggestion_hint(test_arena(), &suggestion), "");
    suggestion_offer(&suggestion, "pause");
    suggestion_offer(&suggestion, "pauseus");
    ck_assert_str_eq(suggestion_hint(test_arena(), &suggestion), "; did you mean 'pause'?");
}
END_TEST

Suite *source_suite(void) {
    return test_suite("source", every_encoding_and_line_end_gives_the_same_text,
                      columns_count_characters, edits_keep_the_encoding_and_skip_overlaps,
                      patterns_cross_folders_only_with_two_stars, paths_are_taken_apart_and_joined,
                      times_and_clocks_need_their_units, only_a_close_name_is_suggested, NULL);
}
