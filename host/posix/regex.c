#include "host/host.h"

#include <regex.h>
#include <stdlib.h>

struct HostRegex {
    regex_t compiled;
};

HostRegex *host_regex_new(const char *pattern, bool ignores_case) {
    HostRegex *regex = malloc(sizeof *regex);
    int flags = REG_EXTENDED | REG_NOSUB | (ignores_case ? REG_ICASE : 0);
    if (regex && regcomp(&regex->compiled, pattern, flags) == 0)
        return regex;
    free(regex);
    return NULL;
}

bool host_regex_matches(const HostRegex *regex, const char *text) {
    return regexec(&regex->compiled, text, 0, NULL, 0) == 0;
}

void host_regex_free(void *regex) {
    if (regex)
        regfree(&((HostRegex *)regex)->compiled);
    free(regex);
}
