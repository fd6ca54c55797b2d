/*
 * #define and #macro. A use is replaced by the macro's pieces, with the arguments put in, and the
 * result is read again. Each piece remembers the uses that produced it, which gives findings their
 * way back to the source and keeps a macro from expanding within itself.
 */
#include "frontend/picaxe/preprocess/preprocessor.h"
#include "program/limits.h"

#include <string.h>

/* What one substituted piece counts toward the limit on expansion, however short its text. */
enum { PIECE_COST = 8 };

typedef ARRAY(TextPieces) Arguments;

/* Reads a bracketed list, whose items may hold brackets themselves. False if it is not closed. */
static bool take_arguments(Arena *arena, TextPieces *pieces, Arguments *arguments) {
    const Piece *start = ++pieces->at;
    for (int depth = 1; pieces->at != pieces->end; pieces->at++) {
        char mark = pieces->at->text[0];
        depth += (mark == '(') - (mark == ')');
        if (depth > 1 || (depth == 1 && mark != ','))
            continue;
        TextPieces argument = pieces_trim((TextPieces){start, pieces->at});
        if (mark == ',' || arguments->count || argument.at != argument.end)
            array_push(arena, arguments, argument);
        start = pieces->at + 1;
        if (depth == 0) {
            pieces->at++;
            return true;
        }
    }
    return false;
}

static bool take_parameters(Preprocessor *preprocessor, Macro *macro, TextPieces *operands) {
    Arena *arena = preprocessor->arena;
    Arguments names = {0};
    macro->takes_brackets = true;
    if (!take_arguments(arena, operands, &names))
        return false;
    array_each (name, &names) {
        if (name->end - name->at != 1 || name->at->kind != PIECE_NAME)
            return false;
        size_t *position = arena_new(arena, size_t);
        *position = macro->parameter_count++;
        map_put(arena, &macro->parameters, arena_copy(arena, piece_key(preprocessor, name->at)),
                position);
    }
    return true;
}

static Macro *macro_new(Preprocessor *preprocessor, const char *name, Span span) {
    Arena *arena = preprocessor->arena;
    Macro *macro = arena_new(arena, Macro);
    macro->name = arena_new(arena, Name);
    *macro->name = (Name){.name = name, .kind = NAME_MACRO, .definition = span};
    map_put(arena, &preprocessor->macros, arena_lower(arena, name), macro);
    return macro;
}

Macro *macro_define(Preprocessor *preprocessor, TextPieces operands, Span directive,
                    bool is_block) {
    const Piece *name = operands.at;
    if (name == operands.end || name->kind != PIECE_NAME) {
        diagnostics_add(preprocessor->diagnostics, "syntax-error", directive,
                        "expected the name of the macro");
        return NULL;
    }
    Macro *macro = macro_new(
        preprocessor, arena_slice(preprocessor->arena, name->text, name->length), name->span);
    array_push(preprocessor->arena, &preprocessor->expansion->macros, macro->name);
    macro->is_block = is_block;
    operands.at++;
    if (is_block)
        operands = pieces_trim(operands);
    if (pieces_start_with(operands, '(') && !take_parameters(preprocessor, macro, &operands))
        diagnostics_add(preprocessor->diagnostics, "syntax-error", name->span,
                        "expected the parameters of %s: names, with commas, between ( and )",
                        macro->name->name);
    else
        macro_add_line(preprocessor, macro, operands);
    return macro;
}

void macro_define_text(Preprocessor *preprocessor, const char *name, const char *text) {
    PieceList pieces = {0};
    pieces_scan(preprocessor->arena, &pieces, text, 0, (Span){0});
    macro_add_line(preprocessor, macro_new(preprocessor, name, (Span){0}), pieces_of(&pieces));
}

void macro_add_line(Preprocessor *preprocessor, Macro *macro, TextPieces line) {
    PieceList copy = {0};
    for (line = pieces_trim(line); line.at != line.end; line.at++)
        array_push(preprocessor->arena, &copy, *line.at);
    if (copy.count && preprocessor_spend(preprocessor, copy.count * PIECE_COST))
        array_push(preprocessor->arena, &macro->lines, copy);
}

