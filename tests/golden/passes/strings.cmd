basport translate --to picaxe strings.bas
