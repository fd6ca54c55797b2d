basport translate --to picaxe wide.bas
