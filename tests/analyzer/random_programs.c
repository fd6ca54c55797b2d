/*
 * Each dialect is a small grammar. A rule is a letter and its choices, split by `|`; in a choice,
 * `$x` stands for rule x. Deep down only the first choice is taken, so it must not recurse.
 */
#include "tests/analyzer/random_programs.h"

#include "program/text.h"
#include "simulator/stimulus.h"

#include <string.h>

enum { DEEPEST_STATEMENT = 3, DEEPEST = 14 };

static const char *const picaxe[] = {
    ("p$s$s$sl0:\n$s$s$sl1:\n$s$s$e\nr0:\n$s$s$z\nr1:\n$sl2:\n$s$z\nr2:\n$s$z\n"
     "r3:\n$s$z\ninterrupt:\n$a$i\nreturn\n"),
    ("s$a|$a|$a|$a$s|if $c then\n$s$sendif\n|if $c then\n$selse\n$sendif\n|"
     "for $k = $t to $t$d\n$s$snext\n|for $k = $m to $m$d\n$anext\n|do\n$s$sloop until $c\n|"
     "do while $c\n$sinc $k\nloop\n|gosub $r\n|if $c then gosub $r\n|$j"),
    "a$v = $x\n|$v = $x\n|$k = $k + $m\n|inc $v\n|dec $v\n|$v = $n\n|readadc C.1, $v\n|$o",
    ("opoke $t, $t\n|peek $t, $v\n|swap b0, b2\n|lookup $v, (4, 200, 9), $v\n|random w1\n|"
     "bptr = $m\n@bptrinc = $t\n|write $m, $t\n|read $m, $v\n|$i\n|pause 1\n"),
    "jif $c then l0\n|if $c then l1\n|if $c then l2\n|on $v gosub $r, $r\n|branch $v, (l1, l2)\n",
    "isetint 0, 8|setint off|setint 8, 8",
    "zreturn|return|return|return|return|if $c then l1\nreturn|",
    "eend|end|goto l0",
    "rr0|r1|r2|r3|r3",
    "c$v $q $t|$v $q $n|$v $q $n and $v $q $t|$v $q $n or $v $q $t",
    "q=|<>|<|<=|>|>=",
    "x$t|$t $b $t|$t $b $n|$t $b $t $b $t|not $t|sqr $t",
    "b+|+|-|-|*|/|//|**|and|or|xor|min|max|<<|>>|dig",
    "t$n|$v|$v",
    "vb0|b1|b2|b3|w0|w1|w2|bit0|bit9|b6",
    "kb0|b2|w1|b6|b7|w4",
    "d||| step 3| step -1| step -2| step b3",
    "m0|1|2|3|5|9",
    "n$m|$m|$m|100|254|255|256|1000|65535",
    NULL};

static const char *const stickos[] = {
    ("pdim a, b, c as byte, d as short, t[4]\n$h$s$s$s$s$send\n"
     "sub f p\ndim k\n$u$u$uendsub\nsub g p, q\ndim k\nlet q = $x\n$u$uendsub\nsub h\n$aendsub\n"),
    "h|||on a>5 do gosub h\n|configure timer 0 for 1 ms\non timer 0 do gosub h\n",
    ("s$a|$a|$a$s|if $c then\n$s$sendif\n|if $c then\n$selse\n$sendif\n|"
     "for $v = $t to $t$d\n$s$lnext\n|for $v = $m to $m$d\n$anext\n|do\n$s$luntil $c\n|"
     "while $c do\n$s$lendwhile\n|gosub f $w|gosub g $v, $w"),
    ("u$s|let p = p+$t\n|let $v = p\n|let k = k+p\nlet $v = k\n|if p>$m then\nreturn\nendif\n|"
     "gosub f p\n|for k = 0 to p\n$anext\n"),
    "w$v\n|$x\n|t[$m%4]\n",
    "l|$a|if $c then\nbreak\nendif\n",
    "alet $v = $x\n|let $v = $x\n|let $v = $v+$m\n|let a = a+$m\n|let t[$t&3] = $x\n|sleep 1 ms\n",
    "c$v$q$t|$x$q$n|$v$q$n&&$v$q$t|!($v$q$n)|$v",
    "q==|!=|<|<=|>|>=",
    "x$t|$t$b$t|$t$b$n|($t$b$t)$b$t|-$t|~$t|t[$t&3]|($c)",
    "b+|+|-|-|*|/|%|&|^|<<|>>",
    "t$n|$v|$v",
    "va|b|c|d",
    "d||| step 3| step -1| step b",
    "m0|1|2|3|5|9",
    "n$m|$m|$m|100|255|256|65535|2147483647",
    NULL};

