/* Tables of small programs with all that is found in them. */
#pragma once

#include "tests/support/support.h"

typedef struct {
    const char *device; /* NULL to infer it */
    const char *program;
    const char *findings; /* as test_findings gives them; "" for a near miss */
    const char *message;  /* part of the first finding's, or NULL */
} Expectation;

void expect_all(const Expectation *table, size_t count);

#define EXPECT(...)                                \
    do {                                           \
        const Expectation table[] = {__VA_ARGS__}; \
        expect_all(table, COUNT_OF(table));        \
    } while (0)

#define M2 "picaxe-08m2"
#define X2 "picaxe-28x2"
#define STICKOS "stickos-mcf52221"
#define TINY "tinybasro"
#define LOGO "piclogo-tower"
