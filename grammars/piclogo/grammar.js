// PIC Logo.
//
// Arguments have no separator, so only the number of inputs that each procedure takes can tell
// where a call ends. The grammar therefore yields flat words in nested brackets, and the front end
// groups them. Closing brackets and `end` are optional, so that a missing one spoils no more than
// its own procedure.

module.exports = grammar({
  name: 'piclogo',

  extras: ($) => [/\s/, $.comment],

  rules: {
    source: ($) => repeat(choice($.procedure, $._item, $.stray)),

    procedure: ($) => prec.right(seq(
      field('header', $.header),
      repeat(field('body', choice($._item, $.stray))),
      optional(field('close', $.end)),
    )),

    header: ($) => prec.right(seq(
      $.to,
      optional(seq(field('name', $.word), repeat(field('input', $.input)))),
    )),

    _item: ($) => choice($.block, $.group, $.number, $.string, $.input, $.operator, $.word),

    block: ($) => prec.right(seq('[', repeat($._item), optional(field('close', ']')))),
    group: ($) => prec.right(seq('(', repeat($._item), optional(field('close', ')')))),
    stray: () => prec(-1, choice(']', ')')),

    // Of two tokens that match the same text, the one listed first wins.
    to: () => /[Tt][Oo]/,
    end: () => /[Ee][Nn][Dd]/,
    operator: () => /[-+*\/%=<>]|[Aa][Nn][Dd]|[Xx]?[Oo][Rr]/,
    number: () => /-?[0-9]+|\$[0-9A-Fa-f]+/,
    string: () => /"(\|[^|\n]*\|?|[^\s\[\]()|][^\s\[\]()]*)?/,
    input: () => /:[^\s\[\]()]+/,
    word: () => /[^\s\[\]();"][^\s\[\]()]*/,
    comment: () => /;[^\n]*/,
  },
});
