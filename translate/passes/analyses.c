#include "analyzer/flow/flow.h"
#include "translate/passes/passes.h"

Flow *translation_flow(Translation *translation) {
    if (!translation->flow)
        translation->flow = flow_new(translation->program);
    return translation->flow;
}