const Macro *macro_find(Preprocessor *preprocessor, const Piece *name) {
    const Macro *macro = map_get(&preprocessor->macros, piece_key(preprocessor, name));
    for (const MacroUse *use = macro ? name->use : NULL; use; use = use->outer)
        if (use->macro == macro)
            return NULL;
    if (macro)
        array_push(preprocessor->arena, &macro->name->uses, name->span);
    return macro;
}

static PieceList substitute(Preprocessor *preprocessor, const MacroUse *use, const PieceList *line,
                            const Arguments *arguments) {
    PieceList result = {0};
    array_each (piece, line) {
        const size_t *position = piece->kind == PIECE_NAME ? map_get(&use->macro->parameters,
                                                                     piece_key(preprocessor, piece))
                                                           : NULL;
        Piece own = *piece;
        own.use = use;
        own.span.origin = &use->span;
        if (!own.span.source)
            own.span = use->span;
        TextPieces source = position && *position < arguments->count ? arguments->items[*position]
                                                                     : (TextPieces){&own, &own + 1};
        for (; source.at != source.end; source.at++) {
            if (!preprocessor_spend(preprocessor, PIECE_COST + source.at->length))
                return result;
            array_push(preprocessor->arena, &result, *source.at);
        }
    }
    return result;
}

static void expand_body(Preprocessor *preprocessor, const MacroUse *use,
                        const Arguments *arguments) {
    if (++preprocessor->depth > LIMIT_MACRO_DEPTH)
        diagnostics_refuse(preprocessor->diagnostics,
                           "macros nest deeper than the limit of %d at %s", LIMIT_MACRO_DEPTH,
                           use->macro->name->name);
    bool has_output = false;
    for (size_t index = 0; index < use->macro->lines.count; index++) {
        if (preprocessor->diagnostics->refusal)
            break;
        PieceList line = substitute(preprocessor, use, &use->macro->lines.items[index], arguments);
        if (use->macro->is_block && !preprocessor->capture)
            has_output |= preprocessor_line(preprocessor, pieces_of(&line), has_output);
        else
            macros_expand(preprocessor, pieces_of(&line));
    }
    preprocessor->depth--;
}

/* `rest` follows the macro's name, and is left after its arguments. */
static void expand_use(Preprocessor *preprocessor, const Macro *macro, const Piece *name,
                       TextPieces *rest) {
    MacroUse *use = arena_new(preprocessor->arena, MacroUse);
    *use = (MacroUse){macro, name->span, name->use};
    Arguments arguments = {0};
    TextPieces list = pieces_trim(*rest);
    if ((macro->takes_brackets || macro->is_block) && pieces_start_with(list, '(')) {
        bool is_closed = take_arguments(preprocessor->arena, &list, &arguments);
        rest->at = list.at;
        use->span = span_join(use->span, list.at[-1].span);
        if (!is_closed) {
            preprocessor->expansion->has_gaps = true;
            diagnostics_add(preprocessor->diagnostics, "syntax-error", use->span,
                            "expected ')' after the arguments of %s", macro->name->name);
            return;
        }
    }
    if (arguments.count == macro->parameter_count) {
        if (macro->is_comment && !preprocessor->capture)
            rest->at = rest->end;
        expand_body(preprocessor, use, &arguments);
        return;
    }
    preprocessor->expansion->has_gaps = true;
    Diagnostic *finding = diagnostics_add(
        preprocessor->diagnostics, "argument-count", use->span, "%s takes %zu argument%s, not %zu",
        macro->name->name, macro->parameter_count, plural(macro->parameter_count), arguments.count);
    diagnostic_relate(preprocessor->arena, finding, macro->name->definition, "defined here");
}

void macros_expand(Preprocessor *preprocessor, TextPieces pieces) {
    while (pieces.at != pieces.end && !preprocessor->diagnostics->refusal) {
        const Piece *piece = pieces.at++;
        const Macro *macro = piece->kind == PIECE_NAME ? macro_find(preprocessor, piece) : NULL;
        if (macro)
            expand_use(preprocessor, macro, piece, &pieces);
        else if (preprocessor->capture)
            array_push(preprocessor->arena, preprocessor->capture, *piece);
        else
            expansion_add(preprocessor->expansion, piece->text, piece->length, piece->span);
    }
}
