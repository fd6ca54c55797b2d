#pragma once

#include "translate/passes/passes.h"

void resolve_clocks(Translation *translation);
void lower_hardware(Translation *translation);
