/* The order of the value passes. Each step leaves an exact program, and analyses it afresh. */
#include "translate/passes/values/values.h"

#include "translate/passes/values/steps.h"

void lower_storage(Translation *translation) {
    drop_decided_tests(translation);
    unwrap_indexes(translation);
    separate_memories(translation);
    resolve_slices(translation);
    trim_arrays(translation);
}

void lower_arithmetic(Translation *translation) {
    drop_needless_temporaries(translation);
    move_thresholds(translation);
    guard_divisions(translation);
    split_wide_values(translation);
    expand_functions(translation);
    spell_out_tables(translation);
    retype_values(translation);
    expand_bit_operations(translation);
    drop_decided_tests(translation);
    drop_needless_temporaries(translation);
    place_arrays(translation);
    flatten_expressions(translation);
}
