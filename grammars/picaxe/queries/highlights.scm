(comment) @comment
(string) @string
(number) @number
(operator) @operator
"=" @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ":"] @punctuation.delimiter
"#" @punctuation.special

(label) @label
(directive_name) @keyword.directive
["if" "elseif" "then"] @keyword.conditional

(identifier) @variable
(command name: (identifier) @function.builtin)

((identifier) @variable.builtin
  (#match? @variable.builtin "^(([bB]|[wW]|[bB][iI][tT])[0-9]+|@.*)$"))

((identifier) @constant.builtin
  (#match? @constant.builtin "^[A-Da-d][.][0-7]$"))

((identifier) @keyword
  (#match? @keyword "^(symbol|let|else|endif|select|case|endselect|do|loop|while|until|for|to|step|next|exit|goto|gosub|return|end|and|or)$"))

((identifier) @keyword
  (#match? @keyword "^(SYMBOL|LET|ELSE|ENDIF|SELECT|CASE|ENDSELECT|DO|LOOP|WHILE|UNTIL|FOR|TO|STEP|NEXT|EXIT|GOTO|GOSUB|RETURN|END|AND|OR)$"))
