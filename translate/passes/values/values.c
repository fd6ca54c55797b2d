#include "translate/passes/values/values.h"

void lower_strings(Translation *translation) {
    (void)translation;
}

void lower_storage(Translation *translation) {
    (void)translation;
}

void lower_arithmetic(Translation *translation) {
    (void)translation;
}

void allocate_variables(Translation *translation) {
    (void)translation;
}
