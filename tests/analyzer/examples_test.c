/* The examples in the rule files do what the manual says of them. */
#include "tests/support/support.h"

/* The findings of a translation take two devices, and have no examples. */
static RuleList rules_of_check(void) {
    RuleList all = rules_rules(test_rules());
    RuleList own = {0};
    array_each (rule, &all)
        if (!string_equals((*rule)->family, "translation"))
            array_push(test_arena(), &own, *rule);
    return own;
}

START_TEST(every_wrong_example_draws_its_rule) {
    RuleList rules = rules_of_check();
    ck_assert_uint_gt(rules.count, 40);
    array_each (rule, &rules) {
        Example wrong = (*rule)->wrong;
        ck_assert_msg(wrong.text && test_fires(wrong.device, wrong.text, (*rule)->name, 0),
                      "%s does not fire on its example", (*rule)->name);
    }
}
END_TEST

START_TEST(every_right_example_is_clean) {
    RuleList rules = rules_of_check();
    array_each (rule, &rules) {
        const char *findings = test_findings((*rule)->right.device, (*rule)->right.text);
        ck_assert_msg(!*findings, "the right example of %s draws %s", (*rule)->name, findings);
    }
}
END_TEST

Suite *examples_suite(void) {
    return test_suite("examples", every_wrong_example_draws_its_rule, every_right_example_is_clean,
                      NULL);
}
