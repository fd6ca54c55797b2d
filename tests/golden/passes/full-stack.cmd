basport translate --to picaxe full-stack.bas
