#include "analyzer/analyzer.h"

Analysis *analyzer_run(Program *program, Rules *rules, Diagnostics *diagnostics) {
    (void)rules;
    (void)diagnostics;
    Analysis *analysis = arena_new(program->arena, Analysis);
    analysis->resources = program->resources;
    return analysis;
}
