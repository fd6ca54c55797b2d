[(to) (end)] @keyword
(header name: (word) @function)
((word) @keyword
 (#match? @keyword "^(if|ifelse|loop|repeat|stop|stop!|output|when|when-off|waituntil|let|make|global|constants?|include|on-startup|on-white-button)$"))
(input) @variable.parameter
(operator) @operator
(number) @number
(string) @string
(comment) @comment
["[" "]" "(" ")"] @punctuation.bracket
(stray) @error