static const char *const tinybasic[] = {
    "p$a$s$s$s$s$s$s$sEND\n$s$s$sRETURN\n$s$sRETURN\n$sRETURN\n",
    ("s$a|$a|$a|IF $c THEN $a|IF $c THEN GOTO $l\n|GOSUB $r\n|IF $c THEN GOSUB $r\n|"
     "IF $c THEN GOTO $v+$l\n"),
    "aLET $v=$x\n|LET $v=$v+$m\n|LET A=A+1\n|LET @$v=$x\n|LET $v=@$v\n",
    "l1|2|4|6|8|11|15",
    "r10|14|17|12",
    "c$v$q$t|$x$q$n",
    "q=|<>|<|<=|>|>=",
    "x$t|$t$b$t|$t$b$t$b$t|-$t",
    "b+|+|-|*|/",
    "t$n|$v|$v",
    "vA|B|C",
    "m0|1|2|3|5|9",
    "n$m|$m|$m|100|65536",
    NULL};

static const char *const piclogo[] = {
    ("pglobal [ga gb gc]\nto f :p\nif :p < 1 [output $x]\n$ssetga ga + :p\noutput $y\nend\n"
     "to g\n$s$send\nto main\n$s$sg\n$s$send\non-startup [main]\n"),
    "y:p|$x|(f :p - 1) + $t",
    "s$a|$a|$a$s|if $c [$s]\n|ifelse $c [$s] [$s]\n|repeat $t [$s]\n|set$v f $m\n|if $c [g]\n",
    "aset$v $x\n|setga ga + $m\n",
    "c$v $q $t|($v $q $n) and ($v $q $t)|not ($v $q $t)",
    "q=|<|>",
    "x$t|$t $b $t|($t $b $t) $b $t",
    "b+|+|-|*|/|%",
    "t$n|$v|$v",
    "vga|gb|gc",
    "m0|1|2|3|5|9",
    "n$m|$m|100|255|32767",
    NULL};

typedef struct {
    const char *const *rules;
    uint64_t state;
    Text text;
} Writer;

static void expand(Writer *writer, char letter, int depth) {
    const char *const *rule = writer->rules;
    while (**rule != letter)
        rule++;
    const char *choice = *rule + 1;
    uint64_t count = 1;
    for (const char *at = choice; *at; at++)
        count += *at == '|';
    bool must_end = depth > (letter == 's' ? DEEPEST_STATEMENT : DEEPEST);
    for (uint64_t skip = must_end ? 0 : random_next(&writer->state) % count; skip; skip--)
        choice += strcspn(choice, "|") + 1;
    for (; *choice && *choice != '|'; choice++) {
        if (*choice == '$')
            expand(writer, *++choice, depth + 1);
        else
            text_add_byte(&writer->text, *choice);
    }
}

static const char *with_line_numbers(Arena *arena, const char *program) {
    Text numbered = text_start(arena);
    StringList lines = string_split(arena, program, "\n");
    for (size_t index = 0; index < lines.count; index++)
        text_format(&numbered, "%zu %s\n", index + 1, lines.items[index]);
    return numbered.bytes;
}

const char *random_program(Arena *arena, const char *dialect, uint64_t seed) {
    Writer writer = {string_equals(dialect, "picaxe")      ? picaxe
                     : string_equals(dialect, "stickos")   ? stickos
                     : string_equals(dialect, "tinybasic") ? tinybasic
                                                           : piclogo,
                     seed, text_start(arena)};
    expand(&writer, 'p', 0);
    return writer.rules == stickos || writer.rules == tinybasic
               ? with_line_numbers(arena, writer.text.bytes)
               : writer.text.bytes;
}
