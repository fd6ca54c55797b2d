#include "frontend/registry.h"

#define ENTRY(dialect) extern const FrontEnd dialect##_front_end;
#include "front_ends.inc"
#undef ENTRY

static const FrontEnd *const front_ends[] = {
#define ENTRY(dialect) &dialect##_front_end,
#include "front_ends.inc"
#undef ENTRY
    NULL,
};

const FrontEnd *frontend_at(size_t index) {
    return index < COUNT_OF(front_ends) ? front_ends[index] : NULL;
}

const FrontEnd *frontend_named(const char *dialect) {
    const FrontEnd *const *front_end = front_ends;
    while (*front_end && !string_equals((*front_end)->dialect, dialect))
        front_end++;
    return *front_end;
}
