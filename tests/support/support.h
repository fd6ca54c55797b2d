/* What every suite needs. Each test has a fresh arena, which is freed after it. */
#pragma once

#include "analyzer/inspect.h"

#include <check.h>
#include <string.h>

#define ENTRY(name) Suite *name##_suite(void);
#include "suites.inc"
#undef ENTRY

/* A suite of the tests that follow the name, up to a NULL. */
Suite *test_suite(const char *name, ...);

Arena *test_arena(void);
Rules *test_rules(void);

/* The model of a program for a device, whatever the front end finds. */
Program *test_read(const char *device, const char *text);

/* Its statements as dump_program prints them, without the variables. */
const char *test_dump(const Program *program);

/* `device` may be NULL, to tell it from the text. */
Inspection test_inspect(const char *device, const char *text);

/* Its findings, notes included, as "rule:line rule:line". */
const char *test_findings(const char *device, const char *text);

/* Whether a rule fires on that line, or on any for line 0. */
bool test_fires(const char *device, const char *text, const char *rule, uint32_t line);

#define assert_contains(text, part) \
    ck_assert_msg(strstr(text, part), "no \"%s\" in:\n%.1500s", part, text)
