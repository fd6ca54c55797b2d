/* Rule files that have no effect, so that the user can be told. */
#pragma once

#include "rules/rules.h"

/*
 * A message for each rule file in or below the folders that was not read, each folder with only
 * other files, and each new family that nothing extends. Call it once all the folders have been
 * added.
 */
StringList rules_unused_files(Rules *rules, const Host *host, const StringList *folders);
