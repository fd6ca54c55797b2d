#pragma once

#include "translate/passes/passes.h"

void lower_strings(Translation *translation);
void lower_storage(Translation *translation);
void lower_arithmetic(Translation *translation);
void allocate_variables(Translation *translation);
