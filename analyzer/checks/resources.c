/* program-size, variable-memory, gosub-count and nesting-depth: a limit is exceeded. */
#include "analyzer/checker.h"

static const struct {
    const char *resource, *rule, *unit, *advice;
} limits[] = {
    {"program_bytes", "program-size", "bytes of code",
     "shorten text, share repeated code, or choose a larger part"},
    {"variable_bytes", "variable-memory", "bytes of variables",
     "use narrower types or shorter arrays"},
    {"variable_count", "variable-memory", "variables at once", "join some into an array"},
    {"flash_bytes", "variable-memory", "bytes of flash variables", "use fewer or shorter ones"},
    {"gosub_count", "gosub-count", "gosub statements", "put repeated calls into a loop"},
    {"nesting_depth", "nesting-depth", "open blocks, its callers' included",
     "join conditions, or leave a block before the call"},
    {"for_depth", "nesting-depth", "nested for loops", "move the inner ones into a subroutine"},
};

static void check_resources(Checker *checker) {
    for (size_t index = 0; index < COUNT_OF(limits); index++) {
        const Resource *resource =
            resources_find(&checker->analysis->resources, limits[index].resource);
        if (resource && resource_is_overdrawn(resource))
            checker_report(checker, limits[index].rule, resource->span,
                           "the program needs %" PRId64 " %s, but the limit of the %s is %" PRId64
                           "; %s",
                           resource->used, limits[index].unit, checker->device->title,
                           resource->limit, limits[index].advice);
    }
}

const Check resources_check = {check_resources, .depends_on_part = true};
