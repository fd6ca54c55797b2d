["PRINT" "LET" "IF" "THEN"] @keyword
(keyword) @keyword
(remark) @comment
(line number: (number) @label)
(number) @number
(string) @string
(variable) @variable
(element) @variable
(modifier) @attribute
(relation) @operator
["+" "-" "*" "/" "="] @operator
["," ";"] @punctuation.delimiter
(unread) @error
