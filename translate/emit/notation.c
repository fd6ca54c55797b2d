#include "translate/emit/notation.h"

static const Spelling *spelling_of(const Notation *notation, const Expression *expression) {
    if (expression->kind != EXPRESSION_OPERATION)
        return NULL;
    const Spelling *spelling = &notation->spellings[expression->operation];
    return spelling->symbol ? spelling : NULL;
}

static bool needs_brackets(const Notation *notation, const Expression *outer,
                           const Expression *inner) {
    const Spelling *around = spelling_of(notation, outer), *within = spelling_of(notation, inner);
    if (!within)
        return false;
    if (within->precedence < around->precedence)
        return true;
    if (!inner->right)
        return !outer->right && inner->operation == OPERATOR_NEGATE;
    if (operator_is_comparison(inner->operation) && operator_is_comparison(outer->operation))
        return true;
    if (within->precedence == around->precedence)
        return inner != outer->left;
    if (operator_is_logical(outer->operation) && operator_is_comparison(inner->operation))
        return false;
    return around->is_unclear || within->is_unclear;
}

static void write_operand(Text *text, const Notation *notation, const Expression *outer,
                          const Expression *inner) {
    bool is_bracketed = needs_brackets(notation, outer, inner);
    text_add(text, is_bracketed ? "(" : "");
    notation_write(text, notation, inner);
    text_add(text, is_bracketed ? ")" : "");
}

void notation_write(Text *text, const Notation *notation, const Expression *expression) {
    const Spelling *spelling = spelling_of(notation, expression);
    if (!spelling) {
        notation->write_leaf(notation->context, text, expression);
        return;
    }
    if (expression->right)
        write_operand(text, notation, expression, expression->left);
    text_add(text, spelling->symbol);
    write_operand(text, notation, expression,
                  expression->right ? expression->right : expression->left);
}
