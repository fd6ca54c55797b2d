#include "cli/configuration.h"

bool configuration_apply(Session *session, Arena *arena, const char *path, Choices *choices,
                         const char **error) {
    return session && arena && path && choices && error;
}
