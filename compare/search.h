/*
 * Chooses the inputs on which two programs are compared, as a coverage-guided fuzzer does.
 *
 * Random plans come first. Then, for each test that has had only one result, the search takes the
 * run that came nearest to the other and changes it: it solves for an input that was read just
 * before, or goes on from there in another way. Such attempts run one program alone. Those that
 * reach anything new are then compared. Runs that store data are tried again with a power
 * cycle.
 */
#pragma once

#include "compare/tally.h"

/* Runs trials until they differ, nothing is left to reach, or the effort is spent. */
void search_inputs(Tally *tally, const Survey surveys[2]);
