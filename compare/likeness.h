/* Whether an event of one program is the same as one of another, times and pins aside. */
#pragma once

#include "compare/adaptation.h"

/* As nearly as two chips can be, or as an adaptation for the first event allows. */
bool events_are_alike(const Event *first, const Event *second, const AdaptationList *adaptations);
