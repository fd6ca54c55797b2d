// TinyBasRO's Tiny BASIC, as a listing.
//
// The firmware reads a statement as far as it understands it and ignores the rest of the line.
// The grammar does the same: every part after a keyword is optional and `unread` takes what is
// left. So any text parses, a bad line never disturbs the next, and the front end says what is
// missing. Argument shapes are rows of the command table, not rules here.

const COMMANDS = [
  'GOTO', 'INPUT', 'GOSUB', 'RETURN', 'CLEAR', 'LIST', 'RUN', 'END', 'TIME', 'CURSOR', 'PUTCH',
  'GETCH', 'INKEY', 'FILE', 'DISK', 'DELAY', 'BEEP', 'AINP', 'DINP', 'DOUT', 'I2CW', 'I2CR', 'COPY',
];

const anyCase = (word) => word.replace(/[A-Z]/g, (letter) => `[${letter}${letter.toLowerCase()}]`);
const keyword = (word) => alias(new RegExp(anyCase(word)), word);

// The parts in order, stopping after any of them.
const prefixOf = (first, ...rest) =>
  rest.length ? seq(first, optional(prefixOf(...rest))) : first;

const operation = (level, left, operators, right) =>
  prec.right(level, seq(
    field('left', left), field('operator', choice(...operators)), optional(field('right', right))));

module.exports = grammar({
  name: 'tinybasic',

  extras: () => [/[ \t\r]/],

  rules: {
    listing: ($) => seq(repeat(seq(optional($.line), '\n')), optional($.line)),

    line: ($) => choice(
      seq(field('number', $.number), optional($._statements), optional(field('unread', $.unread))),
      seq($._statements, optional(field('unread', $.unread))),
      field('unread', $.unread),
    ),

    _statements: ($) => seq(
      field('statement', $._statement),
      repeat(seq(';', field('statement', $._statement))),
      optional(';'),
    ),

    _statement: ($) =>
      choice($.print_statement, $.let_statement, $.if_statement, $.remark, $.command),

    print_statement: ($) => {
      const item = optional(field('argument', choice($._expression, $.string)));
      return seq(keyword('PRINT'), item, repeat(seq(',', item)));
    },

    let_statement: ($) => prefixOf(
      keyword('LET'),
      field('target', $._storage),
      '=',
      field('value', $._expression),
      field('fill', $.fill),
    ),

    // The further numbers of `LET @0=1,2,3`. The firmware does not insist on the first comma.
    fill: ($) => seq(
      choice($.number, seq(',', optional($.number))),
      repeat(seq(',', optional($.number))),
    ),

    if_statement: ($) => prefixOf(
      keyword('IF'),
      field('left', $._expression),
      field('relation', $.relation),
      field('right', $._expression),
      keyword('THEN'),
      field('consequence', $._statement),
    ),

    remark: ($) => seq(keyword('REM'), optional(field('text', $.remark_text))),

    command: ($) => {
      const argument = optional(field('argument', $._expression));
      return seq(
        field('keyword', $.keyword),
        optional(field('modifier', $.modifier)),
        argument,
        repeat(seq(',', argument)),
      );
    },

    _expression: ($) => choice($.sum, $.signed, $._term),
    _term: ($) => choice($.product, $._factor),
    _factor: ($) => choice($._storage, $.number),
    _storage: ($) => choice($.variable, $.element),

    sum: ($) => operation(1, $._expression, ['+', '-'], $._term),
    product: ($) => operation(2, $._term, ['*', '/'], $._factor),
    signed: ($) => prec.right(seq(
      field('sign', choice('-', '+', seq('-', '+'))), optional(field('operand', $._term)))),

    keyword: () => new RegExp(COMMANDS.map(anyCase).join('|')),
    modifier: () => /[.^<>vpwhfs]/,
    relation: () => prec.right(choice(
      '=', '&', seq('<', optional(choice('=', '>'))), seq('>', optional(choice('=', '<'))))),
    variable: () => /[A-Z]/,
    element: () => /@([A-Z]|[0-9][0-9]?)/,
    number: () => /[0-9]+|b[01]+/,
    string: () => /"([^"\\\r\n]|\\[^\r\n])*["\\]?/,
    remark_text: () => token(prec(1, /[^ \t\r\n][^\r\n]*/)),
    unread: () => token(prec(-1, /[^ \t\r\n][^\r\n]*/)),
  },
});
