/**
 * PICAXE BASIC.
 *
 * The grammar knows lines, labels, directives and three kinds of statement. It does not know the
 * commands: which words are commands, and which arguments each takes, depends on the part and is
 * data in rules/commands. Any text parses, so a bad line never disturbs the next one; the front end
 * holds each statement against its row and says what was expected.
 */

/** A keyword in any letter case. */
function keyword(word) {
  const letters = [...word].map(letter => `[${letter}${letter.toUpperCase()}]`);
  return alias(new RegExp(letters.join('')), word);
}

module.exports = grammar({
  name: 'picaxe',

  extras: $ => [/[ \t\r\f]/, $._continuation, $.comment],

  word: $ => $.identifier,

  rules: {
    program: $ => seq(optional($._line), repeat(seq($._newline, optional($._line)))),

    _newline: _ => '\n',

    _continuation: _ => /_[ \t\r]*\n/,

    _line: $ => choice($.directive, seq($.label, optional($._statements)), $._statements),

    _statements: $ => choice(
      seq($._statement, repeat($._next_statement)),
      repeat1($._next_statement),
    ),

    // Braces only mark text for an editor to fold.
    _next_statement: $ => seq(choice(':', '{', '}'), optional($._statement)),

    _statement: $ => choice($.assignment, $.conditional, $.command, $.stray),

    // One token, since the colon must touch the name.
    label: _ => /[A-Za-z_][A-Za-z0-9_.]*:/,

    directive: $ => seq(
      field('name', $.directive_name),
      repeat(choice(field('argument', $._operand), ':', '{', '}')),
    ),

    directive_name: _ => /#[A-Za-z_][A-Za-z0-9_]*/,

    assignment: $ => prec(1, seq(
      field('target', $.identifier),
      '=',
      optional(field('value', alias($._operands, $.expression))),
    )),

    conditional: $ => seq(
      choice(keyword('if'), keyword('elseif')),
      optional(field('condition', alias($._operands, $.condition))),
      optional(seq(keyword('then'), optional(field('consequence', $._statement)))),
    ),

    command: $ => seq(
      field('name', $.identifier),
      optional(field('arguments', alias($._operands, $.arguments))),
    ),

    // Text that cannot open a statement.
    stray: $ => seq($._literal_or_mark, repeat($._operand)),

    _operands: $ => repeat1($._operand),

    _operand: $ => choice($.identifier, $._literal_or_mark),

    _literal_or_mark: $ => choice(
      $.number, $.string, $.operator, $.unknown, '=', ',', '(', ')', '[', ']', '#',
    ),

    // Stands before the identifier, to win over it on a bare `rem`.
    comment: _ => token(choice(/[';`][^\n]*/, /[rR][eE][mM]([^A-Za-z0-9_\n][^\n]*)?/)),

    identifier: _ => /@?[A-Za-z_][A-Za-z0-9_.]*/,

    number: _ => /[0-9]+|\$[0-9A-Fa-f]+|0[xX][0-9A-Fa-f]+|%[01]+/,

    // A string that is left open ends with its line.
    string: _ => /"([^"\\\n]|\\[^\n]?)*"?/,

    operator: _ => token(choice(
      '+', '-', '*', '**', '*/', '/', '//', '%', '&', '&/', '|', '|/', '^', '^/', '~', '<<', '>>',
      '<', '<=', '=<', '>', '>=', '=>', '<>', '!=',
    )),

    unknown: _ => token(prec(-1, /[^\n \t\r\f]/)),
  },
});
