/* cmocka, with what the C tests share. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/memory.h"
#include "base/value.h"
#include "experiment/yaml_read.h"
#include "flow/host.h"

#include <math.h>
#include <string.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_near(got, expected, allowed)                                                        \
    do {                                                                                           \
        double got_ = (got), expected_ = (expected);                                               \
        if (!(fabs(got_ - expected_) <= (allowed)))                                                \
            fail_msg("%s is %.17g, not %.17g within %g", #got, got_, expected_,                    \
                     (double)(allowed));                                                           \
    } while (0)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("expected '%s' in: %s", part, text);                                          \
    } while (0)

/* For a call that reports through a local `error`. */
#define assert_works(call)                                                                         \
    do {                                                                                           \
        if (!(call))                                                                               \
            fail_msg("%s: %s", #call, error.message);                                              \
    } while (0)

static inline sj_value *yaml(const char *text) {
    sj_error error;
    sj_value *value = yaml_read(source_of_text("test", text), &error);
    assert_works(value);
    return value;
}

#endif
