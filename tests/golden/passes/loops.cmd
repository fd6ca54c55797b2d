basport translate --to picaxe loops.bas
basport translate --to piclogo loops.bas
basport translate --to tinybasic loops.bas
