/* Accessors for the statement that is being ported, and the remarks and TODOs on it. */
#include "translate/retarget/porting.h"

#include "program/walk.h"

const PortingRow *porting_row(const Porting *porting, const char *name) {
    static const PortingRow unchanged;
    const PortingRow *row =
        picaxe_record(porting->rules, "porting", name, shape_of_PortingRow(), porting->to);
    return row ? row : &unchanged;
}

const PicaxeBuiltin *porting_builtin(const Porting *porting, const char *name) {
    return picaxe_builtin(porting->arena, porting->rules, porting->to,
                          arena_lower(porting->arena, name));
}

static const char *key_of(Arena *arena, Span span) {
    return arena_format(arena, "%p %u %p", (const void *)span.source, span.start,
                        (const void *)span.origin);
}

void porting_index_model(Porting *porting) {
    Block statements = block_flatten(porting->arena, &porting->program->body);
    array_each (statement, &statements) {
        const char *key = key_of(porting->arena, (*statement)->span);
        if (!map_get(&porting->models, key))
            map_put(porting->arena, &porting->models, key, *statement);
    }
}

const Statement *porting_model(const Porting *porting) {
    return map_get(&porting->models, key_of(porting->arena, porting->statement->span));
}

Revision *porting_change(const Porting *porting) {
    return &porting->changes[porting->statement - porting->resolved->statements.items];
}

void porting_want(Porting *porting, const PicaxeOperand *operand, const char *text) {
    porting_change(porting)->operands[operand - porting->statement->operands.items] = text;
}

const char *porting_spelling(const Porting *porting, const PicaxeOperand *operand) {
    return span_text(porting->arena,
                     operand->symbol ? operand->symbol->meaning.span : operand->span);
}

const char *porting_text(const Porting *porting, const PicaxeOperand *operand) {
    const char *wanted =
        porting_change(porting)->operands[operand - porting->statement->operands.items];
    if (!wanted && operand->symbol)
        wanted = porting->new_names[operand->symbol->index];
    return wanted ? wanted : span_text(porting->arena, operand->span);
}

void porting_caveat(Porting *porting, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *reason = arena_format_list(porting->arena, format, arguments);
    va_end(arguments);
    translation_remark(porting->translation, porting->statement->span, STATUS_ADAPTED, "%s",
                       reason);
    porting->loss_count++;
}

void porting_leave_at(Porting *porting, Span span, const char *format, ...) {
    const char **todo = &porting->todos[span_line(span_outermost(span))];
    if (*todo)
        return;
    va_list arguments;
    va_start(arguments, format);
    *todo = arena_format_list(porting->arena, format, arguments);
    va_end(arguments);
    translation_remark(porting->translation, span, STATUS_INCOMPLETE, "%s", *todo);
}
